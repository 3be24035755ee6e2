const SPACE = 32;
const TAB = 9;

/** Tries a sticky pattern at an offset. */
export function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** Where a sticky pattern's match at an offset ends, or -1. Unlike `matchAt`, it allocates nothing. */
export function endOfMatch(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** How many columns the start of a line takes up. */
export function columnsOf(prefix: string): number {
  return [...prefix].reduce((column, char) => column + (char === "\t" ? 4 - (column % 4) : 1), 0);
}

/** Walks along one line, tracking columns as CommonMark does: a tab reaches the next multiple of four. */
export class LineCursor {
  /** The first character that is neither white space nor part of a container's marker. */
  offset = 0;
  /** The end of the line, before its line break. */
  end = 0;
  private column = 0;
  private consumed = 0;

  constructor(private readonly text: string) {}

  start(offset: number, end: number): void {
    this.offset = offset;
    this.end = end;
    this.column = 0;
    this.consumed = 0;
    this.skipSpace();
  }

  get blank(): boolean {
    return this.offset >= this.end;
  }

  /** Columns of white space that no container has claimed. */
  get indent(): number {
    return this.column - this.consumed;
  }

  get char(): string {
    return this.text.charAt(this.offset);
  }

  claimIndent(columns: number): void {
    this.consumed += columns;
  }

  /** Steps over a marker such as `>` or `1.`, claiming everything before it too. */
  claimMarker(length: number): void {
    this.offset += length;
    this.column += length;
    this.consumed = this.column;
    this.skipSpace();
  }

  /** Tries a sticky pattern at the cursor. */
  match(pattern: RegExp): RegExpExecArray | null {
    return matchAt(pattern, this.text, this.offset);
  }

  private skipSpace(): void {
    for (; this.offset < this.end; this.offset++) {
      const code = this.text.charCodeAt(this.offset);
      if (code === SPACE) this.column++;
      else if (code === TAB) this.column += 4 - (this.column % 4);
      else break;
    }
  }
}
