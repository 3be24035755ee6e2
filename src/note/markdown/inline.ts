import type { Syntax } from "../dialect.js";
import { htmlIds, htmlLinks } from "./html.js";
import { endOfMatch, matchAt } from "./line-cursor.js";
import type { LinkSpan } from "./span.js";
import { splitWikilink } from "./wikilink.js";

export interface InlineVisitor {
  link?(span: LinkSpan): void;
  tag?(name: string): void;
  /** An id that a link can point at: `^block`, `{ #id }`, or the `id` or `name` of an HTML tag. */
  anchor?(id: string): void;
  /** A code span, with its backticks. */
  code?(start: number, end: number): void;
}

const SPECIAL = /[\\`<[\]#$^{]/g;
// `[[1]](https://…)` and `![[a]](b.svg)` are Markdown links whose labels have brackets.
const WIKILINK = /\[\[([^[\]\n]+)\]\](?!\((?:[a-z]+:\/\/|#|[\w%./-]+\.[a-z]\w*[#)]))/y;
const AUTOLINK = /<[a-z][a-z\d+.-]+:[^\s<>]*>/iy;
const HTML_TAG = /<\/?[a-z][a-z\d-]*(?:\s+[a-z_:][\w.:-]*(?:\s*=\s*(?:[^\s"'=<>`]+|'[^'<]*'|"[^"<]*"))?)*\s*\/?>/iy;
/** A tag with `{expressions}` among its attributes, or with a dot in its name. */
const JSX_TAG = /<[a-z][\w.-]*(?:[^<>{}`"]|"[^"<]*"|\{(?:[^<{}]|\{[^<{}]*\})*\})*>/iy;
/** MkDocs's `{ #id .class key="value" }`, also as `{: …}`. */
const ATTRIBUTE_LIST = /\{:?[ \t]*(?:(?:[#.][^\s{}#]+|[\w-]+=(?:"[^"\n{}]*"|[^\s{}"]+))(?:[ \t]+|(?=\})))+\}/y;
/** Logseq's `{{embed [[page]]}}`, up to the link, and its `[label]([[page]])`, from the parenthesis on. */
const EMBED_MACRO = /\{\{embed[ \t]+(?=\[\[)/y;
const PAGE_TARGET = /\([ \t]*\[\[([^[\]\n]+)\]\][ \t]*\)/y;
/** A target with raw spaces, and at most one level of parentheses, as in `Screen Shot (1).png`. */
const SPACED_TARGET = /(?![{<])(?:[^\s()[\]"`]|\([^\n()[\]`]{0,100}\)| +(?=[^\s")])){1,300}/y;
const TAG = /#((?:[\w/-]|[^\0-\x7f\s\p{P}])+)/uy;
const BLOCK_ID = /\^[a-z\d-]+(?=[ \t]*$)/imy;
const SPACE = /[ \t]*(?:\r?\n[ \t>]*)?/y;
const PLAIN_TARGET = /[^\0- ()\\]*/y;
const POINTY_TARGET = /<(?:[^<>\n\\]|\\.)*>/y;
const TITLE_AND_CLOSE = /(?:\s+(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\((?:[^()\\]|\\.)*\)))?\s*\)/y;
const WEB_ADDRESS = /^(?:https?:\/\/|mailto:)/i;
const MAX_PARENTHESES = 32;

/** Finds links, tags and anchors in one paragraph, outside code, comments and `$$` maths. Offsets are moved by `base`. */
export function scanInline(text: string, base: number, syntax: Syntax, visitor: InlineVisitor): void {
  SPECIAL.lastIndex = 0;
  if (SPECIAL.test(text)) new InlineScanner(text, base, syntax, visitor).scan(SPECIAL.lastIndex - 1);
}

/** Each `read…` method takes the offset of a special character, and returns where to go on. */
class InlineScanner {
  private brackets: number[] = [];
  /** Closers known to be absent from the rest of the text. Without this, a line of openers takes quadratic time. */
  private absent: Set<string> | undefined;
  /** Where the link of the last `{{embed` starts. */
  private embedStart = -1;

  constructor(
    private readonly text: string,
    private readonly base: number,
    private readonly syntax: Syntax,
    private readonly visitor: InlineVisitor,
  ) {}

  scan(first: number): void {
    for (let offset = this.read(first); ; ) {
      SPECIAL.lastIndex = offset;
      if (!SPECIAL.test(this.text)) return;
      offset = this.read(SPECIAL.lastIndex - 1);
    }
  }

  private read(at: number): number {
    switch (this.text[at]) {
      case "\\":
        return at + 2;
      case "`":
        return this.readCode(at);
      case "<":
        return this.readHtml(at);
      case "[":
        return this.readOpeningBracket(at);
      case "]":
        return this.readClosingBracket(at);
      case "$":
        return this.text[at + 1] === "$" ? this.skipPast("$$", at + 2) : at + 1;
      case "{":
        return this.readBrace(at);
      case "^":
        // Directly after a letter or a digit, it is a power, as in `2^n`.
        return /\w/.test(this.text.charAt(at - 1)) ? at + 1 : this.readBlockId(at);
      default:
        return this.startsWord(at) ? this.readTag(at) : at + 1;
    }
  }

  private startsWord(at: number): boolean {
    return at === 0 || /\s/.test(this.text.charAt(at - 1));
  }

  private skipPast(closer: string, from: number): number {
    const found = this.absent?.has(closer) ? -1 : this.text.indexOf(closer, from);
    return found < 0 ? this.giveUp(closer, from) : found + closer.length;
  }

  private giveUp(closer: string, resume: number): number {
    this.absent ??= new Set();
    this.absent.add(closer);
    return resume;
  }

  private readCode(at: number): number {
    const { text } = this;
    const length = this.backticksEnd(at) - at;
    const opener = text.slice(at, at + length);
    for (let run = this.absent?.has(opener) ? -1 : text.indexOf(opener, at + length); run >= 0; ) {
      const end = this.backticksEnd(run);
      if (end - run === length) {
        this.visitor.code?.(this.base + at, this.base + end);
        return end;
      }
      run = text.indexOf(opener, end);
    }
    return this.giveUp(opener, at + length);
  }

  private backticksEnd(start: number): number {
    let end = start + 1;
    while (this.text.charAt(end) === "`") end++;
    return end;
  }

  private readHtml(at: number): number {
    if (this.text.startsWith("<!--", at)) return this.skipPast("-->", at + 2);
    const html = matchAt(AUTOLINK, this.text, at) ?? matchAt(HTML_TAG, this.text, at);
    const tag = (html ?? (this.syntax.mdx ? matchAt(JSX_TAG, this.text, at) : null))?.[0];
    if (!tag) return at + 1;
    for (const id of htmlIds(tag)) this.visitor.anchor?.(id);
    for (const span of htmlLinks(tag, this.base + at)) this.visitor.link?.(span);
    return at + tag.length;
  }

  private readBrace(at: number): number {
    const { text } = this;
    if (text.startsWith("{/*", at)) return this.skipPast("*/", at + 3);
    // Templates are full of braces, and these are none of the forms below.
    if (text[at + 1] === "{" && text[at + 2] !== "e") return at + 2;
    const macro = matchAt(EMBED_MACRO, text, at)?.[0];
    if (macro) this.embedStart = at + macro.length;
    const attributes = matchAt(ATTRIBUTE_LIST, text, at)?.[0];
    if (!attributes) return at + 1;
    const id = /[\s{:]#([^\s}]+)/.exec(attributes)?.[1];
    if (id) this.visitor.anchor?.(id);
    return at + attributes.length;
  }

  private readBlockId(at: number): number {
    const id = matchAt(BLOCK_ID, this.text, at)?.[0];
    if (id) this.visitor.anchor?.(id);
    return at + 1;
  }

  private readTag(at: number): number {
    const tag = matchAt(TAG, this.text, at)?.[1];
    if (!tag || !/\D/.test(tag)) return at + 1;
    this.visitor.tag?.(tag);
    const end = at + 1 + tag.length;
    if (this.syntax.outline) this.emit("wiki", at, end, at + 1, end, "", "tag");
    return at + 1;
  }

  private readOpeningBracket(at: number): number {
    const inner = this.text[at + 1] === "[" ? matchAt(WIKILINK, this.text, at)?.[1] : undefined;
    if (inner === undefined) {
      this.brackets.push(at);
      return at + 1;
    }
    const end = at + inner.length + 4;
    const { offset, target, label } = splitWikilink(inner, this.isEmbed(at), this.syntax);
    if (!target) return end;
    // Where the label comes first, `[[label|https://…]]` is the way to link to the web.
    const style = this.syntax.labelFirst && WEB_ADDRESS.test(target) ? "markdown" : "wiki";
    this.emit(style, at, end, at + 2 + offset, at + 2 + offset + target.length, label);
    if (this.syntax.outline && this.text[at - 1] === "#" && this.startsWord(at - 1)) this.visitor.tag?.(target);
    return end;
  }

  private readClosingBracket(at: number): number {
    const opener = this.brackets.pop();
    if (opener === undefined || this.text[at + 1] !== "(") return at + 1;
    const end = this.readPageTarget(opener, at) ?? this.readTarget(opener, at);
    if (end === null) return this.readSpacedTarget(opener, at);
    // An image may sit inside a link, but a link may not.
    if (!this.isEmbed(opener) && this.brackets.length > 0) this.brackets = this.brackets.filter((b) => this.isEmbed(b));
    return end;
  }

  /** These read what follows the label from `opener` to `closer`. They return null if it is not of their kind. */
  private readPageTarget(opener: number, closer: number): number | null {
    const match = matchAt(PAGE_TARGET, this.text, closer + 1);
    if (!match?.[1]?.trim()) return null;
    const [whole, page] = match;
    const start = closer + 3 + whole.indexOf("[[") + page.length - page.trimStart().length;
    const end = closer + 1 + whole.length;
    this.emit("wiki", opener, end, start, start + page.trim().length, this.text.slice(opener + 1, closer));
    return end;
  }

  private readTarget(opener: number, closer: number): number | null {
    const { text } = this;
    const start = endOfMatch(SPACE, text, closer + 2);
    const pointy = text[start] === "<" ? 1 : 0;
    const end = pointy ? start + (matchAt(POINTY_TARGET, text, start)?.[0].length ?? 0) : this.bareTargetEnd(start);
    const linkEnd = end < 0 ? -1 : endOfMatch(TITLE_AND_CLOSE, text, end);
    if (linkEnd < 0) return null;
    // Logseq's `[label](((id)))` names a block, in whichever page it is.
    if (this.syntax.outline && text.startsWith("((", start)) return linkEnd;
    this.emit("markdown", opener, linkEnd, start + pointy, end - pointy, text.slice(opener + 1, closer));
    return linkEnd;
  }

  /** It may be prose, as in `f[i](a, b)`, so the scan goes on inside it. */
  private readSpacedTarget(opener: number, closer: number): number {
    const { text } = this;
    const start = endOfMatch(SPACE, text, closer + 2);
    const end = start + (matchAt(SPACED_TARGET, text, start)?.[0].length ?? 0);
    const tail = end > start ? matchAt(TITLE_AND_CLOSE, text, end)?.[0] : undefined;
    if (tail) this.emit("markdown", opener, end + tail.length, start, end, text.slice(opener + 1, closer), "spaced");
    return closer + 1;
  }

  /** Where a target without angle brackets ends, or -1 if its parentheses do not balance. */
  private bareTargetEnd(start: number): number {
    const { text } = this;
    let depth = 0;
    let at = endOfMatch(PLAIN_TARGET, text, start);
    for (; at < text.length && text.charCodeAt(at) > 32; at++) {
      const char = text[at];
      if (char === "\\" && text.charCodeAt(at + 1) > 32) at++;
      else if (char === "(") depth++;
      else if (char === ")") depth--;
      if (depth < 0) return at;
      if (depth > MAX_PARENTHESES) return -1;
    }
    return depth === 0 ? at : -1;
  }

  private isEmbed(opener: number): boolean {
    return this.text[opener - 1] === "!" && this.text[opener - 2] !== "\\";
  }

  private emit(
    style: LinkSpan["style"],
    start: number,
    end: number,
    from: number,
    to: number,
    label: string,
    guessedForm?: LinkSpan["form"],
  ): void {
    const { base } = this;
    const hasBang = this.isEmbed(start);
    const embed = hasBang || start === this.embedStart;
    const first = base + start - (hasBang ? 1 : 0);
    const span = { style, embed, start: first, end: base + end, targetStart: base + from, targetEnd: base + to, label };
    this.visitor.link?.(guessedForm ? { ...span, form: guessedForm, isGuess: true } : span);
  }
}
