import { byCodeUnit } from "../../brain/paths.js";
import { facetTerm } from "../../indexer/text/terms.js";
import { groupBy } from "../../system/cached.js";
import type { Doc } from "../../view/doc.js";
import { byPath } from "../../view/link-map.js";
import type { View } from "../../view/view.js";
import { type Selection, select } from "./select.js";

export interface TagsResult {
  ok: true;
  total: number;
  /** The commonest first, with the number of notes that have that very tag. */
  tags: { tag: string; count: number }[];
  left_out: number;
  warnings: string[];
}

/** The counts come from the postings. Only one note is read for each tag, to learn how it is spelt. */
export async function tags(view: View, options: Selection & { limit?: number }): Promise<TagsResult> {
  const lists = view.postings(facetTerm("tag", "").charAt(0));
  const { docs, ...rest } = await select(view, options, [...new Set(view.docsIn(lists))]);
  const selected = new Set(docs);
  const counted = [...groupBy(lists, ({ term }) => [term])].flatMap(([term, ofTag]) => {
    const tagged = view.docsIn(ofTag).filter((doc) => selected.has(doc));
    if (tagged.length === 0) return [];
    const first = tagged.reduce((a: Doc, b: Doc) => (byPath(a, b) <= 0 ? a : b));
    return {
      tag: first.card.tags.find((tag) => facetTerm("tag", tag) === term) ?? term.slice(1, -1),
      count: tagged.length,
    };
  });
  counted.sort((a, b) => b.count - a.count || byCodeUnit(a.tag, b.tag));
  return { ok: true, total: counted.length, tags: counted.slice(0, options.limit), ...rest };
}
