import { clip } from "../../note/markdown/plain-text.js";
import { groupBy } from "../../system/cached.js";
import type { View } from "../../view/view.js";
import { activeNeurons, eachPairSharing, type TendItem } from "./item.js";
import { type Detail, type Statement, statementsIn } from "./statements.js";

/** The share of their words that two sentences must have in common, not counting the detail in which they differ. */
const ALIKE = 0.6;
/** Shorter ones must have all their other words in common. */
const LONG_FROM = 4;
const FEWEST_WORDS = 2;
/** Sentences are paired by their rarest words. */
const KEY_WORDS = 6;
/** A sentence that this many notes have, each with its own detail, is a form that is filled in, as in "Lecture 3 of 12". */
const FORM_FROM = 4;
const QUOTED_LENGTH = 200;
const CONTEXT_LENGTH = 60;

interface Clash {
  a: Statement;
  b: Statement;
  score: number;
  detail: "number" | "name" | "negation";
}

/** Pairs of notes with a sentence that is nearly the same in both, but for a number, a name or a negation. */
export function findContradictions(view: View): TendItem[] {
  const all = activeNeurons(view).flatMap((doc) => statementsIn(view, doc));
  const statements = all.filter(({ words }) => words.size >= FEWEST_WORDS);
  const frequency = groupBy(statements, ({ words }) => [...words]);
  const countOf = (word: string): number => frequency.get(word)?.length ?? 0;
  markFirstNames(frequency);
  const keys = statements.map(({ words, names }) => {
    const rarest = [...words].filter((word) => countOf(word) > 1).sort((a, b) => countOf(a) - countOf(b));
    // A sentence of everyday words has no rare one, and is paired by all of them together.
    const together = [...words].filter((word) => !names.some(({ value }) => value === word)).sort();
    return new Map([...rarest.slice(0, KEY_WORDS).map((word) => [word, 1] as const), [`${together},`, FEWEST_WORDS]]);
  });

  const clashes: Clash[] = [];
  eachPairSharing(keys, (first, second, shared) => {
    const [a, b] = [statements[first], statements[second]] as [Statement, Statement];
    const clash = a.doc !== b.doc && shared >= FEWEST_WORDS ? clashOf(a, b) : undefined;
    if (clash) clashes.push(clash);
  });
  const byStatement = groupBy(clashes, ({ a, b }) => [a, b]);
  const isForm = (one: Statement): boolean =>
    new Set(byStatement.get(one)?.flatMap(({ a, b }) => [a.text, b.text])).size >= FORM_FROM;
  const real = clashes.filter(({ a, b }) => !isForm(a) && !isForm(b)).sort((x, y) => y.score - x.score);
  return Array.from(groupBy(real, ({ a, b }) => [`${a.doc.id} ${b.doc.id}`]).values(), itemOf);
}

/** A first word is a name if other sentences treat it so, or none has it but at its start. */
function markFirstNames(withWord: Map<string, Statement[]>): void {
  for (const [word, all] of withWord) {
    const isName = ({ names }: Statement): boolean => names.some(({ value }) => value === word);
    if (!all.every((one) => isName(one) || one.first?.value === word)) continue;
    for (const one of all) if (one.first && !isName(one)) one.names.push(one.first);
  }
}

function clashOf(a: Statement, b: Statement): Clash | undefined {
  const shared = [...a.words].filter((word) => b.words.has(word));
  if (shared.length < FEWEST_WORDS) return undefined;
  const ownNames = (mine: Statement, { words }: Statement): Detail[] =>
    mine.names.filter(({ value }) => !words.has(value));
  const names = [ownNames(a, b), ownNames(b, a)] as const;
  const negations = [a, b].map(({ negated }) => negated.filter((word) => word === "" || shared.includes(word)).length);
  const details = {
    name: isSwap(...names),
    number: isSwap(without(a.numbers, b.numbers), without(b.numbers, a.numbers)),
    negation: (a.negated.length + b.negated.length) % 2 === 1 && negations[0] !== negations[1],
  };
  const [detail, another] = (["name", "number", "negation"] as const).filter((kind) => details[kind]);
  // With two kinds of detail that differ, it is the same form about another thing: "Redis uses 6379", "Postgres uses 5432".
  if (!detail || another) return undefined;
  const swapped = details.name ? Math.min(names[0].length, names[1].length, 2) : 0;
  const isLong = shared.length >= LONG_FROM;
  const likeness = shared.length / (a.words.size + b.words.size - shared.length - 2 * swapped);
  const isProse = ({ text }: Statement): boolean => isLong || /[.!]$/.test(text);
  if (likeness < (isLong ? ALIKE : 1) || !isProse(a) || !isProse(b)) return undefined;
  return { a, b, detail, score: likeness * (shared.length / (shared.length + 2)) };
}

/** Whether one of these stands where one of those does. */
function isSwap(these: Detail[], those: Detail[]): boolean {
  return these.some(({ before, after }) => those.some((other) => other.before === before || other.after === after));
}

/** Each of `theirs` takes away one of `mine` that has its value, and if it can one in the same place. */
function without(mine: Detail[], theirs: Detail[]): Detail[] {
  const rest = [...mine];
  for (const other of theirs) {
    const equal = rest.filter(({ value }) => value === other.value);
    const taken = equal.find((one) => isSwap([one], [other])) ?? equal[0];
    if (taken) rest.splice(rest.indexOf(taken), 1);
  }
  return rest;
}

function itemOf([{ a, b, detail, score }, ...more]: [Clash, ...Clash[]]): TendItem {
  const quoted = fromDifference(a.text, b.text).map((text) => JSON.stringify(clip(text, QUOTED_LENGTH)));
  const evidence = `a ${detail} differs: ${quoted.join(" against ")}${more.length > 0 ? `, and ${more.length} more` : ""}`;
  return { file: a.doc.path, other: b.doc.path, score, evidence };
}

/** Without so much of their common start that the difference would be clipped away. */
function fromDifference(a: string, b: string): string[] {
  let common = 0;
  while (common < a.length && a[common] === b[common]) common++;
  if (common < QUOTED_LENGTH - CONTEXT_LENGTH) return [a, b];
  const start = a.indexOf(" ", common - CONTEXT_LENGTH) + 1;
  return [a, b].map((text) => `…${text.slice(start)}`);
}
