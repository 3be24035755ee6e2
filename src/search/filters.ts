import { tidyPath } from "../brain/paths.js";
import { projectPath } from "../brain/project.js";
import { isInLobe } from "../brain/tiers.js";
import { facetTerm } from "../indexer/text/terms.js";
import { requireDay } from "../note/dates.js";
import type { Doc } from "../view/doc.js";
import { loadDates } from "../view/note-dates.js";
import type { View } from "../view/view.js";
import { describes } from "./described-files.js";
import { notesWithPhrase } from "./phrases.js";
import { parseQuery } from "./query.js";

export interface Filters {
  /** Only notes in this folder. Its tier may be left off: `projects` also means `internal/projects`. */
  lobe?: string;
  /** Only notes with all of these tags. `a` also means `a/b`. */
  tag?: string | string[];
  /** Only notes whose properties pass all of these, such as `status=done`, `rating>5` or `owner is missing`. */
  where?: string | string[];
  /** Only notes that have none of these words or phrases. */
  without?: string | string[];
  since?: string;
  file?: string;
  /** Only archived notes, which are otherwise left out. */
  archived?: boolean;
}

export type Test = (doc: Doc) => boolean;

/** The tests that a note must pass, cheapest first. */
export async function filterTests(view: View, filters: Filters, warn: (message: string) => void): Promise<Test[]> {
  const { lobe, tag = [], where = [], without = [], since, file, archived } = filters;
  const tests: Test[] = [];
  if (lobe) {
    const folder = tidyPath(lobe);
    tests.push((doc) => isInLobe(view.brain, doc.path, folder));
  }
  if (archived) tests.push((doc) => doc.is("archived"));
  if (file) {
    const path = view.scope.isGuest ? tidyPath(file) : projectPath(view.brain.host, file);
    tests.push((doc) => describes(doc, path));
  }
  if (since !== undefined) {
    const day = requireDay(since, view.brain.host.now(), "past", "usage");
    const dates = await loadDates(view);
    tests.push((doc) => dates.updated(doc) >= day);
  }
  for (const words of [without].flat().map(parseQuery)) {
    const unwanted = new Set(notesWithPhrase(view, words));
    tests.push((doc) => !unwanted.has(doc));
  }
  for (const name of [tag].flat()) tests.push(tagTest(view, name));
  for (const condition of [where].flat())
    tests.push((await import("./where/where.js")).whereTest(view, condition, warn));
  return tests;
}

/** `a,b` means both tags, unless a note has a tag with that very name. */
export function tagTest(view: View, name: string): Test {
  const exact = facetTerm("tag", name.trim().replace(/^#/, ""));
  const tagged = new Set(view.docsIn([...view.postings(exact), ...view.postings(`${exact.slice(0, -1)}/`)]));
  const parts = tagged.size === 0 && name.includes(",") ? (name.match(/[^,\s][^,]*/g) ?? []) : [];
  const tests = parts.map((part) => tagTest(view, part));
  return (doc) => (tests.length > 0 ? tests.every((test) => test(doc)) : tagged.has(doc));
}
