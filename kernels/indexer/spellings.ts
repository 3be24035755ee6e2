// The tests that `spellingsOf` in src/indexer/text/terms.ts makes with regular expressions.
import { isDigit, isLower, isUpper } from "./characters";
import { unitAt } from "./memory";
import { Table } from "./table";

const CAPITAL_I = 73;
const LOWER_V = 118;
const DOT = 46;

let stopWords = changetype<Table>(0);

export function clearStopWords(): void {
  stopWords = Table.create();
}

export function addStopWord(word: usize, length: i32): void {
  stopWords.entry(word, length, true);
}

export function isStopWord(spelling: usize, length: i32): bool {
  return stopWords.entry(spelling, length, false) !== 0;
}

/** Whether it is short and in capitals, like `IT` and `WHO`. */
export function isLikeAcronym(word: usize, length: i32): bool {
  if (length > 5 || (length === 1 && unitAt(word, 0) === CAPITAL_I)) return false;
  for (let i = 0; i < length; i++) if (!isUpper(unitAt(word, i))) return false;
  return true;
}

/** As in `v1.2`. */
export function isVersion(spelling: usize, length: i32): bool {
  if (length < 4 || unitAt(spelling, 0) !== LOWER_V) return false;
  let dot = 1;
  while (dot < length && isDigit(unitAt(spelling, dot))) dot++;
  return dot > 1 && dot + 1 < length && unitAt(spelling, dot) === DOT && isDigit(unitAt(spelling, dot + 1));
}

/** Where the part of an identifier that begins at `start` ends: `parse`, `HTML` and `Text` in `parseHTMLText`. */
export function partEnd(word: usize, length: i32, start: i32): i32 {
  for (let at = start + 1; at < length; at++) {
    if (!isUpper(unitAt(word, at))) continue;
    const before = unitAt(word, at - 1);
    if (isLower(before) || isDigit(before)) return at;
    if (isUpper(before) && at + 2 < length && isLower(unitAt(word, at + 1)) && isLower(unitAt(word, at + 2))) return at;
  }
  return length;
}

export function isStemmed(spelling: usize, length: i32): bool {
  for (let i = 0; i < length; i++) if (!isLower(unitAt(spelling, i))) return false;
  return length > 2;
}
