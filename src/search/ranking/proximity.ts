import type { Clause } from "../clauses.js";
import { positionsIn } from "../phrases.js";
import { type Match, saturate } from "./scoreboard.js";
import { topMatches } from "./top-matches.js";

/** Reading positions costs time, and nearness only reorders notes that match well anyway. */
const TOP_COUNT = 50;
const WEIGHT = 0.4;
const FARTHEST = 6;

/** Adds to the top matches for each two neighbouring words of the query that stand close together in the note too. */
export function addProximity(matches: Match[], clauses: Clause[], idfs: number[]): void {
  const words = clauses.flatMap((clause, index) => (clause.within || clause.lists.length === 0 ? [] : [index]));
  if (words.length < 2) return;
  for (const match of topMatches(matches, TOP_COUNT)) {
    const positions = words.map((i) => (match.contributions[i] ? positionsIn(match.doc, clauses[i]!.lists) : []));
    for (let i = 1; i < words.length; i++) {
      const distance = leastDistance(positions[i - 1]!, positions[i]!);
      if (distance > FARTHEST) continue;
      const bonus = WEIGHT * Math.min(idfs[words[i - 1]!]!, idfs[words[i]!]!) * saturate(1 / distance ** 2);
      match.contributions[words[i]!]! += bonus;
      match.score += bonus;
    }
  }
}

/** 1 if `second` ever follows `first` directly. The other order counts as one further. */
function leastDistance(first: number[], second: number[]): number {
  let least = Infinity;
  let next = 0;
  for (const position of first) {
    while (next < second.length && second[next]! <= position) next++;
    if (next < second.length) least = Math.min(least, second[next]! - position);
    if (next > 0) least = Math.min(least, Math.max(2, position - second[next - 1]! + 1));
  }
  return least;
}
