// The words and terms of one segment. Most words have been seen before, so only a new one is folded, split and stemmed.
import { fold } from "./characters";
import { allocate, copyUnits, setUnit } from "./memory";
import { isLikeAcronym, isStemmed, isStopWord, isVersion, partEnd } from "./spellings";
import { stem } from "./stem";
import { ENTRY_BYTES, Table } from "./table";

/** An entry of `terms`. */
@unmanaged
export class Term {
  length: i32;
  /** Its first and last occurrence in the current note; `first` is 0 if it has none. */
  first: usize;
  last: usize;
  count: u32;
  /** The number of the last note that had it. */
  note: i32;
  /** The sizes of its two lists, and while the segment is put together, where their next bytes go. */
  postings: u32;
  positions: u32;

  get text(): usize {
    return changetype<usize>(this) + ENTRY_BYTES;
  }
}

/** An entry of `words`: a word as it was written. */
@unmanaged
export class Word {
  length: i32;
  /** 0 for a stop word, and else 1. */
  weight: i32;
  term: usize;
  /** The further terms that it is found by, as a list of addresses. */
  otherCount: i32;
  others: usize;
}

const MAX_IDENTIFIER_PARTS = 8;
const SPACE = 32;
/** A word has at most 64 units, and one unit folds to at most 18. */
const MAX_SPELLING_BYTES = 64 * 18 * 2 + 32;
const folded = memory.data(MAX_SPELLING_BYTES);
const termText = memory.data(MAX_SPELLING_BYTES * 2);

export let words = changetype<Table>(0);
export let terms = changetype<Table>(0);

export function clearVocabulary(): void {
  words = Table.create();
  terms = Table.create();
}

/** The address of the term with this text. */
export function termOf(text: usize, length: i32): usize {
  return terms.entry(text, length, true);
}

export function wordOf(hash: u32, text: usize, length: i32): Word {
  const word = changetype<Word>(words.entryByHash(hash, text, length, true));
  if (word.term === 0) findTerms(word, text, length);
  return word;
}

function findTerms(word: Word, text: usize, length: i32): void {
  const foldedLength = fold(text, length, folded);
  const skipped = isVersion(folded, foldedLength) ? 1 : 0;
  word.weight = isStopWord(folded + skipped * 2, foldedLength - skipped) ? 0 : 1;
  word.term = termOfSpelling(folded + skipped * 2, foldedLength - skipped);

  let parts = 0;
  for (let start = 0; start < length; start = partEnd(text, length, start)) parts++;
  if (word.weight === 0 && isLikeAcronym(text, length)) addOther(word, termOfSpelling(text, length));
  else if (parts > 1 && parts <= MAX_IDENTIFIER_PARTS) {
    for (let start = 0, end = 0; start < length; start = end) {
      end = partEnd(text, length, start);
      if (end - start > 1) addOther(word, termOfSpelling(folded, fold(text + start * 2, end - start, folded)));
    }
  }
}

function addOther(word: Word, term: usize): void {
  if (word.otherCount === 0) word.others = allocate(MAX_IDENTIFIER_PARTS * 4);
  for (let i = 0; i < word.otherCount; i++) if (load<usize>(word.others + i * 4) === term) return;
  store<usize>(word.others + word.otherCount * 4, term);
  word.otherCount++;
}

/** The stem, a space, and the spelling if that differs. */
function termOfSpelling(spelling: usize, length: i32): usize {
  copyUnits(termText, spelling, length);
  const stemLength = isStemmed(spelling, length) ? stem(termText, length) : length;
  setUnit(termText, stemLength, SPACE);
  if (stemLength === length && memory.compare(termText, spelling, length * 2) === 0)
    return termOf(termText, length + 1);
  copyUnits(termText + (stemLength + 1) * 2, spelling, length);
  return termOf(termText, stemLength + 1 + length);
}
