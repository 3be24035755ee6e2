// Decides whether any note clearly bears on a text, such as a prompt. A search always has a best hit; this often has none.
import { familyOf } from "../indexer/text/terms.js";
import { isUnspaced } from "../indexer/text/words.js";
import type { Doc } from "../view/doc.js";
import { unsearchedTest } from "../view/unsearched.js";
import type { View } from "../view/view.js";
import { type Clause, planQuery } from "./clauses.js";
import { COMMON, CONSTANT, FAMILIAR } from "./everyday-words.js";
import { HitWriter } from "./hits.js";
import { isMeaningful, parseQuery, type QueryWord } from "./query.js";
import { scoreClauses } from "./ranking/bm25.js";
import { rank } from "./ranking/rank.js";
import type { Match } from "./ranking/scoreboard.js";
import { topMatches } from "./ranking/top-matches.js";

const MAX_TEXT = 2000;
const MAX_WORDS = 60;
const CANDIDATES = 3;

/** What a word says about the subject. One that is in no list counts 1. */
const WEIGHTS = { constant: 0.02, common: 0.2, familiar: 0.4 };
/** A long text needs more evidence, but not in proportion: most of its sentences are about something else. */
const LENGTH_EXPONENT = 0.65;
/** The more notes there are, the likelier it is that one matches by chance. This is the penalty for ten times as many. */
const SIZE_PENALTY = 0.3;
const SMALL_BRAIN = 30;
/**
 * "Add a health bar to the sprite" is not about health checks. If this much of the evidence is one word, it counts in
 * full only where the note also has that much of the text's weight.
 */
const LONE_WORD = 0.6;
const LONE_WORD_COVERAGE = 0.7;
const THRESHOLD = 0.67;

export interface RelevantMatch extends Match {
  /** How many of the text's words the note has, not counting those that any conversation has. */
  sharedWords: number;
}

export interface Relevant {
  /** Best first. */
  matches: RelevantMatch[];
  /** Gives a match its best section. */
  writer: HitWriter;
}

/**
 * Each word is weighed by how unusual it is in talk about code, since rarity within a brain is no guide: to a brain
 * about servers, "rename" is rarer than "terraform". A note's evidence is the sum of these weights, each times BM25's
 * saturated frequency of that word in the note. It is relevant if that is high for a text of this total weight.
 */
export function findRelevant(view: View, text: string, passes: (doc: Doc) => boolean, excerpt?: number): Relevant {
  const clauses = weighedClauses(view, text);
  const { matches, idfs } = scoreClauses(view, clauses);
  const totalWeight = sum(clauses.map(({ weight }) => weight));
  const evidenceIn = ({ contributions }: Match): number => {
    // `flatMap` skips the holes that clauses without a match leave in the list.
    const byWord = contributions.flatMap((score, i) => (score / idfs[i]!) * clauses[i]!.weight);
    const coverage = sum(contributions.flatMap((_, i) => clauses[i]!.weight)) / totalWeight;
    const restsOnOneWord = Math.max(...byWord) > LONE_WORD * sum(byWord);
    return sum(byWord) * (restsOnOneWord ? Math.min(1, coverage / LONE_WORD_COVERAGE) : 1);
  };
  const sizeFactor = 1 + SIZE_PENALTY * Math.log10(Math.max(1, view.docs.length / SMALL_BRAIN));
  const needed = THRESHOLD * sizeFactor * (totalWeight + 1) ** LENGTH_EXPONENT;

  const isUnsearched = unsearchedTest(view.brain);
  const isCandidate = ({ doc }: Match): boolean =>
    !doc.is("generated") && !doc.is("archived") && !isUnsearched(doc.path) && passes(doc);
  const best = topMatches(rank(view, text, matches.filter(isCandidate)), CANDIDATES);
  const relevant = best.filter((match) => match.score >= best[0]!.score / 2 && evidenceIn(match) >= needed);
  const sharedWords = ({ contributions }: Match): number =>
    contributions.filter((_, i) => clauses[i]!.weight > WEIGHTS.constant).length;
  return {
    matches: relevant.map((match) => Object.assign(match, { sharedWords: sharedWords(match) })),
    writer: new HitWriter(view, clauses, idfs, { excerpt }),
  };
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

function weighedClauses(view: View, text: string): Clause[] {
  // Quotation marks and stars in a prompt are not query syntax, and a word counts once in all its forms.
  const plain = (word: QueryWord): QueryWord => ({ ...word, phrase: null, prefix: false, parts: [] });
  const words = parseQuery(text.slice(0, MAX_TEXT)).map(plain).filter(isMeaningful);
  const distinct = [...new Map(words.map((word) => [familyOf(word.spelling), word])).values()];
  const { clauses } = planQuery(view, distinct.slice(0, MAX_WORDS), false);
  return clauses.map((clause) => ({ ...clause, weight: everydayWeight(clause.label) ?? unlistedWeight(view, clause) }));
}

/** Undefined for a word that is in none of the lists. */
function everydayWeight(spelling: string): number | undefined {
  if (isListed(CONSTANT, spelling)) return WEIGHTS.constant;
  if (isListed(COMMON, spelling) || /^(?:[\d.]+|[a-z])$/i.test(spelling)) return WEIGHTS.common;
  return isListed(FAMILIAR, spelling) ? WEIGHTS.familiar : undefined;
}

/** Stemming a whole list would take longer than the search, so only the words that start alike are stemmed. */
function isListed(list: string, spelling: string): boolean {
  const family = familyOf(spelling.toLowerCase());
  const start = family.trimEnd().slice(0, Math.max(2, family.length - 3));
  for (let at = list.indexOf(start); at >= 0; at = list.indexOf(start, at + 1)) {
    const word = /^\s(\S+)/.exec(list.slice(at - 1, at + 20))?.[1];
    if (word && familyOf(word) === family) return true;
  }
  return false;
}

/**
 * The lists are English. In another language the everyday words are known by how many notes have them: one in every
 * tenth note of a large brain counts as familiar. In a small brain that effect fades, since it would hit its subject.
 */
function unlistedWeight(view: View, { label, lists }: Clause): number {
  const share = view.docsIn(lists).length / (view.docs.length + 1000);
  // In a script without spaces, each word gives about two overlapping pairs of characters.
  return (isUnspaced(label) ? 0.5 : 1) / (1 + 15 * share);
}
