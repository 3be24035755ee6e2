import type { Doc } from "../../view/doc.js";
import { linksTo } from "../../view/link-map.js";
import { unsearchedTest } from "../../view/unsearched.js";
import type { View } from "../../view/view.js";
import { type Filters, filterTests } from "../filters.js";
import { findNote } from "../find-note.js";
import { parseCondition } from "../where/condition.js";
import { noteValue } from "../where/values.js";

export interface Selection extends Filters {
  linksTo?: string;
  /** Also what search passes over: archived notes, templates and excluded folders. */
  all?: boolean;
}

export interface Selected {
  docs: Doc[];
  /** How many more would be there with `all`. */
  left_out: number;
  warnings: string[];
}

/** The notes that pass the filters, in the order of the index. Generated maps are never among them. */
export async function select(view: View, selection: Selection, candidates = view.notes): Promise<Selected> {
  const warnings: string[] = [];
  const tests = await filterTests(view, selection, (warning) => warnings.push(warning));
  if (selection.linksTo !== undefined) {
    const { path } = await findNote(view, selection.linksTo);
    const linking = new Set(linksTo(view, path).map(({ from }) => from));
    tests.unshift((doc) => linking.has(doc));
  }
  const passing = tests.length === 0 ? candidates : candidates.filter((doc) => tests.every((test) => test(doc)));
  const isUnsearched = unsearchedTest(view.brain, selection.lobe);
  const isShown = (doc: Doc): boolean => (selection.archived || !doc.is("archived")) && !isUnsearched(doc.path);
  const docs = selection.all ? passing : passing.filter(isShown);
  if (passing.length === 0) warnings.push(...likelySlips(view, selection));
  return { docs, left_out: passing.length - docs.length, warnings };
}

function likelySlips({ notes }: View, { where = [] }: Selection): string[] {
  const keys = [where].flat().map((written) => parseCondition(written).key);
  const unknown = keys.filter((key) => notes.every((doc) => noteValue(doc, key) === undefined));
  return unknown.map((key) => `No note has "${key}".`);
}
