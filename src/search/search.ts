import { VaultError } from "../errors.js";
import { Flag } from "../indexer/segment/records.js";
import type { Doc } from "../view/doc.js";
import { byPath } from "../view/link-map.js";
import { loadDates } from "../view/note-dates.js";
import { unsearchedTest } from "../view/unsearched.js";
import type { View } from "../view/view.js";
import { planQuery, type QueryPlan } from "./clauses.js";
import { type Filters, filterTests } from "./filters.js";
import { HitWriter, type SearchHit } from "./hits.js";
import { type Operators, readOperators } from "./operators.js";
import { parseQuery, requireQueryLength } from "./query.js";
import { multiply, type Pool, poolOf, scoreClauses } from "./ranking/bm25.js";
import { addProximity } from "./ranking/proximity.js";
import { rank } from "./ranking/rank.js";
import type { Match } from "./ranking/scoreboard.js";
import { topMatches } from "./ranking/top-matches.js";
import { fuse } from "./semantic/fuse.js";
import { byKeyword, type Mode, type ResolvedMode, resolveMode } from "./semantic/mode.js";

export type { Explanation, SearchHit } from "./hits.js";

/** What a note gains for each phrase that it holds, where it need not. */
const PHRASE_BOOST = 1.25;
const PHRASES_ONLY_RAISE =
  "In a question this long, a quoted phrase only raises the notes that have it. --exact requires it.";

export const DEFAULT_LIMIT = 10;

export interface SearchOptions extends Filters {
  limit?: number;
  offset?: number;
  explain?: boolean;
  excerpt?: number;
  exact?: boolean;
  mode?: Mode;
}

export interface SearchResult {
  ok: true;
  brain: string;
  query: string;
  /** The query that was really searched for, if it had a typo. */
  corrected?: string;
  /** How it was really answered. */
  mode: Mode;
  /** Where it was not answered as it may have been meant, such as by keyword although semantic search was wanted. */
  warning?: string;
  /** How many notes match, before `limit` and `offset`. */
  total: number;
  results: SearchHit[];
}

/** A query as one brain reads it. */
type Request = QueryPlan & Operators & { view: View; query: string };

/** The matches of one brain. */
interface Ranking {
  brain: string;
  corrected: string | undefined;
  total: number;
  /** The best of them, as many as the page asked for needs. */
  matches: Match[];
  writer: HitWriter;
  /** Where the query was not taken as it may have been meant. */
  notes: string[];
}

/** Finds the notes that answer a query, each with its best section. With filters and no query, lists the newest first. */
export async function search(view: View, query: string, options: SearchOptions = {}): Promise<SearchResult> {
  const request = readQuery(view, query, !options.exact);
  const semantic = await resolveMode(view, request.words, options.mode);
  const { brain, corrected, total, matches, writer, notes } = await rankIn(request, options, semantic);
  const results = await writer.describe(pageOf(matches, options));
  return { ok: true, brain, query, ...(corrected && { corrected }), ...howAnswered(semantic, notes), total, results };
}

/** Searches several brains as one collection. */
export async function searchAll(views: View[], query: string, options: SearchOptions = {}): Promise<SearchResult> {
  const readAll = (guess: boolean): Request[] => views.map((view) => readQuery(view, query, guess, views));
  // A word that one brain lacks is no typo if another has it.
  const exact = readAll(false);
  const areAllKnown = exact.some(({ clauses }) => clauses.every(({ lists }) => lists.length > 0));
  const requests = options.exact || areAllKnown ? exact : readAll(true);
  const pool = poolOf(requests);
  const wantsSemantic = (options.mode ?? "keyword") !== "keyword";
  const mode = byKeyword(wantsSemantic && "meaning is compared within one brain");
  const rankings = await Promise.all(requests.map((request) => rankIn(request, options, mode, pool)));
  const all = rankings.flatMap((ranking) => ranking.matches.map((match) => ({ ranking, match })));
  all.sort((a, b) => b.match.score - a.match.score);
  const results: SearchHit[] = [];
  for (const { ranking, match } of pageOf(all, options)) {
    results.push({ brain: ranking.brain, ...(await ranking.writer.describe([match]))[0]! });
  }
  const corrected = rankings.find((ranking) => ranking.corrected)?.corrected;
  const total = rankings.reduce((sum, ranking) => sum + ranking.total, 0);
  const how = howAnswered(
    mode,
    rankings.flatMap(({ notes }) => notes),
  );
  return { ok: true, brain: "all", query, ...(corrected && { corrected }), ...how, total, results };
}

function readQuery(view: View, query: string, guess: boolean, all = [view]): Request {
  requireQueryLength(query);
  const operators = readOperators(view, query, all);
  return { view, query, ...operators, ...planQuery(view, parseQuery(operators.words), guess) };
}

function howAnswered({ mode, warning }: ResolvedMode, notes: string[]): Pick<SearchResult, "mode" | "warning"> {
  const text = [...new Set([warning, ...notes])].filter(Boolean).join(" ");
  return { mode, ...(text && { warning: text }) };
}

function pageOf<T>(items: T[], { limit = DEFAULT_LIMIT, offset = 0 }: SearchOptions): T[] {
  return items.slice(offset, offset + limit);
}

async function rankIn(request: Request, options: SearchOptions, semantic: ResolvedMode, pool?: Pool): Promise<Ranking> {
  const { view, query, clauses, phrases } = request;
  const notes = [...request.notes];
  const tests = [...request.tests, ...(await filterTests(view, options, (warning) => notes.push(warning)))];
  const isListing = request.words.trim() === "";
  if (isListing && tests.length === 0) {
    throw new VaultError("usage", "the query is empty", "Give some words to search for, or a filter such as --tag.");
  }
  if (options.exact || !request.isSentence) for (const holders of phrases) tests.push((doc) => holders.has(doc));
  else if (phrases.length > 0) notes.push(PHRASES_ONLY_RAISE);
  const hidden = options.archived ? 0 : Flag.archived;
  const isWanted = (doc: Doc): boolean =>
    !doc.hasAny(hidden) && (tests.length === 0 || tests.every((test) => test(doc)));
  const isUnsearched = request.namesPath ? () => false : unsearchedTest(view.brain, options.lobe);
  const passes = (doc: Doc): boolean => isWanted(doc) && !isUnsearched(doc.path);

  const { matches, idfs } = scoreClauses(view, clauses, pool);
  const candidates = isListing ? await newestFirst(view) : matches;
  const found = candidates.filter(({ doc }) => passes(doc));
  const passedOver = found.length === 0 ? candidates.find(({ doc }) => isWanted(doc)) : undefined;
  if (passedOver)
    notes.push(
      `Only templates or excluded notes match, such as ${passedOver.doc.path}. path: or --lobe searches them.`,
    );
  addProximity(found, clauses, idfs);
  for (const holders of request.isSentence && !options.exact ? phrases : []) {
    for (const match of found.filter(({ doc }) => holders.has(doc))) multiply(match, "phrase", PHRASE_BOOST);
  }

  const corrected = correctedQuery(query, request);
  const all = isListing
    ? found
    : rank(view, correctedQuery(request.words, request) ?? request.words, fuse(found, semantic, passes));
  const best = isListing ? all : topMatches(all, (options.offset ?? 0) + (options.limit ?? DEFAULT_LIMIT));
  const writer = new HitWriter(view, clauses, idfs, { ...options, ...semantic });
  return { brain: view.brain.name, corrected, total: all.length, matches: best, writer, notes };
}

async function newestFirst(view: View): Promise<Match[]> {
  const dates = await loadDates(view);
  const dated = view.notes.map((doc) => ({ doc, day: dates.updated(doc) }));
  dated.sort((a, b) => b.day - a.day || byPath(a.doc, b.doc));
  return dated.map(({ doc }) => ({ doc, score: 0, fields: 0, contributions: [] }));
}

function correctedQuery(query: string, { corrections }: QueryPlan): string | undefined {
  if (corrections.length === 0) return undefined;
  return corrections.reduceRight((text, { word, to }) => text.slice(0, word.start) + to + text.slice(word.end), query);
}
