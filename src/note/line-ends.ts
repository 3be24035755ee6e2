import { lineEndOf, withLineFeeds } from "./decode.js";
import { diffLines, splitLines } from "./merge/lines.js";

/** A new version of a text, given with line feeds, in the line ends of the old one. Where those are mixed, each line keeps its own. */
export function withLineEndsOf(old: string, text: string): string {
  if (!old.includes("\r")) return text;
  const lines: string[] = old.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
  const ends = lines.map((line) => /[\r\n]*$/.exec(line)?.[0] || lineEndOf(old));
  const fresh = splitLines(text);
  for (const { start, end, lines: added } of diffLines(splitLines(withLineFeeds(old)), fresh).toReversed()) {
    const endAt = (at: number): string => (start + at < end ? ends[start + at] : ends[start - 1]) ?? lineEndOf(old);
    ends.splice(start, end - start, ...added.map((_, at) => endAt(at)));
  }
  return fresh.map((line, at) => line.replace("\n", ends[at] ?? "\n")).join("");
}
