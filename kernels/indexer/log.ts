// The encoded postings, in the order of the notes: one record for each term of each note. That is far smaller than a
// list of all occurrences, and one pass of a counting sort puts it in the order of the terms.
import { allocate } from "./memory";
import { Term } from "./vocabulary";

const CHUNK_BYTES: usize = 64 * 1024;
/** A record is the address of its term, two sizes in one number, the positions, and the posting. */
const HEAD_BYTES: usize = 8;
const POSTING_SIZE_BITS = 6;

@unmanaged
class Chunk {
  next: usize;
  end: usize;
  limit: usize;

  get start(): usize {
    return changetype<usize>(this) + offsetof<Chunk>();
  }
}

let firstChunk: usize = 0;
let chunk = changetype<Chunk>(0);

export function clearLog(): void {
  firstChunk = addChunk(CHUNK_BYTES);
}

/** Returns where to write the positions and then the posting, which together may take `mostBytes`. */
export function beginRecord(mostBytes: usize): usize {
  if (chunk.end + HEAD_BYTES + mostBytes > chunk.limit) {
    const full = chunk;
    full.next = addChunk(max(CHUNK_BYTES, HEAD_BYTES + mostBytes));
  }
  return chunk.end + HEAD_BYTES;
}

export function endRecord(term: Term, positionsSize: u32, postingSize: u32): void {
  store<Term>(chunk.end, term);
  store<u32>(chunk.end, (positionsSize << POSTING_SIZE_BITS) | postingSize, 4);
  chunk.end += HEAD_BYTES + positionsSize + postingSize;
  term.positions += positionsSize;
  term.postings += postingSize;
}

/** Copies each record to the addresses that its term holds by now, and moves those on. */
export function distributeLog(): void {
  for (let next = firstChunk; next !== 0; next = changetype<Chunk>(next).next) distributeChunk(changetype<Chunk>(next));
}

/** V8 swaps in optimised code only between calls. So this is a function of its own, exported lest it be inlined. */
export function distributeChunk(full: Chunk): void {
  for (let at = full.start; at < full.end; ) {
    const term = load<Term>(at);
    const positionsSize = load<u32>(at, 4) >> POSTING_SIZE_BITS;
    const postingSize = load<u32>(at, 4) & ((1 << POSTING_SIZE_BITS) - 1);
    at += HEAD_BYTES;
    term.positions = append(term.positions, at, positionsSize);
    term.postings = append(term.postings, at + positionsSize, postingSize);
    at += positionsSize + postingSize;
  }
}

/** Most runs have a few bytes, for which a loop is quicker than `memory.copy`. */
function append(to: u32, from: usize, size: u32): u32 {
  for (let i: u32 = 0; i < size; i++) store<u8>(to + i, load<u8>(from + i));
  return to + size;
}

function addChunk(size: usize): usize {
  chunk = changetype<Chunk>(allocate(offsetof<Chunk>() + size));
  chunk.next = 0;
  chunk.end = chunk.start;
  chunk.limit = chunk.start + size;
  return changetype<usize>(chunk);
}
