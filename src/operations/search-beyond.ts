// What a search shows beside the brain's own accepted notes.

import { readProposals } from "../review/proposal-store.js";
import type { UnreviewedHit } from "../review/unreviewed.js";
import { lookUpNote } from "../search/find-note.js";
import { type SearchOptions, searchAll } from "../search/search.js";
import { attempt } from "../system/attempt.js";
import type { View } from "../view/view.js";
import type { Session } from "./session.js";

const MOST_INHERITED = 5;

export interface OtherHits {
  /** Proposals that match. `brain` is set when several were searched. */
  unreviewed: (UnreviewedHit & { brain?: string })[];
  /** Notes of the brains above this one. */
  inherited: { brain: string; file: string; title: string; snippet: string }[];
}

/** They come with the first page alone. */
export async function otherHits(
  session: Session,
  view: View,
  query: string,
  options: SearchOptions & { sources?: boolean },
): Promise<OtherHits> {
  if (options.offset || options.sources) return { unreviewed: [], inherited: [] };
  const parents = await session.parentViews(view);
  return {
    unreviewed: await unreviewedHits(view, query, options),
    inherited: await inheritedHits(parents, query, options),
  };
}

/** With every brain searched, no parent is left to inherit from. */
export async function otherHitsInAll(views: View[], query: string, options: SearchOptions): Promise<OtherHits> {
  const unreviewed: OtherHits["unreviewed"] = [];
  for (const view of options.offset ? [] : views) {
    for (const hit of await unreviewedHits(view, query, options)) unreviewed.push({ brain: view.brain.name, ...hit });
  }
  return { unreviewed, inherited: [] };
}

/** The view in which to read a note: a parent's, if it is the path of an inherited hit and names nothing in this brain. */
export async function viewHolding(session: Session, view: View, wanted: string): Promise<View> {
  const [path = ""] = wanted.split(/(?<=\.md)#/);
  if (view.brain.settings.get("parent") === undefined || attempt(() => !lookUpNote(view, path)) !== true) return view;
  return (await session.parentViews(view)).find((parent) => parent.doc(path)) ?? view;
}

async function unreviewedHits(view: View, query: string, options: SearchOptions): Promise<UnreviewedHit[]> {
  const { proposals } = readProposals(view);
  if (proposals.length === 0) return [];
  return (await import("../review/unreviewed.js")).searchProposals(view, proposals, query, options);
}

async function inheritedHits(parents: View[], query: string, options: SearchOptions): Promise<OtherHits["inherited"]> {
  if (parents.length === 0) return [];
  const { results } = await searchAll(parents, query, { ...options, mode: "keyword", limit: MOST_INHERITED });
  return results.map(({ brain = "", file, title, snippet }) => ({ brain, file, title, snippet }));
}
