// Guesses a PDF's structure: headings from their size, lists from their marks, and tables from columns that line up.
import { markdownText } from "../../note/markdown/escape.js";
import { markdownTable } from "./markdown-table.js";
import type { Cell, Line } from "./pdf-lines.js";

const HEADING_SIZE = 1.12;
const LONGEST_HEADING = 150;
const PARAGRAPH_GAP = 1.25;
const SHORT_LINE = 0.5;
const BULLET = /^(?:[•◦▪▫‣●○■□∙·\uf0a7\uf0b7]\s*|[-–*]\s+)/;
const NUMBER = /^(\d{1,3})[.)]\s+/;
const PAGE_NUMBER = /^(?:page )?\d{1,4}(?: (?:of|\/) \d{1,4})?$/i;
const SENTENCE_END = /[.!?:。"”]$/;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}，。、]/u;

interface Block {
  /** What stands before its text, such as `## ` or `- `. */
  mark: string;
  text: string;
  last: Line;
}

export function linesToMarkdown(pages: Line[][]): string {
  const lines = pages.flatMap(withoutPageNumber);
  const bodySize = commonest(lines.map(({ size, text }) => [size, text.length]));
  const drops = lines.slice(1).map((line, at) => Math.round((lines[at] as Line).height - line.height));
  const lineHeight = Math.min(2.4 * bodySize, commonest(drops.filter((drop) => drop > 0).map((drop) => [drop, 1])));
  const isHeading = ({ size, text }: Line): boolean =>
    size >= HEADING_SIZE * bodySize && text.length < LONGEST_HEADING && /\p{L}/u.test(text);
  const sizes = [...new Set(lines.filter(isHeading).map(({ size }) => size))].sort((a, b) => b - a);

  const widths = lines
    .filter(({ cells }) => cells.length === 1)
    .map(widthOf)
    .sort((a, b) => a - b);
  // A line that ends far short of the usual width was broken on purpose, as in code or a list with drawn bullets.
  const isShort = (line: Line): boolean =>
    !isHeading(line) && widthOf(line) < SHORT_LINE * (widths[Math.floor(widths.length * 0.8)] ?? 0);

  const blocks: (Block | string)[] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] as Line;
    const rows = isHeading(line) ? [] : tableAt(lines, at);
    if (rows.length > 0) {
      blocks.push(markdownTable(rows.map(({ cells }) => cells.map(({ text }) => text))));
      at += rows.length - 1;
      continue;
    }
    const block = blockOf(line, isHeading(line) ? Math.min(6, sizes.indexOf(line.size) + 2) : 0);
    const open = blocks.at(-1);
    if (typeof open === "object" && !isShort(open.last) && continues(open, block, lineHeight)) extend(open, line);
    else blocks.push(block);
  }
  return blocks
    .map(render)
    .join("\n\n")
    .replace(/^((?:-|\d+\.) .*\n)\n(?=(?:-|\d+\.) )/gm, "$1");
}

function withoutPageNumber(lines: Line[]): Line[] {
  const isAtEdge = (at: number): boolean => lines.length > 1 && (at === 0 || at === lines.length - 1);
  return lines.filter(({ text }, at) => !(isAtEdge(at) && PAGE_NUMBER.test(text)));
}

function commonest(weighted: [value: number, weight: number][]): number {
  const weights = new Map<number, number>();
  for (const [value, weight] of weighted) weights.set(value, (weights.get(value) ?? 0) + weight);
  return [...weights].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]?.[0] ?? 0;
}

/** The lines from here on whose cells stand below one another; none if they are too few to be sure. */
function tableAt(lines: Line[], start: number): Line[] {
  const { cells, text, size } = lines[start] as Line;
  if (cells.length < 2 || (cells.length === 2 && (BULLET.test(text) || NUMBER.test(text)))) return [];
  const linesUp = (line: Line | undefined): boolean =>
    line?.cells.length === cells.length &&
    line.size < HEADING_SIZE * size &&
    line.cells.every((cell, at) => cells.every((column, i) => overlaps(cell, column) === (i === at)));
  let end = start + 1;
  while (linesUp(lines[end])) end++;
  return end - start >= (cells.length > 2 ? 2 : 3) ? lines.slice(start, end) : [];
}

function overlaps(a: Cell, b: Cell): boolean {
  return a.left < b.right && b.left < a.right;
}

function widthOf({ cells }: Line): number {
  return Math.abs((cells.at(-1)?.right ?? 0) - (cells[0]?.left ?? 0));
}

function blockOf(line: Line, level: number): Block {
  if (level > 0) return { mark: `${"#".repeat(level)} `, text: line.text, last: line };
  const [written = "", number] = BULLET.exec(line.text) ?? NUMBER.exec(line.text) ?? [];
  const mark = number ? `${number}. ` : written && "- ";
  return { mark, text: line.text.slice(written.length), last: line };
}

function continues({ mark, last }: Block, next: Block, lineHeight: number): boolean {
  const line = next.last;
  const drop = last.height - line.height;
  if (mark.startsWith("#")) return next.mark === mark && drop > 0 && drop < 1.5 * line.size && !/^\d/.test(line.text);
  if (next.mark !== "") return false;
  // It goes on in the next column, or on the next page.
  if (drop < 0) return !SENTENCE_END.test(last.text) && line.size === last.size;
  const indent = (line.cells[0]?.left ?? 0) - (last.cells[0]?.left ?? 0);
  const startsParagraph = mark === "" && indent > 0.7 * line.size && SENTENCE_END.test(last.text);
  return drop <= PARAGRAPH_GAP * lineHeight && !startsParagraph;
}

function extend(block: Block, line: Line): void {
  const end = block.text.slice(-2);
  if (/\p{Ll}[-\u00ad]$/u.test(end) && /^\p{Ll}/u.test(line.text)) block.text = block.text.slice(0, -1);
  else if (!UNSPACED.test(end.slice(-1)) && !/\S-$/.test(end)) block.text += " ";
  block.text += line.text;
  block.last = line;
}

function render(block: Block | string): string {
  return typeof block === "string"
    ? block
    : block.mark + markdownText(block.text).replace(/^(?:[#>+]|[-=~]{3})/, "\\$&");
}
