// A PDF has only runs of glyphs at positions. They are taken in the order in which they were drawn, which for nearly
// every program is the order of reading, columns included.

/** As pdf.js gives it. */
export interface Run {
  str: string;
  transform: number[];
  width: number;
}

/** Text with no wide gap in it. */
export interface Cell {
  text: string;
  left: number;
  right: number;
}

export interface Line {
  cells: Cell[];
  text: string;
  /** The font size of most of its text. */
  size: number;
  /** Of its baseline, counted upwards. */
  height: number;
}

/** Gaps, as shares of the font size. */
const SPACE = 0.12;
const COLUMN_GAP = 1.1;
const SAME_LINE = 0.6;

export function linesOf(runs: Run[]): Line[] {
  const lines: Line[] = [];
  let longest = 0;
  for (const { str, transform, width } of runs) {
    const text = str.replace(/\p{Cc}/gu, " ");
    if (text.trim() === "") continue;
    const { left, height, size } = upright(transform);
    let line = lines.at(-1);
    if (!line || Math.abs(line.height - height) > SAME_LINE * Math.max(size, line.size)) {
      line = { cells: [], text: "", size, height };
      lines.push(line);
      longest = 0;
    }
    if (text.length > longest) [longest, line.size, line.height] = [text.length, size, height];
    append(line.cells, { text, left, right: left + width }, size);
  }
  for (const line of lines) line.text = line.cells.map(({ text }) => text.trim()).join(" ");
  return lines;
}

/** Where a run would be if the page were turned so that it reads from left to right. */
function upright([a = 1, b = 0, c = 0, d = 1, x = 0, y = 0]: number[]): Record<"left" | "height" | "size", number> {
  const angle = Math.atan2(b, a);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { left: x * cos + y * sin, height: y * cos - x * sin, size: Math.round(Math.hypot(c, d) * 10) / 10 };
}

function append(cells: Cell[], run: Cell, size: number): void {
  const last = cells.at(-1);
  // In Arabic or Hebrew the next run may lie to the left.
  const gap = last ? Math.max(run.left - last.right, last.left - run.right) : Infinity;
  if (!last || gap > COLUMN_GAP * size) return void cells.push(run);
  last.text += gap > SPACE * size && !last.text.endsWith(" ") ? ` ${run.text.trimStart()}` : run.text;
  last.left = Math.min(last.left, run.left);
  last.right = Math.max(last.right, run.right);
}
