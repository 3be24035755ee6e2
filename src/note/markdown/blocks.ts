import type { Syntax } from "../dialect.js";
import type { Range } from "../splice.js";
import {
  ADMONITION,
  ATX,
  COLONS,
  DESTINATION,
  FOOTNOTE,
  HIGHLIGHT,
  HTML_BLOCKS,
  LABEL,
  LIST_MARKER,
  LONE_TAG,
  MARKDOWN_ATTRIBUTE,
  MARKDOWN_FENCE,
  MDX_COMMENT,
  ORG_CODE,
  ORG_END,
  ORG_FENCE,
  PROSE_LINES,
  RULE,
  SETEXT,
  TABLE_RULE,
  TITLE,
  UNTIL_BLANK,
} from "./block-starts.js";
import { closesMarkerAt, openingMarkerAt } from "./fences.js";
import { endOfMatch, LineCursor, matchAt } from "./line-cursor.js";

/** Receives the blocks that can hold links, as offsets into the text. Code holds none. */
export interface BlockVisitor {
  heading?(level: number, start: number, end: number): void;
  /** A paragraph or a table row. `nested` is true inside a list, a quote, an admonition or a table. */
  paragraph(start: number, end: number, nested: boolean, inTable: boolean): void;
  /** A `[label]: destination "title"`, which can take up to three lines. */
  definition?(whole: Range, destination: Range): void;
  /** A whole block of raw HTML. */
  html?(start: number, end: number): void;
  /** Whole lines of indented code, or between two fences, with their line ends. */
  code?(start: number, end: number): void;
}

/**
 * An open container is a quote; a fence that holds Markdown, given as its marker; or else a list item or an
 * admonition, given as the indent of its content.
 */
type Container = number | string;
const QUOTE = 0;
const MAX_CONTAINERS = 64;
const LINE_FEED = 10;
/** The last character before the letters. */
const AT_SIGN = 64;

/**
 * Reads the block structure of Markdown in one pass, by CommonMark's rules plus GFM's tables and footnotes.
 * Admonitions cannot be mistaken for anything else, so they are read in every dialect.
 */
export function scanBlocks(text: string, from: number, syntax: Syntax, visitor: BlockVisitor): void {
  new BlockScanner(text, syntax, visitor).scan(from);
}

class BlockScanner {
  private readonly line: LineCursor;
  private readonly containers: Container[] = [];
  /** How many of the open containers the current line continues. */
  private continued = 0;
  private fence = "";
  private htmlEnd: RegExp | null = null;
  private html: Range | null = null;
  /** The definition on the line above, to which this line may add a title. */
  private definition: { whole: Range; destination: Range; hasTitle: boolean } | null = null;
  /** Whether the open paragraph is no more than `[label]:`, so that this line may be its destination. */
  private awaitsDestination = false;
  /** How many `:::` blocks are open. */
  private colonDepth = 0;
  private paragraphStart = -1;
  private paragraphEnd = 0;
  private inTable = false;
  private lineStart = 0;
  private nextLineStart = 0;

  constructor(
    private readonly text: string,
    private readonly syntax: Syntax,
    private readonly visitor: BlockVisitor,
  ) {
    this.line = new LineCursor(text);
  }

  scan(from: number): void {
    const { text } = this;
    for (let start = from; start < text.length; start = this.skipPlainLines(this.nextLineStart)) {
      const lineFeed = text.indexOf("\n", start);
      const end = lineFeed < 0 ? text.length : lineFeed;
      this.line.start(start, text[end - 1] === "\r" ? end - 1 : end);
      this.lineStart = start;
      this.nextLineStart = end + 1;
      this.scanLine();
    }
    this.closeLeaf();
  }

  /** Most lines are code, prose or empty. Outside containers, these take a shorter way. Returns where to go on. */
  private skipPlainLines(start: number): number {
    const { text, fence } = this;
    if (this.containers.length > 0 || this.htmlEnd || start >= text.length) return start;
    if (fence) return fence === ORG_FENCE ? start : this.skipCode(start);
    for (let at = start; ; at++) {
      const mayBeProse = !this.awaitsDestination && !this.definition && !this.inTable;
      const end = mayBeProse && text.charCodeAt(at) > AT_SIGN ? endOfMatch(PROSE_LINES, text, at) : at;
      if (end > at) {
        if (this.paragraphStart < 0) this.paragraphStart = at;
        this.paragraphEnd = text[end - 2] === "\r" ? end - 2 : end - 1;
        at = end;
      }
      if (text.charCodeAt(at) !== LINE_FEED) return at;
      this.closeLeaf();
    }
  }

  /** Goes to the next line that has the open fence's marker. */
  private skipCode(start: number): number {
    const { text } = this;
    const found = text.indexOf(this.fence, start);
    const end = found < 0 ? text.length + (text.endsWith("\n") ? 0 : 1) : text.lastIndexOf("\n", found) + 1;
    if (end > start) this.visitor.code?.(start, end);
    return end;
  }

  private scanLine(): void {
    const { line } = this;
    this.continued = 0;
    if (this.containers.length > 0) {
      this.continueContainers();
      if (this.closeMarkdownFence()) return;
    }
    if (this.fence || this.htmlEnd) {
      const endsHtml = this.htmlEnd === UNTIL_BLANK && this.isOutlineBullet;
      if (this.continued === this.containers.length && !endsHtml) {
        this.continueVerbatim();
        return;
      }
      this.closeBlocks();
    }
    while (!line.blank && !this.isIndentedCode) {
      if (this.readLeaf()) return;
      if (!this.openContainer()) break;
    }
    if (line.blank) this.closeBlocks();
    else this.readText();
  }

  private get isIndentedCode(): boolean {
    return this.line.indent > 3 && !this.syntax.mdx && !this.isOutlineBullet;
  }

  private get isOutlineBullet(): boolean {
    return this.syntax.outline && "-*+".includes(this.line.char) && this.line.match(LIST_MARKER) !== null;
  }

  private continueContainers(): void {
    const { line } = this;
    for (const container of this.containers) {
      if (typeof container === "string") {
        if (this.closes(container)) return;
      } else if (container === QUOTE) {
        if (this.isIndentedCode || line.char !== ">") return;
        this.claimQuote();
      } else if (!line.blank) {
        if (line.indent < container) return;
        line.claimIndent(container);
      }
      this.continued++;
    }
  }

  /** Takes the line if it closes a fence that holds Markdown. No other line leaves such a fence uncontinued. */
  private closeMarkdownFence(): boolean {
    const container = this.continued < this.containers.length ? this.containers[this.continued] : undefined;
    if (typeof container !== "string" || !this.closes(container)) return false;
    this.closeBlocks();
    return true;
  }

  private closes(fence: string): boolean {
    const { line } = this;
    if (fence === ORG_FENCE) return line.match(ORG_END) !== null;
    return closesMarkerAt(fence, this.text, line.offset, this.syntax.mdx ? 0 : line.indent);
  }

  private claimQuote(): void {
    this.line.claimMarker(1);
    if (this.line.indent > 0) this.line.claimIndent(1);
  }

  private continueVerbatim(): void {
    const { line } = this;
    if (this.htmlEnd) {
      this.html ??= { start: line.offset, end: line.end };
      this.html.end = line.end;
      if (this.htmlEnd.test(this.text.slice(line.offset, line.end))) this.closeLeaf();
      return;
    }
    if (this.closes(this.fence)) this.fence = "";
    else this.visitor.code?.(this.lineStart, this.nextLineStart);
  }

  /** Whether the line sits directly below a paragraph of the same container. */
  private get interrupting(): boolean {
    return this.paragraphStart >= 0 && this.continued === this.containers.length;
  }

  /** Takes the line if it is a heading, a rule, or the start of code, HTML or an admonition. */
  private readLeaf(): boolean {
    const { line } = this;
    const { char } = line;
    if (char === "#") return this.readAtxHeading() || this.openOrgCode();
    if (char === "<") return this.openHtml();
    if (char === "{") return this.openBraces();
    if (char === "`" || char === "~") return this.openFence();
    if (char === ":") return this.readColons();
    if ((char === "!" || char === "?" || char === "=") && line.match(ADMONITION)) return this.openAdmonition();
    if ((char === "=" || char === "-") && this.interrupting && line.match(SETEXT) && !this.isOutlineBullet) {
      this.visitor.heading?.(char === "=" ? 1 : 2, this.paragraphStart, this.paragraphEnd);
      this.paragraphStart = -1;
      this.awaitsDestination = false;
      return true;
    }
    if ((char !== "-" && char !== "*" && char !== "_") || !line.match(RULE)) return false;
    this.closeBlocks();
    return true;
  }

  private openFence(): boolean {
    const fence = openingMarkerAt(this.text, this.line.offset);
    if (!fence) return false;
    if (this.continued < MAX_CONTAINERS && this.line.match(MARKDOWN_FENCE)) return this.open(fence);
    this.closeBlocks();
    this.fence = fence;
    return true;
  }

  private openBraces(): boolean {
    const { line, syntax } = this;
    if (syntax.shortcodes && line.match(HIGHLIGHT)) return this.openVerbatim(/\{\{<\s*\/\s*highlight/);
    return syntax.mdx && line.match(MDX_COMMENT) !== null && this.openVerbatim(/\*\//);
  }

  private openOrgCode(): boolean {
    if (!this.syntax.outline || !this.line.match(ORG_CODE)) return false;
    this.closeBlocks();
    this.fence = ORG_FENCE;
    return true;
  }

  private openAdmonition(): boolean {
    const { line } = this;
    if (this.continued >= MAX_CONTAINERS) return false;
    this.open(line.indent + 4);
    this.visitor.paragraph(line.offset, line.end, true, false);
    return true;
  }

  private readColons(): boolean {
    const { line } = this;
    const colons = line.match(COLONS);
    if (!colons) return false;
    this.closeBlocks();
    // `:::image source="a.png":::` closes itself.
    const isClosed = this.text.slice(line.offset, line.end).trimEnd().endsWith(":::");
    if (!colons[1]) this.colonDepth = Math.max(0, this.colonDepth - 1);
    else if (!isClosed) this.colonDepth++;
    this.visitor.paragraph(line.offset, line.end, true, false);
    return true;
  }

  private readAtxHeading(): boolean {
    const level = endOfMatch(ATX, this.text, this.line.offset) - this.line.offset;
    if (level <= 0) return false;
    this.closeBlocks();
    this.line.claimMarker(level);
    const { offset, end } = this.line;
    const content = this.text.slice(offset, end).trimEnd();
    const closing = content.endsWith("#") ? /(?:^|[ \t])#+$/.exec(content) : null;
    this.visitor.heading?.(level, offset, offset + (closing?.index ?? content.length));
    return true;
  }

  private openHtml(): boolean {
    const kind = HTML_BLOCKS.find((block) => this.line.match(block[0]));
    if (!kind || (kind[0] === LONE_TAG && this.paragraphStart >= 0)) return false;
    const holdsMarkdown = kind[1] === UNTIL_BLANK && (this.syntax.mdx || this.line.match(MARKDOWN_ATTRIBUTE));
    return !holdsMarkdown && this.openVerbatim(kind[1]);
  }

  private openVerbatim(end: RegExp): true {
    this.closeBlocks();
    this.htmlEnd = end;
    this.continueVerbatim();
    return true;
  }

  private openContainer(): boolean {
    const { line } = this;
    if (this.continued >= MAX_CONTAINERS) return false;
    if (line.char === ">") {
      this.claimQuote();
      return this.open(QUOTE);
    }
    if (line.char === "[") {
      const footnote = line.match(FOOTNOTE);
      if (!footnote) return false;
      line.claimMarker(footnote[0].length);
      line.claimIndent(line.indent);
      return this.open(4);
    }
    // Every list marker starts with a digit or with a character that sorts before the digits, so letters are skipped.
    const item = line.char > "9" ? null : line.match(LIST_MARKER);
    if (!item) return false;
    const { 0: marker, 1: number, 2: emptyRest } = item;
    const mayInterrupt = (emptyRest === undefined && Number(number ?? 1) === 1) || this.isOutlineBullet;
    if (this.interrupting && !mayInterrupt) return false;
    const markerLength = marker.trimEnd().length;
    const markerEnd = line.indent + markerLength;
    line.claimMarker(markerLength);
    const padding = line.blank || line.indent > 4 ? 1 : line.indent;
    line.claimIndent(padding);
    return this.open(markerEnd + padding);
  }

  private open(container: Container): true {
    this.closeBlocks();
    this.containers.push(container);
    this.continued = this.containers.length;
    return true;
  }

  private readText(): void {
    const { line } = this;
    if (this.paragraphStart >= 0) {
      const mayBeDestination = this.awaitsDestination;
      this.awaitsDestination = false;
      if (mayBeDestination && this.readDestination(this.paragraphStart, line.offset)) this.paragraphStart = -1;
      else if (this.interrupting && "|:-".includes(line.char) && line.match(TABLE_RULE)) {
        this.inTable = true;
        this.closeParagraph();
      } else this.paragraphEnd = line.end;
      return;
    }
    if (this.definition && !this.definition.hasTitle && line.match(TITLE)) {
      this.definition.whole.end = line.end;
      this.definition.hasTitle = true;
      return;
    }
    // A definition is the start of a paragraph, so no code begins directly below it.
    const isCode = this.isIndentedCode && !this.definition;
    this.closeDefinition();
    if (this.continued < this.containers.length || isCode) this.closeBlocks();
    if (isCode) this.visitor.code?.(this.lineStart, this.nextLineStart);
    else if (this.inTable) this.visitor.paragraph(line.offset, line.end, true, true);
    else if (line.char !== "[" || !this.readDefinition()) {
      this.paragraphStart = line.offset;
      this.paragraphEnd = line.end;
    }
  }

  private readDefinition(): boolean {
    const { line } = this;
    const label = line.match(LABEL)?.[0];
    if (!label) return false;
    this.awaitsDestination = line.offset + label.length === line.end;
    return this.readDestination(line.offset, line.offset + label.length);
  }

  private readDestination(labelStart: number, start: number): boolean {
    const [, written, title] = matchAt(DESTINATION, this.text, start) ?? [];
    if (!written) return false;
    const bracket = written.startsWith("<") ? 1 : 0;
    const destination = { start: start + bracket, end: start + written.length - bracket };
    this.definition = { whole: { start: labelStart, end: this.line.end }, destination, hasTitle: title !== undefined };
    return true;
  }

  private closeDefinition(): void {
    if (this.definition) this.visitor.definition?.(this.definition.whole, this.definition.destination);
    this.definition = null;
  }

  private closeParagraph(): void {
    if (this.paragraphStart < 0) return;
    const nested = this.inTable || this.containers.length > 0 || this.colonDepth > 0;
    this.visitor.paragraph(this.paragraphStart, this.paragraphEnd, nested, this.inTable);
    this.paragraphStart = -1;
  }

  private closeLeaf(): void {
    this.closeParagraph();
    this.closeDefinition();
    if (this.html) this.visitor.html?.(this.html.start, this.html.end);
    this.html = null;
    this.awaitsDestination = false;
    this.fence = "";
    this.htmlEnd = null;
    this.inTable = false;
  }

  /** Ends the open leaf, and the containers that this line does not continue. */
  private closeBlocks(): void {
    this.closeLeaf();
    while (this.containers.length > this.continued) this.containers.pop();
  }
}
