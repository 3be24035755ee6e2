import { BODY, COLUMN_COUNT, Column, FIELD_COUNT, FIELDS, type Field, Flag } from "../../indexer/segment/records.js";
import { cached } from "../../system/cached.js";
import type { TermPostings, View } from "../../view/view.js";
import type { Clause } from "../clauses.js";
import { type Match, Scoreboard } from "./scoreboard.js";

/** What one occurrence in a field is worth, and how strongly the field's length dilutes it (BM25's `b`). */
const FIELD_SETTINGS: Record<Field, { weight: number; b: number }> = {
  title: { weight: 3, b: 0.75 },
  alias: { weight: 3, b: 0.3 },
  tag: { weight: 2, b: 0.3 },
  path: { weight: 1.5, b: 0.5 },
  heading: { weight: 1.5, b: 0.5 },
  body: { weight: 1, b: 0.75 },
};
/** What a word is worth to a note for each other note that links to it with that word. */
const ANCHOR_TEXT_WEIGHT = 1;
const WEIGHTS = FIELDS.map((field) => FIELD_SETTINGS[field].weight);
const B = FIELDS.map((field) => FIELD_SETTINGS[field].b);

interface Statistics {
  notes: number;
  averageLengths: number[];
}

interface ViewStatistics extends Statistics {
  /** By id. The columns have them too, but far apart, and nearly every posting needs one. */
  bodyLengths: Int32Array;
}

/** The statistics of several brains taken as one collection, which makes their scores comparable. */
export interface Pool extends Statistics {
  /** How many notes match each clause, by its label. */
  noteCounts: Map<string, number>;
}

export function poolOf(parts: { view: View; clauses: Clause[] }[]): Pool {
  const all = parts.map(({ view }) => statisticsOf(view));
  const notes = all.reduce((sum, own) => sum + own.notes, 0);
  const noteCounts = new Map<string, number>();
  for (const { view, clauses } of parts) {
    for (const { label, lists, noteCount } of clauses)
      noteCounts.set(label, (noteCounts.get(label) ?? 0) + (noteCount ?? view.docsIn(lists).length));
  }
  const totalLength = (field: number): number =>
    all.reduce((sum, own) => sum + own.averageLengths[field]! * own.notes, 0);
  return { notes, averageLengths: FIELDS.map((_, field) => totalLength(field) / notes), noteCounts };
}

const statistics = new WeakMap<View, ViewStatistics>();

/**
 * BM25F: a clause's frequencies are weighted and summed over the fields first, and saturate only then. `idfs` has each
 * clause's inverse document frequency, which is higher the fewer notes match it.
 */
export function scoreClauses(view: View, clauses: Clause[], pool?: Pool): { matches: Match[]; idfs: number[] } {
  const { notes, averageLengths } = pool ?? statisticsOf(view);
  const board = new Scoreboard(view.slots);
  const idfs = clauses.map((clause) => {
    const outside = clause.lists.reduce(
      (sum, list) => sum + addList(board, view, averageLengths, list, clause.within),
      0,
    );
    const ownCount = clause.noteCount ?? Math.min(notes, outside + board.notesInClause);
    const noteCount = pool?.noteCounts.get(clause.label) ?? ownCount;
    for (const [doc, links] of clause.byAnchorText ?? []) board.add(doc.id, ANCHOR_TEXT_WEIGHT * links, 0);
    const idf = clause.weight * Math.log(1 + (notes - noteCount + 0.5) / (noteCount + 0.5));
    board.endClause(idf);
    return idf;
  });
  return { matches: board.matches(), idfs };
}

/** Returns how many notes have the term, but lie outside `within`. */
function addList(
  board: Scoreboard,
  view: View,
  averageLengths: number[],
  { base, segment, postings }: TermPostings,
  within: Clause["within"],
): number {
  const { bodyLengths } = statisticsOf(view);
  const { notes, bodyCounts, otherCountsAt } = postings;
  let outside = 0;
  for (let i = 0; i < postings.count; i++) {
    const id = base + notes[i]!;
    const doc = view.slots[id];
    if (doc === undefined) continue;
    if (within && !within.has(doc)) outside++;
    else if (otherCountsAt[i] === 0)
      board.add(id, weigh(BODY, bodyCounts[i]!, bodyLengths[id]!, averageLengths), 1 << BODY);
    else {
      const counts = postings.countsAt(i);
      for (let field = 0; field < FIELD_COUNT; field++) {
        if (counts[field] === 0) continue;
        const length = segment.column(notes[i]!, Column.lengths + field);
        board.add(id, weigh(field, counts[field]!, length, averageLengths), 1 << field);
      }
    }
  }
  return outside;
}

function weigh(field: number, count: number, length: number, averageLengths: number[]): number {
  return (WEIGHTS[field]! * count) / (1 - B[field]! + (B[field]! * length) / averageLengths[field]!);
}

export function multiply(match: Match, reason: string, factor: number): void {
  match.score *= factor;
  match.factors = { ...match.factors, [reason]: factor * (match.factors?.[reason] ?? 1) };
}

/** Counted over the notes in view alone, so that a score tells nothing about hidden ones. */
function statisticsOf(view: View): ViewStatistics {
  return cached(statistics, view.original, () => {
    const { docs, slots } = view;
    const totals = new Float64Array(FIELD_COUNT);
    const filled = new Float64Array(FIELD_COUNT);
    const bodyLengths = new Int32Array(slots.length);
    let notes = 0;
    for (let i = 0; i < docs.length; i++) {
      const doc = docs[i]!;
      const { columns } = doc.segment;
      const first = doc.number * COLUMN_COUNT + Column.lengths;
      bodyLengths[doc.id] = columns[first + BODY]!;
      if (doc.hasAny(Flag.generated)) continue;
      notes++;
      for (let field = 0; field < FIELD_COUNT; field++) {
        if (columns[first + field] === 0) continue;
        totals[field]! += columns[first + field]!;
        filled[field]!++;
      }
    }
    const averageLengths = FIELDS.map((_, field) => totals[field]! / filled[field]! || 1);
    return { notes, averageLengths, bodyLengths };
  });
}
