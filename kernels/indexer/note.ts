// The note that is being indexed. Each of its terms has a chain of occurrences, which `endNote` turns into postings.
import { beginRecord, endRecord } from "./log";
import { allocate } from "./memory";
import { Term } from "./vocabulary";

/** As `FIELDS` in src/indexer/segment/records.ts. */
const FIELD_COUNT = 6;
const BODY = 5;
const FIELD_BITS = 3;
const MAX_VARINT_BYTES: u32 = 5;
const OCCURRENCES_PER_BLOCK: usize = 8192;

@unmanaged
class Occurrence {
  /** position * 8 + field */
  place: u32;
  /** The next one of the same term, or 0. */
  next: usize;
}

/** Room for occurrences, and for the terms that they are the first of. Every note uses the same blocks again. */
@unmanaged
class Block {
  next: usize;
  occurrences: usize;
  terms: usize;
  termCount: usize;
}

/** The position that the next word will get. */
export let position = 0;
let noteNumber = 0;
let firstBlock = changetype<Block>(0);
let block = changetype<Block>(0);
let usedInBlock: usize = 0;
const counts = memory.data(FIELD_COUNT * 4);

export function clearNote(): void {
  noteNumber = 0;
  position = 0;
  firstBlock = createBlock();
  useBlock(firstBlock);
}

export function advance(positions: i32): void {
  position += positions;
}

/** Adds a term that is no word, such as a tag. It takes up no position. */
export function addTerm(term: usize): void {
  addOccurrence(term, position, BODY);
}

export function addOccurrence(address: usize, atPosition: i32, field: i32): void {
  if (usedInBlock === OCCURRENCES_PER_BLOCK) useNextBlock();
  const occurrence = block.occurrences + usedInBlock * offsetof<Occurrence>();
  usedInBlock++;
  changetype<Occurrence>(occurrence).place = (atPosition << FIELD_BITS) | field;
  changetype<Occurrence>(occurrence).next = 0;
  const term = changetype<Term>(address);
  if (term.first === 0) {
    term.first = occurrence;
    store<usize>(block.terms + block.termCount * 4, address);
    block.termCount++;
  } else changetype<Occurrence>(term.last).next = occurrence;
  term.last = occurrence;
  term.count++;
}

export function endNote(): void {
  for (let used = firstBlock; ; used = changetype<Block>(used.next)) {
    for (let i: usize = 0; i < used.termCount; i++) writeRecord(load<Term>(used.terms + i * 4));
    if (used === block) break;
  }
  useBlock(firstBlock);
  noteNumber++;
  position = 0;
}

/** Writes a term's positions in this note and then its posting, as `Postings` in src/indexer/segment/ reads them. */
function writeRecord(term: Term): void {
  const start = beginRecord((term.count + FIELD_COUNT + 3) * MAX_VARINT_BYTES);
  let at = start;
  let mask = 0;
  let previous: u32 = 0;
  for (let next = term.first; next !== 0; next = changetype<Occurrence>(next).next) {
    const place = changetype<Occurrence>(next).place;
    const field = place & ((1 << FIELD_BITS) - 1);
    store<u32>(counts + field * 4, load<u32>(counts + field * 4) + 1);
    mask |= 1 << field;
    at = writeVarint(at, (place >> FIELD_BITS) - previous);
    previous = place >> FIELD_BITS;
  }

  const posting = at;
  mask &= ~(1 << BODY);
  at = writeVarint(at, noteNumber - term.note);
  at = writeVarint(at, takeCount(BODY) * 2 + (mask === 0 ? 0 : 1));
  if (mask !== 0) at = writeVarint(at, mask);
  for (; mask !== 0; mask &= mask - 1) at = writeVarint(at, takeCount(ctz(mask)));
  at = writeVarint(at, u32(posting - start));
  endRecord(term, u32(posting - start), u32(at - posting));
  term.note = noteNumber;
  term.first = 0;
  term.count = 0;
}

function takeCount(field: i32): u32 {
  const count = load<u32>(counts + field * 4);
  store<u32>(counts + field * 4, 0);
  return count;
}

/** Seven bits a byte, lowest first; the top bit says that more follow. */
function writeVarint(start: usize, value: u32): usize {
  let at = start;
  let rest = value;
  for (; rest > 127; rest >>= 7) store<u8>(at++, rest | 128);
  store<u8>(at, rest);
  return at + 1;
}

function createBlock(): Block {
  const created = changetype<Block>(allocate(offsetof<Block>()));
  created.next = 0;
  created.occurrences = allocate(OCCURRENCES_PER_BLOCK * offsetof<Occurrence>());
  created.terms = allocate(OCCURRENCES_PER_BLOCK * 4);
  return created;
}

function useNextBlock(): void {
  if (block.next === 0) block.next = changetype<usize>(createBlock());
  useBlock(changetype<Block>(block.next));
}

function useBlock(next: Block): void {
  block = next;
  block.termCount = 0;
  usedInBlock = 0;
}
