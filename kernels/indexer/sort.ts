// Sorts terms by code unit, as JavaScript compares strings. It is a multikey quicksort (Bentley and Sedgewick) on four
// units at a time. Those are kept beside each term's address, so that a comparison follows no pointer.
import { allocate } from "./memory";
import { Term, terms } from "./vocabulary";

const ITEM_BYTES: u32 = 16;
const UNITS_PER_KEY = 4;

let seed: u32 = 1;

/** A list for `termAt`. */
export function sortedTerms(): usize {
  const list = allocate(terms.count * ITEM_BYTES);
  let end = list;
  for (let index: u32 = 0; index < terms.capacity; index++) {
    if (terms.entryAt(index) === 0) continue;
    store<usize>(end, terms.entryAt(index), 8);
    end += ITEM_BYTES;
  }
  sortFrom(list, end, 0);
  return list;
}

export function termAt(list: usize, rank: u32): Term {
  return load<Term>(list + rank * ITEM_BYTES, 8);
}

/** Sorts terms whose first `depth` units are the same. No two are equal and none ends in a zero, so this ends. */
function sortFrom(start: usize, end: usize, depth: i32): void {
  if (end - start <= ITEM_BYTES) return;
  for (let item = start; item < end; item += ITEM_BYTES) store<u64>(item, keyOf(termAt(item, 0), depth));
  sortByKey(start, end, depth);
}

function sortByKey(from: usize, end: usize, depth: i32): void {
  for (let start = from; end - start > ITEM_BYTES; ) {
    seed = seed * 1664525 + 1013904223;
    const pivot = load<u64>(start + ((seed >> 8) % u32((end - start) / ITEM_BYTES)) * ITEM_BYTES);
    const equalStart = moveToFront(start, end, pivot);
    const equalEnd = pivot === u64.MAX_VALUE ? end : moveToFront(equalStart, end, pivot + 1);
    sortByKey(start, equalStart, depth);
    sortFrom(equalStart, equalEnd, depth + UNITS_PER_KEY);
    start = equalEnd;
  }
}

/** Puts the items whose keys are below `limit` first, and returns their end. It has no branch to mispredict. */
function moveToFront(start: usize, end: usize, limit: u64): usize {
  let front = start;
  for (let at = start; at < end; at += ITEM_BYTES) {
    const item = v128.load(at);
    const isBelow = load<u64>(at) < limit;
    v128.store(at, v128.load(front));
    v128.store(front, item);
    front += u32(isBelow) * ITEM_BYTES;
  }
  return front;
}

/** Four units as one number, the first in the highest bits. A term's text is padded with zeros to a multiple of eight. */
function keyOf(term: Term, depth: i32): u64 {
  if (depth >= term.length) return 0;
  const swapped = rotl<u64>(load<u64>(term.text + depth * 2), 32);
  const lowUnits = (u64(0xffff) << 32) | 0xffff;
  return ((swapped & lowUnits) << 16) | ((swapped >> 16) & lowUnits);
}
