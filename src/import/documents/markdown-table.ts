import { markdownText } from "../../note/markdown/escape.js";

/** The first row is the header. Each cell stays text. */
export function markdownTable([header = [], ...rows]: string[][]): string {
  const cellsOf = (row: string[]): string[] => row.map((cell) => markdownText(cell).trim().replaceAll("|", "\\|"));
  const lines = [cellsOf(header), header.map(() => "---"), ...rows.map(cellsOf)];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
