// Splits text into words, by the rules of `WordScanner` in src/indexer/text/words.ts.
import { classOf, isDigit, isLower, isUpper, LETTER, MARK, UNSPACED } from "./characters";
import { advance, position } from "./note";
import { beginField, endField, enqueue } from "./queue";

const MAX_WORD_BYTES: usize = 64 * 2;
const MAX_CLUSTER_BYTES: usize = 8 * 2;
const MIN_BASE64_LINE_BYTES: usize = 60 * 2;
/** Left between two stretches of text, so that no phrase runs from one into the next. */
const POSITION_GAP = 8;
const LINE_FEED = 10;
const RETURN = 13;
const HASH = 35;
const PLUS = 43;
const COMMA = 44;
const DOT = 46;
const SLASH = 47;
const EQUALS = 61;

/** Adds the words between two addresses to a field of the current note. Returns how many were no stop words. */
export function addWords(text: usize, end: usize, field: i32): i32 {
  beginField(field);
  // A zero ends every word, which spares the loops a test for the end.
  const replaced = unit(end);
  store<u16>(end, 0);
  for (let at = skipAsciiSeparators(text, end); at < end; at = skipAsciiSeparators(at, end)) {
    const kind = classOf(unit(at));
    if (kind === LETTER) at = scanWord(at, at > text);
    else at = kind === UNSPACED ? scanUnspaced(at) : at + 2;
  }
  store<u16>(end, replaced);
  advance(POSITION_GAP);
  return endField();
}

function unit(at: usize): i32 {
  return load<u16>(at);
}

/** All ones for each of eight units that is a letter or a digit of ASCII. */
function areAlphanumeric(units: v128): v128 {
  const isLetter = i16x8.le_u(i16x8.sub(v128.or(units, i16x8.splat(32)), i16x8.splat(97)), i16x8.splat(25));
  return v128.or(isLetter, i16x8.le_u(i16x8.sub(units, i16x8.splat(48)), i16x8.splat(9)));
}

function skipAsciiSeparators(from: usize, end: usize): usize {
  for (let at = from; at < end; at += 16) {
    const units = v128.load(at);
    const stops = i8x16.bitmask(v128.or(areAlphanumeric(units), i16x8.ge_u(units, i16x8.splat(128))));
    if (stops !== 0) return at + ctz(stops);
  }
  return end;
}

function skipAlphanumerics(from: usize): usize {
  let at = from;
  while (i8x16.all_true(areAlphanumeric(v128.load(at)))) at += 16;
  return at + ctz(~i8x16.bitmask(areAlphanumeric(v128.load(at))));
}

function scanWord(start: usize, mayLookBack: bool): usize {
  let end = skipAlphanumerics(start + 2);
  while (continuesWord(end)) end = skipAlphanumerics(end + 2);
  const next = unit(end);
  if (end - start === 2 && (next === PLUS || next === HASH)) end = languageNameEnd(start);
  else if (end - start > MAX_WORD_BYTES) return skipBase64(end);
  else if (end - start === 12 && next === COMMA && mayLookBack && isBase64Label(start - 2)) return skipBase64(end + 2);
  add(start, end);
  return end;
}

function continuesWord(at: usize): bool {
  if (unit(at) < 128) return unit(at) === DOT && isDigit(unit(at - 2)) && isDigit(unit(at + 2));
  const kind = classOf(unit(at));
  return kind === LETTER || kind === MARK;
}

/** A single letter takes the `++` or `#` after it, unless a word follows as in `a#b`. */
function languageNameEnd(letter: usize): usize {
  if (isDigit(unit(letter))) return letter + 2;
  if (unit(letter + 2) === PLUS) return unit(letter + 4) === PLUS ? letter + 6 : letter + 2;
  return classOf(unit(letter + 4)) === LETTER ? letter + 2 : letter + 4;
}

/** Each character is a word, and each pair of them shares the position of its first. */
function scanUnspaced(from: usize): usize {
  let at = from;
  for (let previous: usize = 0; classOf(unit(at)) === UNSPACED; ) {
    const start = at;
    at += 2;
    while (at - start < MAX_CLUSTER_BYTES && classOf(unit(at)) === MARK) at += 2;
    if (previous !== 0) enqueue(previous, at, position - 1, true);
    add(start, at);
    previous = start;
  }
  return at;
}

function isBase64Label(at: usize): bool {
  return memory.compare(at, changetype<usize>(";base64"), 14) === 0;
}

/** Skips the rest of a line of Base64, and the long lines of it that follow. */
function skipBase64(from: usize): usize {
  let end = base64End(from);
  while (true) {
    const lineFeed = unit(end) === RETURN ? end + 2 : end;
    if (unit(lineFeed) !== LINE_FEED) return end;
    const lineEnd = base64End(lineFeed + 2);
    if (lineEnd - (lineFeed + 2) < MIN_BASE64_LINE_BYTES) return end;
    end = lineEnd;
  }
}

function base64End(from: usize): usize {
  let at = from;
  while (isBase64(unit(at))) at += 2;
  return at;
}

function isBase64(code: i32): bool {
  return isLower(code) || isUpper(code) || isDigit(code) || code === PLUS || code === SLASH || code === EQUALS;
}

function add(start: usize, end: usize): void {
  enqueue(start, end, position, false);
  advance(1);
}
