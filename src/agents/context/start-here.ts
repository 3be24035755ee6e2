import { isWithin } from "../../brain/tiers.js";
import { linkName } from "../../indexer/text/link-names.js";
import { isOnlyAnOrder } from "../../rules/read/kind.js";
import { standings } from "../../search/ranking/signals.js";
import { topMatches } from "../../search/ranking/top-matches.js";
import { cached } from "../../system/cached.js";
import type { Doc } from "../../view/doc.js";
import { byPath } from "../../view/link-map.js";
import { holdsHereTest } from "../../view/projects.js";
import { unsearchedTest } from "../../view/unsearched.js";
import type { View } from "../../view/view.js";
import { isCurrent, type ProjectNote } from "./briefing.js";

const COUNT = 3;
/** Counting links costs a look-up for each note. */
const MOST_CANDIDATES = 100;
/** What one report that a note helped is worth, in links. */
const USE = 3;
const OVERVIEW = /(?:^|\/)(?:readme|overview|start-here|index)\.md$/i;

/** The notes that most others lead to or that have helped most, those of the project first. */
export function notesToStartFrom(view: View, neurons: Doc[], lobe: string | null): ProjectNote[] {
  const feedback = standings(view);
  const usesOf = (doc: Doc): number => feedback.get(doc)?.uses ?? 0;
  const isInProject = (doc: Doc): boolean => lobe !== null && isWithin(doc.path, lobe);
  const holdsHere = holdsHereTest(view);
  const isUnsearched = unsearchedTest(view.brain);
  // Pinned notes are in the wake-up already.
  const isEligible = (doc: Doc): boolean =>
    isCurrent(view, doc) &&
    !doc.is("pinned") &&
    !doc.is("journal") &&
    !isOnlyAnOrder(doc) &&
    holdsHere(doc) &&
    !isUnsearched(doc.path);

  // In a large brain, a hub is looked for among the notes near the top, and of those the long ones.
  const promiseOf = (doc: Doc): number =>
    (isInProject(doc) ? 1000 : 0) + (usesOf(doc) > 0 ? 100 : 0) + 50 - depthOf(doc) + 1 / (1 + 1000 / (doc.size + 1));
  const candidates = topMatches(
    neurons.map((doc) => ({ doc, score: promiseOf(doc), fields: 0, contributions: [] })),
    MOST_CANDIDATES,
  );
  const linkCounts = new Map<string, number>();
  const linksTo = (name: string): number =>
    cached(linkCounts, name, () => view.withFacet("link", name).filter((from) => !from.is("generated")).length);
  const worthOf = (doc: Doc): number => {
    // Links are filed under the last name of their target, so those to an `index.md` could lead to any of them.
    const links = OVERVIEW.test(doc.path) ? 2 : linksTo(linkName(doc.path));
    return links + USE * usesOf(doc) + (isInProject(doc) ? 1000 : 0);
  };
  const rated = candidates.filter(({ doc }) => isEligible(doc)).map(({ doc }) => ({ doc, worth: worthOf(doc) }));
  rated.sort((a, b) => b.worth - a.worth || depthOf(a.doc) - depthOf(b.doc) || byPath(a.doc, b.doc));
  const best = rated.filter(({ worth }) => worth > 0).slice(0, COUNT);
  return best.map(({ doc: { path, card } }) => ({ file: path, title: card.title, description: card.description }));
}

function depthOf({ path }: Doc): number {
  let depth = 0;
  for (let at = path.indexOf("/"); at >= 0; at = path.indexOf("/", at + 1)) depth++;
  return depth;
}
