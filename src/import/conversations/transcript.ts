import type { Source } from "../../sources/source.js";

/** An agent's log of one conversation, with one row of JSON on each line. */
export interface TranscriptFormat {
  recognises(row: unknown): boolean;
  /** Null if it is a subagent's, where no person spoke. */
  read(rows: AsyncIterable<unknown> | Iterable<unknown>): Promise<Source | null>;
}
