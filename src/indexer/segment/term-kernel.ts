import { startKernel } from "../../system/kernel.js";
import { foldWord, STOP_WORDS } from "../text/terms.js";
import { classOf } from "../text/words.js";
import { TERMS_PER_BLOCK } from "./layout.js";

/** What kernels/indexer/ exports. Texts are given by their addresses in its memory. */
interface Exports {
  reset(): void;
  allocateText(length: number): number;
  addStopWord(text: number, length: number): void;
  addWords(text: number, end: number, field: number): number;
  termOf(text: number, length: number): number;
  addTerm(term: number): void;
  endNote(): void;
  finish(termsPerBlock: number): number;
  position: { value: number };
}

const TERM_PARTS = ["blockOffsets", "blockHeads", "terms", "termOffsets", "postings", "positions"] as const;
export type TermParts = Record<(typeof TERM_PARTS)[number], Buffer>;

/** A stretch of the kernel's memory that texts are copied to. `capacity` is in code units. */
interface Area {
  address: number;
  capacity: number;
}

/** Splits, folds, stems and counts the words of one segment, and encodes its terms. All that happens in WebAssembly. */
export class TermKernel {
  private readonly kernel = startKernel<Exports>("indexer", {
    characters: {
      classify: classOf,
      foldUnit,
      foldWord: (word: number, length: number, out: number): number => {
        const folded = foldWord(this.bytes.toString("utf16le", word, word + length * 2));
        return this.bytes.write(folded, out, "utf16le") / 2;
      },
    },
  });
  private noteLength = 0;
  private view = Buffer.alloc(0);
  private readonly noteArea: Area = { address: 0, capacity: -1 };
  private readonly shortArea: Area = { address: 0, capacity: -1 };

  /** Begins a segment. The parts of the last one are void from here on. */
  reset(): void {
    this.kernel.reset();
    this.noteArea.capacity = -1;
    this.shortArea.capacity = -1;
    for (const word of STOP_WORDS) this.kernel.addStopWord(this.copy(word, this.shortArea), word.length);
  }

  /** The position that the next word of the current note will get. */
  get position(): number {
    return this.kernel.position.value;
  }

  /** This and `addRange` return how many of the words were no stop words. */
  addText(field: number, text: string): number {
    const start = this.copy(text, this.shortArea);
    return this.kernel.addWords(start, start + text.length * 2, field);
  }

  /** Copies a note's text once, for any number of calls of `addRange`. */
  loadNote(text: string): void {
    this.copy(text, this.noteArea);
    this.noteLength = text.length;
  }

  addRange(field: number, start: number, end: number): number {
    const { address } = this.noteArea;
    // As with `slice`, offsets may lie past the end, or in the wrong order.
    const last = Math.min(end, this.noteLength);
    return this.kernel.addWords(address + Math.min(start, last) * 2, address + last * 2, field);
  }

  /** A number for `addTerm`. */
  termOf(text: string): number {
    return this.kernel.termOf(this.copy(text, this.shortArea), text.length);
  }

  addTerm(term: number): void {
    this.kernel.addTerm(term);
  }

  endNote(): void {
    this.kernel.endNote();
  }

  finish(): TermParts {
    const bounds = this.kernel.finish(TERMS_PER_BLOCK);
    const { bytes } = this;
    const partAt = (at: number): Buffer => bytes.subarray(bytes.readUInt32LE(at), bytes.readUInt32LE(at + 4));
    return Object.fromEntries(TERM_PARTS.map((name, i) => [name, partAt(bounds + i * 8)])) as TermParts;
  }

  private copy(text: string, area: Area): number {
    if (text.length > area.capacity) {
      area.capacity = text.length * 2;
      area.address = this.kernel.allocateText(area.capacity);
    }
    this.bytes.write(text, area.address, "utf16le");
    return area.address;
  }

  /** A view goes empty when the memory grows. */
  private get bytes(): Buffer {
    if (this.view.length === 0) this.view = Buffer.from(this.kernel.memory.buffer);
    return this.view;
  }
}

/** Marks and Hangul's jamo combine with what stands before them, and a surrogate is only half a character. */
function foldUnit(unit: number): number {
  const folded = foldWord(String.fromCharCode(unit));
  const standsAlone = /^[!-~\u4e00-\u9fff]$/.test(folded) || /^[^\p{M}\u1100-\u11ff\ud800-\udfff]{1,2}$/u.test(folded);
  return standsAlone && folded.length <= 2 ? folded.charCodeAt(0) | ((folded.charCodeAt(1) || 0) << 16) : -1;
}
