import { IntList } from "../bytes.js";

const UNKNOWN = 0;
const SEPARATOR = 1;
const LETTER = 2;
/** Combining marks and joiners, which belong to the character before them. */
const MARK = 3;
/** A character of a script without spaces, an emoji, or anything else outside the basic plane. */
const UNSPACED = 4;

const MAX_WORD_LENGTH = 64;
const DOT = 46;
const PLUS = 43;
const HASH = 35;
const COMMA = 44;
const MAX_CLUSTER_LENGTH = 8;
const HASH_SEED = 0x811c9dc5 | 0;
const HASH_PRIME = 0x01000193;

const classes = new Uint8Array(0x10000)
  .fill(SEPARATOR, 0, 128)
  .fill(LETTER, 48, 58)
  .fill(LETTER, 65, 91)
  .fill(LETTER, 97, 123)
  .fill(UNSPACED, 0x4e00, 0xa000)
  // Dashes, curly quotes and the like, so that English text never has to load the Unicode tables.
  .fill(SEPARATOR, 0x2000, 0x2070);

function classify(code: number): number {
  const char = String.fromCharCode(code);
  let found = SEPARATOR;
  if (code >= 0xd800 && code <= 0xdbff) found = UNSPACED;
  else if ((code >= 0xdc00 && code <= 0xdfff) || /[\u00ad\u1160-\u11ff\uff9e\uff9f]|\p{M}/u.test(char)) found = MARK;
  else if (/[\p{L}\p{N}]/u.test(char)) {
    const unspaced = /[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmr}\p{sc=Mymr}]/u;
    found = code >= 0xe00 && unspaced.test(char) ? UNSPACED : LETTER;
  }
  classes[code] = found;
  return found;
}

export function classOf(code: number): number {
  const known = classes[code]!;
  return known === UNKNOWN ? classify(code) : known;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** The layout of one word in `WordScanner.words`. A stacked word shares the position of the word before it. */
export const Word = { start: 0, end: 1, hash: 2, stacked: 3, size: 4 } as const;

/**
 * Finds the words of a text without allocating any. `v1.2.3`, `C++` and `C#` are one word each. Scripts without
 * spaces give each character and, stacked on it, the pair that it starts. Base64 data gives nothing.
 */
export class WordScanner {
  readonly words = new IntList();
  /** The text, then a zero. A typed array is twice as quick to read as a string, which V8 stores in several ways. */
  units = new Uint16Array(0);
  /** The same memory, for a quick copy. A browser has no Buffer, so there the text is copied unit by unit. */
  private bytes: Buffer | undefined;

  scan(text: string): void {
    const units = this.load(text);
    this.words.length = 0;
    for (let at = 0; at < text.length; ) {
      let code = units[at]!;
      const kind = classOf(code);
      if (kind !== LETTER) {
        at = kind === UNSPACED ? this.scanUnspaced(at) : at + 1;
        continue;
      }
      const start = at;
      let hash = HASH_SEED;
      for (;;) {
        hash = Math.imul(hash ^ code, HASH_PRIME);
        code = units[++at]!;
        const next = classOf(code);
        if (next === LETTER || next === MARK) continue;
        if (code !== DOT || !isDigit(units[at - 1]!) || !isDigit(units[at + 1]!)) break;
      }
      const length = at - start;
      if (length === 1 && (code === PLUS || code === HASH)) at = this.scanLanguageName(start);
      else if (length > MAX_WORD_LENGTH) at = skipBase64(text, at);
      else if (length === 6 && code === COMMA && text.startsWith(";base64", start - 1)) at = skipBase64(text, at + 1);
      else this.words.push4(start, at, hash, 0);
    }
  }

  private load(text: string): Uint16Array {
    if (this.units.length < text.length + 4) {
      this.units = new Uint16Array(text.length * 2 + 4);
      this.bytes = globalThis.Buffer?.from(this.units.buffer);
    }
    if (this.bytes) this.bytes.write(text, "utf16le");
    else for (let i = 0; i < text.length; i++) this.units[i] = text.charCodeAt(i);
    this.units[text.length] = 0;
    return this.units;
  }

  private scanUnspaced(from: number): number {
    const { units } = this;
    let at = from;
    for (let previous = -1; classOf(units[at]!) === UNSPACED; ) {
      const start = at++;
      while (at - start < MAX_CLUSTER_LENGTH && classOf(units[at]!) === MARK) at++;
      if (previous >= 0) this.add(previous, at, 1);
      this.add(start, at, 0);
      previous = start;
    }
    return at;
  }

  /** A single letter takes the `++` or `#` after it, unless a word follows as in `a#b`. */
  private scanLanguageName(letter: number): number {
    const { units } = this;
    const isPlusPlus = units[letter + 1] === PLUS && units[letter + 2] === PLUS;
    const isSharp = units[letter + 1] === HASH && classOf(units[letter + 2]!) !== LETTER;
    const end = letter + 1 + (isDigit(units[letter]!) ? 0 : isPlusPlus ? 2 : isSharp ? 1 : 0);
    this.add(letter, end, 0);
    return end;
  }

  private add(start: number, end: number, stacked: number): void {
    let hash = HASH_SEED;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ this.units[at]!, HASH_PRIME);
    this.words.push4(start, end, hash, stacked);
  }
}

function skipBase64(text: string, from: number): number {
  const run = /[A-Za-z0-9+/=]*(?:\r?\n[A-Za-z0-9+/=]{60,})*/y;
  run.lastIndex = from;
  run.test(text);
  return run.lastIndex;
}

const sharedScanner = new WordScanner();

/** Visits each word of a text, by its offsets. `visit` must not scan another text. */
export function scanWords(text: string, visit: (start: number, end: number, stacked: boolean) => void): void {
  sharedScanner.scan(text);
  const { items, length } = sharedScanner.words;
  for (let at = 0; at < length; at += Word.size) {
    visit(items[at + Word.start]!, items[at + Word.end]!, items[at + Word.stacked] === 1);
  }
}

/** Whether a word from `scanWords` is of a script without spaces. */
export function isUnspaced(word: string): boolean {
  return classOf(word.charCodeAt(0)) === UNSPACED;
}
