import { byCodeUnit } from "../../brain/paths.js";
import { formatDay } from "../../note/dates.js";
import { texts, type Value } from "../../note/properties/values.js";
import { cached } from "../../system/cached.js";
import type { Doc } from "../../view/doc.js";
import { byPath } from "../../view/link-map.js";
import { loadDates } from "../../view/note-dates.js";
import type { View } from "../../view/view.js";
import { byTypedValue, comparable, noteValue, typed, withoutBrackets } from "../where/values.js";
import { type Selection, select } from "./select.js";

export interface LsOptions extends Selection {
  /** A property; with `-` before it, from the highest down. */
  sort?: string;
  fields?: string[];
  countBy?: string;
  limit?: number;
  offset?: number;
}

export interface LsResult {
  ok: true;
  /** How many notes pass, before `limit` and `offset`. */
  total: number;
  /** Each has the fields that were asked for, null where it lacks one. Empty with `countBy`. */
  notes: ({ file: string; title: string } & Record<string, Value>)[];
  /** The commonest first. A note counts once for each item of a list, and under null if it has none. */
  counts?: { value: Value; count: number }[];
  left_out: number;
  next_offset: number | null;
  warnings: string[];
}

type Read = (doc: Doc, key: string) => Value;

export async function ls(view: View, options: LsOptions): Promise<LsResult> {
  const { sort, countBy, limit = Infinity, offset = 0 } = options;
  const fields = options.fields?.filter((key) => key !== "file" && key !== "title") ?? [];
  const { docs, ...rest } = await select(view, options);
  const keys = [sort?.replace(/^-/, ""), countBy, ...fields].filter((key) => key !== undefined);
  const dates = keys.includes("updated") ? await loadDates(view) : undefined;
  const read: Read = (doc, key) =>
    noteValue(doc, key) ?? (dates && key === "updated" ? formatDay(dates.updated(doc)) : null);
  for (const key of new Set(keys))
    if (docs.length > 0 && docs.every((doc) => read(doc, key) === null))
      rest.warnings.push(`None of these notes has "${key}".`);

  const result = { ok: true as const, total: docs.length, notes: [], ...rest };
  const nextOffset = (count: number): number | null => (offset + limit < count ? offset + limit : null);
  if (countBy !== undefined) {
    const counts = countsOf(docs, (doc) => read(doc, countBy));
    return { ...result, counts: counts.slice(offset, offset + limit), next_offset: nextOffset(counts.length) };
  }
  const page = sorted(docs, sort, read).slice(offset, offset + limit);
  const notes = page.map((doc) => ({
    file: doc.path,
    title: doc.card.title,
    ...Object.fromEntries(fields.map((key) => [key, read(doc, key)])),
  }));
  return { ...result, notes, next_offset: nextOffset(docs.length) };
}

/** A list sorts by its first item. Notes without the property come last, in either direction. */
function sorted(docs: Doc[], sort: string | undefined, read: Read): Doc[] {
  const byName = docs.toSorted(byPath);
  if (sort === undefined) return byName;
  const direction = sort.startsWith("-") ? -1 : 1;
  const keyed = byName.map((doc) => ({ doc, value: texts(read(doc, sort.replace(/^-/, ""))).map(typed)[0] }));
  keyed.sort(({ value: a }, { value: b }) => (a && b ? direction * byTypedValue(a, b) : Number(!a) - Number(!b)));
  return keyed.map(({ doc }) => doc);
}

function countsOf(docs: Doc[], read: (doc: Doc) => Value): NonNullable<LsResult["counts"]> {
  const counts = new Map<string | null, { value: Value; count: number }>();
  for (const doc of docs.toSorted(byPath)) {
    const value = read(doc);
    const items = new Map(
      texts(value).map((text) => [
        comparable(text),
        typeof value === "object" || typeof value === "string" ? withoutBrackets(text) : value,
      ]),
    );
    for (const [key, shown] of items.size > 0 ? items : [[null, null]])
      cached(counts, key, () => ({ value: shown, count: 0 })).count++;
  }
  return [...counts.values()].sort((a, b) => b.count - a.count || byCodeUnit(String(a.value), String(b.value)));
}
