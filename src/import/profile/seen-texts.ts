/**
 * Tells which texts have come before, by their hashes. A `Set` of a million numbers makes the heap grow by 200 MB, and
 * this table takes 16.
 */
export class SeenTexts {
  private slots = new Float64Array(1024);
  private count = 0;

  /** Returns whether it is new. */
  add(text: string): boolean {
    // Zero marks an empty slot.
    if (!insert(this.slots, hashOf(text) + 1)) return false;
    if (++this.count * 4 > this.slots.length * 3) {
      const full = this.slots;
      this.slots = new Float64Array(full.length * 2);
      for (const hash of full) if (hash !== 0) insert(this.slots, hash);
    }
    return true;
  }
}

function insert(slots: Float64Array, hash: number): boolean {
  let slot = (Math.floor(hash / 2 ** 32) ^ hash) & (slots.length - 1);
  while (slots[slot] !== 0 && slots[slot] !== hash) slot = (slot + 1) % slots.length;
  const isNew = slots[slot] === 0;
  slots[slot] = hash;
  return isNew;
}

/** 52 bits, from two FNV hashes. */
function hashOf(text: string): number {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = Math.imul(high ^ text.charCodeAt(at), 0x85ebca6b) ^ (high >>> 15);
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}
