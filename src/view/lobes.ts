import { originalOf } from "../brain/conflict-names.js";
import type { BrainFolder } from "../brain/folder.js";
import { byCodeUnit, fileNameOf, foldersAbove, tidyPath } from "../brain/paths.js";
import { isTierFolder, isWithin } from "../brain/tiers.js";
import { linkName } from "../indexer/text/link-names.js";
import { isGlossary } from "../note/glossary.js";
import { kindOf } from "../note/kinds/kinds.js";
import { textProperty } from "../note/properties/values.js";
import { cached } from "../system/cached.js";
import type { Doc } from "./doc.js";
import type { View } from "./view.js";

export const MAP_FILE = "map.md";
export const BRAIN_FILE = "brain.md";

const KLURIS_RESERVED = new Set([MAP_FILE, BRAIN_FILE, "index.md", "glossary.md", "README.md"]);

const neuronsByView = new WeakMap<View, Doc[]>();

export interface LobeSummary {
  name: string;
  /** Counted through every lobe inside it. */
  neurons: number;
  description?: string;
  /** How many of the neurons are YAML files, if any are. */
  yaml_count?: number;
  /** For a tier's folder, the lobes directly inside it. */
  lobes?: LobeSummary[];
}

/** Whether a note is knowledge, rather than a map, a glossary, a conflict copy, an archived note or the brain's README. */
export function isNeuron(view: View, doc: Doc): boolean {
  const { origin } = view.brain;
  if (doc.is("generated") || doc.is("archived") || isGlossary(doc.path) || originalOf(doc.path)) return false;
  if (origin === "kluris") return !KLURIS_RESERVED.has(fileNameOf(doc.path));
  return origin !== "brainvault" || (doc.path !== "README.md" && !isTemplate(view.brain, doc.path));
}

/** Whether maps list this kind of note. The first release would take an entry for any other kind for a person's text. */
export function isMapped(path: string): boolean {
  return kindOf(path) === "markdown" || kindOf(path) === "yaml";
}

/** Whether a path lies in the folder of the brain's own templates, which is the same on every machine. */
export function isTemplate({ settings }: BrainFolder, path: string): boolean {
  return isWithin(path.toLowerCase(), tidyPath(settings.get("templates")).toLowerCase());
}

/** What the shell can complete: notes by path and by name, and lobes with and without their tier. */
export function namesIn(view: View): { notes: string[]; lobes: string[] } {
  const folders = [...new Set(view.docs.flatMap(({ path }) => foldersAbove(path)))];
  return {
    notes: view.notes.flatMap(({ path }) => [path, linkName(path)]),
    lobes: folders.flatMap((folder) => [folder, folder.replace(/^internal\//, "")]),
  };
}

export function neuronsOf(view: View): Doc[] {
  return cached(neuronsByView, view.original, () => view.docs.filter((doc) => isNeuron(view, doc))).slice();
}

export interface LobeTree {
  /** Its path. */
  name: string;
  neurons: number;
  lobes: LobeTree[];
}

/** Every folder that holds a note or a map, each with the neurons in and below it. */
export function lobeTree(view: View): LobeTree[] {
  const top: LobeTree = { name: "", neurons: 0, lobes: [] };
  const byName = new Map<string, LobeTree>();
  for (const doc of view.docs.toSorted((a, b) => byCodeUnit(a.path, b.path))) {
    const neurons = Number(isNeuron(view, doc));
    foldersAbove(doc.path).reduce((parent, name) => {
      if (!byName.has(name)) parent.lobes.push(cached(byName, name, () => ({ name, neurons: 0, lobes: [] })));
      const lobe = byName.get(name) as LobeTree;
      lobe.neurons += neurons;
      return lobe;
    }, top);
  }
  return top.lobes;
}

/** The folders at the top of the brain that hold notes. */
export function topLobes(view: View): LobeSummary[] {
  const lobes = new Map<string, LobeSummary>();
  const neurons = neuronsOf(view);
  const count = (name: string, doc: Doc, isCounted: boolean): void => {
    const lobe = lobes.get(name) ?? { name, neurons: 0 };
    lobes.set(name, lobe);
    if (isCounted) lobe.neurons++;
    if (kindOf(doc.path) === "yaml") lobe.yaml_count = (lobe.yaml_count ?? 0) + 1;
    const isLobeMap = doc.is("generated") && doc.path === `${name}/${MAP_FILE}`;
    const description = isLobeMap && textProperty(doc.card.frontmatter, "description");
    if (description && description !== "(empty)") lobe.description = description;
  };
  // The neurons are in the order of the docs.
  let next = 0;
  view.docs.forEach((doc) => {
    const isCounted = doc === neurons[next];
    if (isCounted) next++;
    const topEnd = doc.path.indexOf("/");
    if (topEnd < 0) return;
    const top = doc.path.slice(0, topEnd);
    const innerEnd = isTierFolder(view.brain, top) ? doc.path.indexOf("/", topEnd + 1) : -1;
    count(top, doc, isCounted);
    if (innerEnd > 0) count(doc.path.slice(0, innerEnd), doc, isCounted);
  });
  const sorted = [...lobes.values()].sort((a, b) => byCodeUnit(a.name, b.name));
  for (const lobe of sorted) {
    const parent = lobes.get(foldersAbove(lobe.name)[0] ?? "");
    if (parent) parent.lobes = [...(parent.lobes ?? []), lobe];
  }
  return sorted.filter(({ name }) => !name.includes("/"));
}
