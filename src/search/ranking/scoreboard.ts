import { lowerBound } from "../../indexer/bytes.js";
import { FIELD_COUNT } from "../../indexer/segment/records.js";
import type { Doc } from "../../view/doc.js";

export interface Match {
  doc: Doc;
  score: number;
  /** A bit for each of `FIELDS` in which anything matched. */
  fields: number;
  /** What each clause added to the score, by its index. */
  contributions: number[];
  /** What semantic similarity added. */
  semanticScore?: number;
  /** Whatever multiplied the score afterwards, by name. */
  factors?: Record<string, number>;
}

/** How slowly repeats of a word stop adding to a score. */
const K1 = 1.2;

const MATCHED = 1 << FIELD_COUNT;

/** The notes that one clause matched, by ascending id, and what it added to the score of each. */
interface ClauseScores {
  ids: Int32Array;
  scores: Float64Array;
}

/** Sums scores by the notes' ids, one clause after another. Most of a large brain can match, so it works in flat arrays. */
export class Scoreboard {
  /** How many notes the current clause has matched. */
  notesInClause = 0;
  private readonly frequencies: Float64Array;
  private readonly scores: Float64Array;
  /** A bit for each field, and `MATCHED`. */
  private readonly fields: Uint8Array;
  private readonly clauses: ClauseScores[] = [];

  constructor(private readonly slots: (Doc | undefined)[]) {
    this.frequencies = new Float64Array(slots.length);
    this.scores = new Float64Array(slots.length);
    this.fields = new Uint8Array(slots.length);
  }

  /** `frequency` is above 0. */
  add(id: number, frequency: number, fieldBits: number): void {
    if (this.frequencies[id] === 0) this.notesInClause++;
    this.frequencies[id]! += frequency;
    this.fields[id]! |= fieldBits | MATCHED;
  }

  endClause(idf: number): void {
    const { frequencies } = this;
    const ids = new Int32Array(this.notesInClause);
    const scores = new Float64Array(ids.length);
    for (let id = 0, i = 0; i < ids.length; id++) {
      if (frequencies[id] === 0) continue;
      ids[i] = id;
      scores[i] = idf * saturate(frequencies[id]!);
      this.scores[id]! += scores[i++]!;
      frequencies[id] = 0;
    }
    this.clauses.push({ ids, scores });
    this.notesInClause = 0;
  }

  matches(): Match[] {
    const { slots, scores, fields, clauses } = this;
    const matches: Match[] = [];
    for (let id = 0; id < slots.length; id++) {
      if (fields[id] !== 0) matches.push(new ScoredMatch(slots[id]!, scores[id]!, fields[id]! & ~MATCHED, clauses));
    }
    return matches;
  }
}

/** Few matches are ever asked for their contributions, so those are looked up on demand. */
class ScoredMatch implements Match {
  private known: number[] | undefined;

  constructor(
    readonly doc: Doc,
    public score: number,
    readonly fields: number,
    private readonly clauses: ClauseScores[],
  ) {}

  get contributions(): number[] {
    if (this.known) return this.known;
    const { id } = this.doc;
    this.known = new Array(this.clauses.length);
    for (const [clause, { ids, scores }] of this.clauses.entries()) {
      const index = lowerBound(ids.length, (i) => ids[i]! < id);
      if (ids[index] === id) this.known[clause] = scores[index]!;
    }
    return this.known;
  }
}

/** Each further occurrence adds less: one gives 1, and no number gives more than `K1 + 1`. */
export function saturate(frequency: number): number {
  return (frequency * (K1 + 1)) / (frequency + K1);
}
