// Puts together the parts of a segment that hold its terms. src/indexer/segment/layout.ts describes them.
import { distributeLog } from "./log";
import { allocate } from "./memory";
import { sortedTerms, termAt } from "./sort";
import { Term, terms } from "./vocabulary";

const LINE_FEED = 10;
const PART_COUNT = 6;

const bounds = memory.data(PART_COUNT * 8, 4);
let partCount = 0;

/** Returns the address of the start and end of: blockOffsets, blockHeads, terms, termOffsets, postings, positions. */
export function finish(termsPerBlock: u32): usize {
  partCount = 0;
  const sorted = sortedTerms();
  writeDictionary(sorted, termsPerBlock);
  writePostings(sorted);
  return bounds;
}

function writeDictionary(sorted: usize, termsPerBlock: u32): void {
  const blockCount = (terms.count + termsPerBlock - 1) / termsPerBlock;
  let mostTextBytes: usize = 0;
  let mostHeadBytes: usize = 0;
  for (let rank: u32 = 0; rank < terms.count; rank++) {
    const mostBytes = termAt(sorted, rank).length * 3 + 1;
    mostTextBytes += mostBytes;
    if (rank % termsPerBlock === 0) mostHeadBytes += mostBytes;
  }
  const offsets = allocate((blockCount + 1) * 4);
  const heads = allocate(mostHeadBytes);
  const text = allocate(mostTextBytes);
  let headsEnd = heads;
  let textEnd = text;
  for (let rank: u32 = 0; rank < terms.count; rank++) {
    const isHead = rank % termsPerBlock === 0;
    if (isHead) {
      store<u32>(offsets + (rank / termsPerBlock) * 4, textEnd - text);
      headsEnd = writeLine(headsEnd, termAt(sorted, rank), rank === 0);
    }
    textEnd = writeLine(textEnd, termAt(sorted, rank), isHead);
  }
  store<u32>(offsets + blockCount * 4, textEnd - text);
  addPart(offsets, offsets + (blockCount + 1) * 4);
  addPart(heads, headsEnd);
  addPart(text, textEnd);
}

function writeLine(start: usize, term: Term, isFirst: bool): usize {
  let at = start;
  if (!isFirst) store<u8>(at++, LINE_FEED);
  return at + String.UTF8.encodeUnsafe(term.text, term.length, at, false, String.UTF8.ErrorMode.REPLACE);
}

function writePostings(sorted: usize): void {
  const offsets = allocate((terms.count + 1) * 8);
  let postingsSize: u32 = 0;
  let positionsSize: u32 = 0;
  store<u64>(offsets, 0);
  for (let rank: u32 = 0; rank < terms.count; rank++) {
    postingsSize += termAt(sorted, rank).postings;
    positionsSize += termAt(sorted, rank).positions;
    store<u32>(offsets + rank * 8, postingsSize, 8);
    store<u32>(offsets + rank * 8, positionsSize, 12);
  }
  const postings = allocate(postingsSize);
  const positions = allocate(positionsSize);
  for (let rank: u32 = 0; rank < terms.count; rank++) {
    termAt(sorted, rank).postings = u32(postings) + load<u32>(offsets + rank * 8);
    termAt(sorted, rank).positions = u32(positions) + load<u32>(offsets + rank * 8, 4);
  }
  distributeLog();
  addPart(offsets, offsets + (terms.count + 1) * 8);
  addPart(postings, postings + postingsSize);
  addPart(positions, positions + positionsSize);
}

function addPart(start: usize, end: usize): void {
  store<usize>(bounds + partCount * 8, start);
  store<usize>(bounds + partCount * 8, end, 4);
  partCount++;
}
