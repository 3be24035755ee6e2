import type { Splice } from "../splice.js";
import type { Value } from "./values.js";

/** The text of a note's properties in one syntax, and the splices that edit it. New lines end in a line feed. */
export interface Block {
  set(key: string, value: Value): Splice;
  /** Null if the list cannot be added to where it stands, and has to be set as a whole. */
  append(key: string, item: string): Splice | null;
  /** For one item of several. Null or missing likewise. */
  removeItem?(key: string, index: number): Splice | null;
  remove(key: string): Splice;
  /** `change` gets each text with its top-level key in lower case. */
  mapTexts(change: (value: string, key: string) => string): Splice[];
}

export function insertion(at: number, text: string): Splice {
  return { start: at, end: at, text };
}
