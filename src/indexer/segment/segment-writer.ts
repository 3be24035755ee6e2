import { cached } from "../../system/cached.js";
import { ByteWriter, bytesOf } from "../bytes.js";
import { type Facet, facetTerm } from "../text/terms.js";
import { HEADER_BYTES, PARTS, type Part } from "./layout.js";
import {
  COLUMN_COUNT,
  Column,
  FIELD_COUNT,
  FIELDS,
  type Field,
  RECORD_KINDS,
  type Records,
  type Stamp,
} from "./records.js";
import { TermKernel } from "./term-kernel.js";

interface NoteSummary extends Records {
  path: string;
  stamp: Stamp;
  flags: number;
  updated: number;
}

/** Collects notes, and turns them into the bytes of one segment. Give it a note's text and facets, then `endNote`. */
export class SegmentWriter {
  private readonly facetTerms = new Map<Facet, Map<string, number>>();
  private readonly lengths = new Int32Array(FIELD_COUNT);
  private readonly paths: string[] = [];
  private columns = new Float64Array(COLUMN_COUNT);
  private readonly records = new ByteWriter();

  /** A kernel can serve one writer after another, which spares the system handing out its memory again. */
  constructor(private readonly kernel = new TermKernel()) {
    kernel.reset();
  }

  /** The position that the next word of the current note will get. */
  get position(): number {
    return this.kernel.position;
  }

  addText(name: Field, text: string): void {
    const field = FIELDS.indexOf(name);
    this.lengths[field]! += this.kernel.addText(field, text);
  }

  /** Sets the text that the offsets of `addRange` refer to. */
  loadNote(text: string): void {
    this.kernel.loadNote(text);
  }

  addRange(name: Field, start: number, end: number): void {
    const field = FIELDS.indexOf(name);
    this.lengths[field]! += this.kernel.addRange(field, start, end);
  }

  addFacet(facet: Facet, value: string): void {
    // Most values come again, and to make their term costs more than to look them up.
    const terms = cached(this.facetTerms, facet, () => new Map());
    this.kernel.addTerm(cached(terms, value, () => this.kernel.termOf(facetTerm(facet, value))));
  }

  endNote(note: NoteSummary): void {
    const row = this.nextRow();
    row.set(note.stamp, Column.stamp);
    row[Column.flags] = note.flags;
    row[Column.updated] = note.updated;
    row.set(this.lengths, Column.lengths);
    row[Column.records] = this.records.length;
    RECORD_KINDS.forEach((kind, i) => {
      this.records.text(JSON.stringify(note[kind]));
      row[Column.records + i + 1] = this.records.length;
    });
    this.paths.push(note.path);
    this.kernel.endNote();
    this.lengths.fill(0);
  }

  finish(): Buffer {
    const parts: Record<Part, Buffer> = {
      columns: bytesOf(this.columns.subarray(0, this.paths.length * COLUMN_COUNT)),
      paths: Buffer.from(this.paths.join("\0")),
      records: this.records.bytes(),
      ...this.kernel.finish(),
    };
    let end = HEADER_BYTES;
    const header = Uint32Array.from(PARTS, (part) => {
      end += parts[part].length;
      return end;
    });
    return Buffer.concat([bytesOf(header), ...PARTS.map((part) => parts[part])]);
  }

  private nextRow(): Float64Array {
    const start = this.paths.length * COLUMN_COUNT;
    if (start === this.columns.length) {
      const larger = new Float64Array(start * 2);
      larger.set(this.columns);
      this.columns = larger;
    }
    return this.columns.subarray(start, start + COLUMN_COUNT);
  }
}
