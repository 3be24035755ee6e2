// Memory is handed out in order, and freed all at once when a segment is done. Sizes are in bytes, lengths in code units.

let top: usize = 0;

export function freeAll(): void {
  top = __heap_base;
}

/** Aligned to 16 bytes, and not cleared. */
export function allocate(size: usize): usize {
  const start = (top + 15) & ~15;
  top = start + size;
  // Text is read 16 bytes at a time, so there is always a little more than was asked for.
  const missingPages = i32((top + 16) >> 16) + 1 - memory.size();
  if (missingPages > 0 && memory.grow(max(missingPages, memory.size() >> 1)) < 0) unreachable();
  return start;
}

export function unitAt(text: usize, index: i32): i32 {
  return load<u16>(text + index * 2);
}

export function setUnit(text: usize, index: i32, unit: i32): void {
  store<u16>(text + index * 2, unit);
}

/** Copies a short run of code units. It may write up to 15 bytes past the end. */
export function copyUnits(to: usize, from: usize, length: i32): void {
  for (let at = 0; at < length * 2; at += 16) v128.store(to + at, v128.load(from + at));
}
