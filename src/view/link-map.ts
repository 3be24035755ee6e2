import { byCodeUnit } from "../brain/paths.js";
import { namesOfFile } from "../indexer/text/link-names.js";
import { cached } from "../system/cached.js";
import type { Doc } from "./doc.js";
import { linksFrom, replacementLink, type Synapse } from "./synapse.js";
import type { View } from "./view.js";

export function byPath(a: Doc, b: Doc): number {
  return byCodeUnit(a.path, b.path);
}

const linksByView = new WeakMap<View, Synapse[]>();

/** Every link in every note, by path and line. */
export function allLinks(view: View): Synapse[] {
  return cached(linksByView, view.original, () => view.notes.sort(byPath).flatMap((doc) => linksFrom(view, doc)));
}

/** The links that lead to a file from other notes, by path and line. Generated maps do not count. */
export function linksTo(view: View, path: string): Synapse[] {
  const candidates = mayLinkTo(view, path).filter((doc) => doc.path !== path);
  return candidates.sort(byPath).flatMap((doc) => linksFrom(view, doc).filter(({ to }) => to === path));
}

/** The notes with a link that has one of this file's names. `card` is that of the note, if it is yet to move there. */
export function mayLinkTo(view: View, path: string, card = view.doc(path)?.card): Doc[] {
  return [...new Set(namesOfFile(path, view.brain.dialect, card).flatMap((name) => view.withFacet("link", name)))];
}

/** The notes that replace a deprecated one, in turn: its replacement, that note's replacement, and so on. */
export function replacementsOf(view: View, doc: Doc): Doc[] {
  const chain: Doc[] = [];
  const next = (from: Doc): Doc | undefined => view.doc(replacementLink(view, from)?.to ?? null);
  for (let at = next(doc); at && !chain.includes(at); at = next(at)) chain.push(at);
  return chain;
}
