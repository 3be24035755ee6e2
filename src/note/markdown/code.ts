import { PLAIN_MARKDOWN, type Syntax } from "../dialect.js";
import type { Range } from "../splice.js";
import { scanBlocks } from "./blocks.js";
import { scanInline } from "./inline.js";

const MATHS_BLOCK = /^(?:[ \t>]|[*+-] |\d{1,9}[.)] ){0,80}\$\$[\s\S]*?\$\$/gm;
const COMMENT_MARK = /%%|<!--|-->|\/\*|\{\/\/|#\+/;
const TABLE_CELL = /(?:\\.|[^|\n])+/g;

/**
 * The parts of a Markdown body that are code beyond doubt. A fence's own lines are not among them, and code spans are
 * looked for only where there is a comment mark. What follows the block at the offset `upTo` may be left out.
 */
export function findCode(body: string, syntax: Syntax, upTo = body.length): Range[] {
  const found: Range[] = [];
  const addSpans = (start: number, end: number, parts?: RegExp): void => {
    const block = body.slice(start, end);
    if (COMMENT_MARK.test(block)) for (const span of findCodeSpans(block, start, parts)) found.push(span);
  };
  // Nothing below an empty line changes how the lines above it are read.
  const emptyLine = body.indexOf("\n\n", upTo);
  scanBlocks(emptyLine < 0 ? body : body.slice(0, emptyLine + 2), 0, syntax, {
    heading: (_, start, end) => addSpans(start, end),
    paragraph: (start, end, _, inTable) => addSpans(start, end, inTable ? TABLE_CELL : undefined),
    code(start, end) {
      const last = found.at(-1);
      if (last?.end === start) last.end = end;
      else found.push({ start, end });
    },
  });
  return outsideMaths(body, found);
}

/**
 * The code spans of one paragraph, with offsets moved by `base`. None crosses the edge of one of `parts`. A span that
 * runs over a line end is left out, since it is more often two stray backticks.
 */
export function findCodeSpans(text: string, base: number, parts = /.+/gs): Range[] {
  const spans: Range[] = [];
  if (!text.includes("`")) return spans;
  for (const { 0: part, index } of text.matchAll(parts)) {
    scanInline(part, base + index, PLAIN_MARKDOWN, { code: (start, end) => spans.push({ start, end }) });
  }
  return spans.filter(({ start, end }) => !text.slice(start - base, end - base).includes("\n"));
}

/** In LaTeX `~` is a space, but a parser would take `~~~` for a fence. So tildes in maths become `x`; offsets stay. */
export function withoutMathsTildes(body: string): string {
  if (!body.includes("$$")) return body;
  return body.replace(MATHS_BLOCK, (block) => (/\n[ \t\r>]*\n/.test(block) ? block : block.replaceAll("~", "x")));
}

/** In LaTeX, an indent starts no code. */
function outsideMaths(body: string, code: Range[]): Range[] {
  if (!body.includes("$$")) return code;
  const isMaths = new Uint8Array(body.length);
  for (const { 0: block, index } of body.matchAll(MATHS_BLOCK)) isMaths.fill(1, index + 1, index + block.length);
  return code.filter(({ start }) => !isMaths[start]);
}
