export interface ImportResult {
  ok: true;
  /** Notes and sources, by path. A source's starts with `sources/`. */
  created: string[];
  updated: string[];
  /** Those of the two lists above that wait for review, and have not been written. */
  proposed: { id: string; file: string }[];
  unchanged: number;
  skipped: { item: string; reason: string }[];
  /** How many secrets were taken out of what was written. */
  redacted: number;
  /** Who can read what was written, and what to do next. */
  advice: string[];
  warnings: string[];
}

export function emptyReport(): ImportResult {
  return {
    ok: true,
    created: [],
    updated: [],
    proposed: [],
    unchanged: 0,
    skipped: [],
    redacted: 0,
    advice: [],
    warnings: [],
  };
}

export function addOnce(list: string[], sentence: string): void {
  if (!list.includes(sentence)) list.push(sentence);
}
