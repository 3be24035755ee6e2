// What a code unit is, and how it folds. The kernel has no Unicode tables: it asks JavaScript once for each unit.
import { setUnit, unitAt } from "./memory";

/** One of the classes below. */
declare function classify(unit: i32): i32;
/** The one or two units that this one folds to, the second in the high half. -1 if that depends on its neighbours. */
declare function foldUnit(unit: i32): i32;
/** Folds a whole word, and returns its new length. */
declare function foldWord(word: usize, length: i32, out: usize): i32;

export const LETTER = 2;
export const MARK = 3;
export const UNSPACED = 4;

const classes = memory.data(0x10000);
const folds = memory.data(0x10000 * 4);

export function classOf(unit: i32): i32 {
  if (load<u8>(classes + unit) === 0) store<u8>(classes + unit, classify(unit));
  return load<u8>(classes + unit);
}

export function isDigit(unit: i32): bool {
  return u32(unit - 48) < 10;
}

export function isUpper(unit: i32): bool {
  return u32(unit - 65) < 26;
}

export function isLower(unit: i32): bool {
  return u32(unit - 97) < 26;
}

/** Writes a word in lower case and without accents, and returns its new length. */
export function fold(word: usize, length: i32, out: usize): i32 {
  let written = 0;
  for (let i = 0; i < length; i++) {
    const unit = unitAt(word, i);
    if (load<i32>(folds + unit * 4) === 0) store<i32>(folds + unit * 4, foldUnit(unit));
    const folded = load<i32>(folds + unit * 4);
    if (folded === -1) return foldWord(word, length, out);
    setUnit(out, written++, folded);
    if (folded >>> 16) setUnit(out, written++, folded >>> 16);
  }
  return written;
}
