import type { Doc } from "../../view/doc.js";
import type { Match } from "../ranking/scoreboard.js";
import type { ResolvedMode } from "./mode.js";

const KEYWORD_SHARE = 0.7;
/** Every note is somewhat near any query, so only this many of the nearest count as matches. */
const NEIGHBOURS = 100;

/** Joins the keyword matches and the nearest notes. Each kind of score is scaled to run from 0 to 1 over those. */
export function fuse(matches: Match[], { mode, similarities }: ResolvedMode, passes: (doc: Doc) => boolean): Match[] {
  if (!similarities) return matches;
  const nearest = [...similarities]
    .filter(([doc]) => passes(doc))
    .sort((a, b) => b[1].cosine - a[1].cosine)
    .slice(0, NEIGHBOURS);
  const ignoresKeywords = (doc: Doc): boolean => mode === "semantic" && similarities.has(doc);
  const all = new Map(matches.filter(({ doc }) => !ignoresKeywords(doc)).map((match) => [match.doc, match]));
  for (const [doc] of nearest) if (!all.has(doc)) all.set(doc, { doc, score: 0, fields: 0, contributions: [] });

  const bestScore = matches.reduce((best, { score }) => Math.max(best, score), Number.MIN_VALUE);
  const high = nearest[0]?.[1].cosine ?? 1;
  const low = nearest.length > 1 ? nearest.at(-1)![1].cosine : 0;
  return [...all.values()].map((match) => {
    const near = similarities.get(match.doc);
    // A note without a vector is ranked by its words alone, and loses nothing by that.
    const share = !near ? 1 : mode === "semantic" ? 0 : KEYWORD_SHARE;
    const semanticScore = near && (1 - share) * (high > low ? Math.max(0, (near.cosine - low) / (high - low)) : 1);
    const scaled = (score: number): number => share * (score / bestScore);
    const score = scaled(match.score) + (semanticScore ?? 0);
    return { ...match, score, contributions: match.contributions.map(scaled), semanticScore };
  });
}
