import { byPath } from "../../view/link-map.js";
import type { Match } from "./scoreboard.js";

/** The best `count` matches, best first. Most of a large brain can match, so only those that may be among them are sorted. */
export function topMatches(matches: Match[], count: number): Match[] {
  const best: number[] = [];
  let least = -Infinity;
  for (let i = 0; i < matches.length; i++) {
    const { score } = matches[i]!;
    if (score <= least) continue;
    best.push(score);
    // Trimming only when the list has doubled keeps the sorts few.
    if (best.length < 2 * count) continue;
    best.sort((a, b) => b - a);
    best.length = count;
    least = best[count - 1]!;
  }
  const candidates = matches.filter(({ score }) => score >= least);
  return candidates.sort((a, b) => b.score - a.score || byPath(a.doc, b.doc)).slice(0, count);
}
