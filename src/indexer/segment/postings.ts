import { ByteReader, lowerBound } from "../bytes.js";
import { BODY, FIELD_COUNT } from "./records.js";

/**
 * The notes of one segment that hold one term. They are stored as varints, for each note:
 *
 *     note - previous note,  body count * 2 + (1 if other fields follow),  [field mask, counts…],  bytes of positions
 *
 * The positions themselves, as differences, lie apart, because most queries need few of them.
 */
export class Postings {
  readonly count: number;
  /** Ascending note numbers within the segment. */
  readonly notes: Int32Array;
  /** How often each of those notes has the term in its body. */
  readonly bodyCounts: Int32Array;
  /** Where the counts of its other fields stand in the bytes; 0 for most, which have none. */
  readonly otherCountsAt: Int32Array;
  private readonly positionEnds: Int32Array;
  private positions: Buffer | Postings | undefined;

  /** If the positions are damaged, `readPositions` gives the same term's postings in a rebuilt segment. */
  constructor(
    private readonly bytes: Buffer,
    private readonly readPositions: () => Buffer | Postings,
  ) {
    // A note takes at least three bytes.
    const most = Math.floor(bytes.length / 3);
    const all = new Int32Array(most * 4);
    this.notes = all.subarray(0, most);
    this.bodyCounts = all.subarray(most, most * 2);
    this.otherCountsAt = all.subarray(most * 2, most * 3);
    this.positionEnds = all.subarray(most * 3);
    const reader = new ByteReader(bytes);
    let count = 0;
    for (let note = 0, positionEnd = 0; reader.offset < bytes.length; count++) {
      note += reader.varint();
      this.notes[count] = note;
      const body = reader.varint();
      this.bodyCounts[count] = body >>> 1;
      if (body & 1) {
        this.otherCountsAt[count] = reader.offset;
        // A count follows for each bit of the mask.
        for (let mask = reader.varint(); mask !== 0; mask &= mask - 1) reader.varint();
      }
      positionEnd += reader.varint();
      this.positionEnds[count] = positionEnd;
    }
    this.count = count;
  }

  /** How often the note at this index of `notes` has the term, field by field. */
  countsAt(index: number): number[] {
    const reader = new ByteReader(this.bytes, this.otherCountsAt[index]);
    const mask = reader.offset === 0 ? 0 : reader.varint();
    const counts: number[] = [];
    for (let field = 0; field < FIELD_COUNT; field++) counts.push(mask & (1 << field) ? reader.varint() : 0);
    counts[BODY] = this.bodyCounts[index]!;
    return counts;
  }

  /** Where a note has the term, ascending; empty if it does not. */
  positionsIn(note: number): number[] {
    const index = lowerBound(this.count, (i) => this.notes[i]! < note);
    if (index === this.count || this.notes[index] !== note) return [];
    this.positions ??= this.readPositions();
    if (this.positions instanceof Postings) return this.positions.positionsIn(note);
    const reader = new ByteReader(this.positions, this.positionEnds[index - 1] ?? 0);
    const positions: number[] = [];
    for (let position = 0; reader.offset < this.positionEnds[index]!; ) {
      position += reader.varint();
      positions.push(position);
    }
    return positions;
  }
}
