import { allocate } from "./memory";

const FIRST_CAPACITY: u32 = 1024;
/** A slot holds a hash and the address of an entry, which is 0 while the slot is free. */
const SLOT_BYTES: u32 = 8;
/** An entry starts with the length of its key, and its owner may use the rest of this many bytes. The key follows. */
export const ENTRY_BYTES: usize = 32;
const ONES_THEN_ZEROS = memory.data<i64>([-1, -1, 0, 0]);

/** A hash table with open addressing, whose keys are runs of code units. They are compared eight units at a time. */
@unmanaged
export class Table {
  count: u32;
  capacity: u32;
  slots: usize;

  static create(): Table {
    const table = changetype<Table>(allocate(offsetof<Table>()));
    table.count = 0;
    table.makeSlots(FIRST_CAPACITY);
    return table;
  }

  /** The entry of this key. If there is none, a cleared one is made, or with `mayAdd` false the answer is 0. */
  entry(key: usize, length: i32, mayAdd: bool): usize {
    return this.entryByHash(hashOf(key, length), key, length, mayAdd);
  }

  entryByHash(hash: u32, key: usize, length: i32, mayAdd: bool): usize {
    let index = hash & (this.capacity - 1);
    for (let entry = this.entryAt(index); entry !== 0; entry = this.entryAt(index)) {
      if (load<u32>(this.slots + index * SLOT_BYTES) === hash && hasKey(entry, key, length)) return entry;
      index = (index + 1) & (this.capacity - 1);
    }
    return mayAdd ? this.add(key, length, hash, index) : 0;
  }

  /** The entry in the first slot that a look-up would try. */
  likelyEntry(hash: u32): usize {
    return this.entryAt(hash & (this.capacity - 1));
  }

  /** 0 for a free slot. */
  entryAt(index: u32): usize {
    return load<usize>(this.slots + index * SLOT_BYTES, 4);
  }

  private add(key: usize, length: i32, hash: u32, index: u32): usize {
    const entry = allocate(ENTRY_BYTES + ((length * 2 + 15) & ~15));
    v128.store(entry, i32x4.splat(0));
    v128.store(entry, i32x4.splat(0), 16);
    store<i32>(entry, length);
    for (let at = 0; at < length; at += 8) v128.store(entry + at * 2, chunkOf(key, length, at), ENTRY_BYTES);
    store<u32>(this.slots + index * SLOT_BYTES, hash);
    store<usize>(this.slots + index * SLOT_BYTES, entry, 4);
    this.count++;
    if (this.count * 2 > this.capacity) this.grow();
    return entry;
  }

  private grow(): void {
    const old = this.slots;
    const oldEnd = old + this.capacity * SLOT_BYTES;
    this.makeSlots(this.capacity * 2);
    for (let slot = old; slot < oldEnd; slot += SLOT_BYTES) {
      if (load<usize>(slot, 4) === 0) continue;
      let index = load<u32>(slot) & (this.capacity - 1);
      while (this.entryAt(index) !== 0) index = (index + 1) & (this.capacity - 1);
      store<u64>(this.slots + index * SLOT_BYTES, load<u64>(slot));
    }
  }

  private makeSlots(capacity: u32): void {
    this.capacity = capacity;
    this.slots = allocate(capacity * SLOT_BYTES);
    memory.fill(this.slots, 0, capacity * SLOT_BYTES);
  }
}

/** The eight units from `at` on, with zeros in place of those past the end. */
function chunkOf(key: usize, length: i32, at: i32): v128 {
  const missing = max(0, at + 8 - length);
  return v128.and(v128.load(key + at * 2), v128.load(ONES_THEN_ZEROS + missing * 2));
}

export function hashOf(key: usize, length: i32): u32 {
  let hash = hashOfChunk(chunkOf(key, length, 0));
  for (let at = 8; at < length; at += 8) hash = mix(hash) ^ hashOfChunk(chunkOf(key, length, at));
  return u32(hash >> 32);
}

function hashOfChunk(chunk: v128): u64 {
  return mix(mix(i64x2.extract_lane(chunk, 0)) + i64x2.extract_lane(chunk, 1));
}

function mix(bits: u64): u64 {
  return (bits ^ (bits >> 32)) * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15);
}

function hasKey(entry: usize, key: usize, length: i32): bool {
  if (load<i32>(entry) !== length) return false;
  for (let at = 0; at < length; at += 8) {
    if (v128.any_true(v128.xor(v128.load(entry + at * 2, ENTRY_BYTES), chunkOf(key, length, at)))) return false;
  }
  return true;
}
