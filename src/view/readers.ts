// Who can read a note. `vault/me/` has fewer readers than the rest of its tier, so it counts as a tier above that.

import { isAbove, isOwn, isPrivate, type TierLayout, tierOf } from "../brain/tiers.js";
import { cached } from "../system/cached.js";
import type { Doc } from "./doc.js";
import type { Resolver } from "./resolver.js";
import { linksFrom, type Synapse } from "./synapse.js";
import type { View } from "./view.js";

/** Who can read a note of the vault tier: its owner alone, or everyone who has a key to the brain. */
export type Readers = "you" | "key holders";

const teamResolvers = new WeakMap<View, Resolver>();

/** Undefined for a note that is not private. */
export function readersOf(layout: TierLayout, path: string): Readers | undefined {
  if (!isPrivate(layout, path)) return undefined;
  return isOwn(layout, path) ? "you" : "key holders";
}

/** Whether some reader of `from` has no key to `to`. */
export function isSecretFrom(layout: TierLayout, from: string, to: string): boolean {
  if (isOwn(layout, to)) return !isOwn(layout, from);
  return isPrivate(layout, to) && !isPrivate(layout, from);
}

/** Whether a note may be given a link to another without telling a wider circle of readers about it. */
export function mayName(layout: TierLayout, from: string, to: string): boolean {
  return !isAbove(tierOf(layout, to), tierOf(layout, from)) && !isSecretFrom(layout, from, to);
}

/** Resolves links among the files that teammates have too. */
export function teamResolver(view: View): Resolver {
  if (view.scope.tier !== "vault") return view.resolver;
  const isTheTeams = (file: string): boolean => !isOwn(view.brain, file);
  return cached(teamResolvers, view.original, () => view.resolver.among(view.files.filter(isTheTeams)));
}

/** A note's links, leading where they do on every machine that has the note. */
export function linksForReaders(view: View, from: Doc): Synapse[] {
  const resolver = isOwn(view.brain, from.path) ? view.resolver : teamResolver(view);
  return linksFrom({ resolver }, from);
}
