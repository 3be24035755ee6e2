import { withoutLoneReturns } from "../lines.js";
import { type Frontmatter, formatOf, readFrontmatter } from "../properties/frontmatter.js";
import { applySplices, type Range } from "../splice.js";
import { findCode, findCodeSpans, withoutMathsTildes } from "./code.js";
import { COMMENT_START, type EndRule, endAsShown, endAsWritten } from "./comment-marks.js";
import { matchAt } from "./line-cursor.js";
import { readingsOf } from "./syntax.js";

/** One that is never closed runs to the end of the frontmatter or body that it starts in. */
export type Comment = Range & { isClosed: boolean };

/** Says where a Markdown body has code, in which comment marks are ordinary text. */
export type CodeFinder = (body: string) => Range[];

/** Where each of several readers sees code. They are asked one by one, and only while it matters. */
type Opinions = (text: string, lastMark: number) => Iterable<Range[]>;

interface Help {
  parser?: CodeFinder;
  /** The note's frontmatter, if the caller has read it already. */
  frontmatter?: Frontmatter;
}

/** What starts code or an HTML block. Inside a comment it is blanked out, or it could turn later comments into code. */
const BLOCK_OR_SPAN_START = /`|~~~|(?<=\n[ \t>]{0,80})</g;
/** The first character of each mark, also where marks overlap, as in `%%%`. */
const ANY_MARK = /%(?=%)|<(?=!--)|-(?=->)|\{(?=\s{0,9}\/[*/])|#(?=\+BEGIN_C)/g;
const COMMENT_START_HERE = new RegExp(COMMENT_START, "y");
/** Each blanking costs another parse. Past this many characters parsed in all, the rest is hidden to be safe. */
const MAX_PARSED = 16 * 1024 * 1024;

/** A quick test for `COMMENT_START`, since the indexer asks this of every note. */
export function mayHaveComments(text: string): boolean {
  return ["%%", "<!--", "{//", "+BEGIN_COMMENT"].some((mark) => text.includes(mark)) || hasMdxMark(text);
}

function hasMdxMark(text: string): boolean {
  for (let at = text.indexOf("/*"); at >= 0; at = text.indexOf("/*", at + 2)) {
    const before = text.slice(Math.max(0, at - 10), at);
    const brace = at - before.length + before.trimEnd().length - 1;
    if (text[brace] === "{" && matchAt(COMMENT_START_HERE, text, brace)) return true;
  }
  return false;
}

/**
 * A note's comments, in order. Where the marks can be paired in two ways, both count. One in the frontmatter ends there
 * at the latest. Code is only what every dialect takes for code, and `parser` too, so all machines hide the same text.
 */
export function findComments(path: string, original: string, help: Help = {}): Comment[] {
  return findCommentsBy([endAsWritten, endAsShown], path, original, help);
}

export function findCommentsBy(
  rules: EndRule[],
  path: string,
  original: string,
  { parser, frontmatter }: Help = {},
): Comment[] {
  if (!mayHaveComments(original)) return [];
  const text = withoutLoneReturns(original);
  const format = formatOf(path);
  const { range, bodyStart } = frontmatter ?? readFrontmatter(text, format);
  const head = range ? text.slice(range.start, range.end).trimEnd() : "";
  const inHead = commentsIn(rules, head, range?.start ?? 0, (yaml) => [findCodeSpans(yaml, 0, /.+/g)]);
  if (format === "yaml") return inHead;
  // A parser skips a byte-order mark without counting it, which would shift its offsets.
  const body = text.slice(bodyStart).replace(/^\uFEFF+/, "");
  function* opinionsOn(version: string, lastMark: number): Generator<Range[]> {
    for (const syntax of readingsOf(path, version)) yield findCode(version, syntax, lastMark);
    if (parser) yield parser(version);
  }
  return [...inHead, ...commentsIn(rules, body, text.length - body.length, opinionsOn)];
}

/** A note's text with its comments cut out. Every other character stays. */
export function withoutComments(path: string, text: string, parser?: CodeFinder): string {
  const cuts = findComments(path, text, { parser }).map((range) => ({ ...range, text: "" }));
  return applySplices(text, cuts);
}

function commentsIn(rules: EndRule[], text: string, base: number, opinionsOn: Opinions): Comment[] {
  // Both rules usually blank out the same comments, so they share their parses.
  const known = new Map<string, Uint8Array>();
  const codeIn = (version: string): Uint8Array | null => {
    if (!known.has(version) && known.size * text.length > MAX_PARSED) return null;
    const isCode = known.get(version) ?? agreedCode(version, opinionsOn);
    known.set(version, isCode);
    return isCode;
  };
  const found = rules.flatMap((rule) => pairMarks(text, rule, codeIn));
  return merged(found).map(({ start, end }) => ({
    start: base + start,
    end: base + Math.min(end, text.length),
    isClosed: end !== Infinity,
  }));
}

function pairMarks(text: string, endOf: EndRule, codeIn: (version: string) => Uint8Array | null): Range[] {
  const comments: Range[] = [];
  const opener = new RegExp(COMMENT_START, "g");
  /** The text with the comments so far blanked out. Its offsets are the same. */
  let version = withoutMathsTildes(text);
  let isCode: Uint8Array | null = null;
  for (let mark = opener.exec(text); mark; mark = opener.exec(text)) {
    const start = mark.index;
    isCode ??= codeIn(version);
    const end = isCode ? endOf(text, start, isCode) : Infinity;
    if (end === null) continue;
    comments.push({ start, end });
    opener.lastIndex = end;
    const comment = text.slice(start, end);
    const blanked = comment.replace(BLOCK_OR_SPAN_START, (found) => "x".repeat(found.length));
    if (blanked === comment) continue;
    version = version.slice(0, start) + blanked + version.slice(end);
    isCode = null;
  }
  return comments;
}

/** A 1 at each comment mark that every opinion takes for code. */
function agreedCode(text: string, opinionsOn: Opinions): Uint8Array {
  const marks = Array.from(text.matchAll(ANY_MARK), ({ index }) => index);
  const isCode = new Uint8Array(text.length);
  for (const mark of marks) isCode[mark] = 1;
  for (const code of opinionsOn(text, marks.at(-1) ?? 0)) {
    const opinion = new Uint8Array(text.length);
    for (const { start, end } of code) opinion.fill(1, start, end);
    for (const mark of marks) if (!opinion[mark]) isCode[mark] = 0;
    if (!marks.some((mark) => isCode[mark])) break;
  }
  return isCode;
}

function merged(ranges: Range[]): Range[] {
  const result: Range[] = [];
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && range.start < last.end) last.end = Math.max(last.end, range.end);
    else result.push(range);
  }
  return result;
}
