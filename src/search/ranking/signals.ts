import { linkName } from "../../indexer/text/link-names.js";
import { DAY, localDay, parseDay } from "../../note/dates.js";
import { withLineFeeds } from "../../note/decode.js";
import { textProperty } from "../../note/properties/values.js";
import { cached } from "../../system/cached.js";
import { sha256 } from "../../system/hash.js";
import type { Doc } from "../../view/doc.js";
import { readFeedback } from "../../view/feedback-log.js";
import type { View } from "../../view/view.js";
import { multiply } from "./bm25.js";
import type { Match } from "./scoreboard.js";
import { topMatches } from "./top-matches.js";

/** The most that each signal can move a score. Together they stay between 0.73 and 1.14, so words still decide. */
const USE_BOOST = 0.1;
const LINK_BOOST = 0.03;
const AGE_PENALTY = 0.1;
const WRONG = 0.9;
const EXPIRED = 0.9;
const HALF_LIFE_DAYS = 90;
/** Counting links costs a look-up for each note, and so small a boost matters only near the top. */
const LINK_WINDOW = 20;

export interface Standing {
  uses: number;
  /** How often its present text has been marked wrong. */
  wrong: number;
}

/** Comments are hashed too, though one tier hides them. So the hash, and feedback that names it, holds at every tier. */
export function contentHash(view: View, doc: Doc): string {
  return sha256(withLineFeeds(view.textWithComments(doc) ?? "")).slice(0, 16);
}

/** What feedback says about each note that has any. */
export function standings(view: View): Map<Doc, Standing> {
  const all = new Map<Doc, Standing>();
  const hashes = new Map<Doc, string>();
  for (const event of readFeedback(view)) {
    const doc = event.kind === "used" || event.kind === "wrong" ? view.doc(event.file) : undefined;
    if (!doc) continue;
    const standing = cached(all, doc, () => ({ uses: 0, wrong: 0 }));
    if (event.kind === "used") standing.uses++;
    if (event.kind !== "wrong") continue;
    if (event.hash === cached(hashes, doc, () => contentHash(view, doc))) standing.wrong++;
  }
  return all;
}

export function isExpired(view: View, doc: Doc): boolean {
  const lastDay = doc.is("expiring") ? parseDay(textProperty(doc.card.frontmatter, "expires")) : null;
  return lastDay !== null && lastDay < localDay(view.brain.host.now());
}

/** Nudges scores by use, age and expiry. Only journal entries and observations age: a decision stands until it is replaced. */
export function applySignals(view: View, matches: Match[], feedback: Map<Doc, Standing>): void {
  const today = localDay(view.brain.host.now());
  for (const match of matches) {
    const { doc } = match;
    const { uses = 0, wrong = 0 } = feedback.get(doc) ?? {};
    if (uses > 0) multiply(match, "used", 1 + USE_BOOST * (uses / (uses + 2)));
    if (wrong > 0) multiply(match, "marked wrong", WRONG);
    if (doc.is("fading")) {
      const halfLives = Math.max(0, today - doc.updated) / DAY / HALF_LIFE_DAYS;
      multiply(match, "age", 1 - AGE_PENALTY * (1 - 0.5 ** halfLives));
    }
    if (isExpired(view, doc)) multiply(match, "expired", EXPIRED);
  }
}

/** Raises the top matches by how many notes link to their name. It never lowers one, so the rest keep their place. */
export function applyLinkSignal(view: View, matches: Match[]): void {
  const counts = new Map<string, number>();
  for (const match of topMatches(matches, LINK_WINDOW)) {
    const name = linkName(match.doc.path);
    const links = cached(counts, name, () => view.withFacet("link", name).length);
    if (links > 0) multiply(match, "links", 1 + LINK_BOOST * (links / (links + 3)));
  }
}
