import { Flag } from "../../indexer/segment/records.js";
import type { Doc } from "../../view/doc.js";
import { byPath, replacementsOf } from "../../view/link-map.js";
import type { View } from "../../view/view.js";
import { multiply } from "./bm25.js";
import type { Match } from "./scoreboard.js";
import { applyLinkSignal, applySignals, standings } from "./signals.js";

/** Someone who types a note's whole name, title or alias wants that note. */
const EXACT_NAME = 1.5;
const DEPRECATED = 0.7;
const JUST_BELOW = 0.99;
const AFFECTS_RANK = Flag.fading | Flag.expiring | Flag.deprecated | Flag.decision;

/** Adjusts scores by what lies outside a note's words: its name, feedback, age, links and deprecation. */
export function rank(view: View, query: string, matches: Match[]): Match[] {
  const typed = query.trim().replace(/^"(.*)"$/, "$1");
  const names = new Set([typed, typed.replace(/[\s.,;:!?。？！]+$/, "")]);
  const named = new Set([...names].flatMap((name) => view.withFacet("name", name)));
  const feedback = standings(view);
  // Most of a large brain can match, and few notes are any of these, so all are looked at just once.
  const hasOwnFactor = (doc: Doc): boolean =>
    (named.size > 0 && named.has(doc)) || (feedback.size > 0 && feedback.has(doc));
  const special = matches.filter(({ doc }) => doc.hasAny(AFFECTS_RANK) || hasOwnFactor(doc));
  for (const match of special) if (named.has(match.doc)) multiply(match, "exact name", EXACT_NAME);
  applySignals(view, special, feedback);
  applyLinkSignal(view, matches);
  demoteDeprecated(
    view,
    special.filter(({ doc }) => doc.is("deprecated")),
    matches,
  );
  return matches;
}

/** However well a deprecated note matches, it ends up below each note that replaces it. */
function demoteDeprecated(view: View, deprecated: Match[], matches: Match[]): void {
  const chains = deprecated.map((match) => ({ match, successors: replacementsOf(view, match.doc) }));
  const isSuccessor = new Uint8Array(view.slots.length);
  for (const { id } of chains.flatMap(({ successors }) => successors)) isSuccessor[id] = 1;
  const rivalMatches = isSuccessor.includes(1) ? matches.filter(({ doc }) => isSuccessor[doc.id]) : [];
  const matchOf = new Map(rivalMatches.map((match) => [match.doc, match]));
  // The end of a chain goes first, so that each note is compared with final scores.
  chains.sort((a, b) => a.successors.length - b.successors.length || byPath(a.match.doc, b.match.doc));
  for (const { match, successors } of chains) {
    const rivals = successors.includes(match.doc) ? [] : successors.flatMap((doc) => matchOf.get(doc)?.score ?? []);
    const belowRivals = (Math.min(...rivals) * JUST_BELOW) / match.score;
    multiply(match, "deprecated", Math.min(DEPRECATED, belowRivals || DEPRECATED));
  }
}
