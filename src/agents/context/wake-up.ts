import { workingPlace } from "../../brain/project.js";
import { requireCount } from "../../errors.js";
import { type JournalEntry, journalEntries } from "../../memory/journal-entries.js";
import { projectLobe } from "../../memory/project-lobe.js";
import { formatDay } from "../../note/dates.js";
import { readGlossary } from "../../note/glossary.js";
import { kindOf } from "../../note/kinds/kinds.js";
import { clip } from "../../note/markdown/plain-text.js";
import { type Pending, pendingIn } from "../../review/proposal-store.js";
import { rulesForStart } from "../../rules/compose.js";
import { ruleSources, rulesInForce } from "../../rules/in-force.js";
import { type TrustState, waitingIn } from "../../rules/trust/differences.js";
import { changedSinceVerified } from "../../search/described-files.js";
import type { ListedTask } from "../../search/list/tasks.js";
import { attempt } from "../../system/attempt.js";
import { type DeprecationWarning, deprecatedNotes, deprecationWarnings } from "../../upkeep/deprecation.js";
import { type Conflict, conflictsIn } from "../../view/conflicts.js";
import type { Doc } from "../../view/doc.js";
import { byPath } from "../../view/link-map.js";
import { BRAIN_FILE, type LobeSummary, neuronsOf, topLobes } from "../../view/lobes.js";
import { loadDates } from "../../view/note-dates.js";
import { replacementLink } from "../../view/synapse.js";
import { unsearchedTest } from "../../view/unsearched.js";
import type { View } from "../../view/view.js";
import {
  bodyOf,
  contextNotes,
  notesInLobe,
  openTasks,
  type ProjectNote,
  pinnedNotes,
  type QuotedNote,
  quotedNotes,
} from "./briefing.js";
import { fitLists, jsonLength, shortenText } from "./budget.js";
import { profileIn } from "./profile.js";
import { notesToStartFrom } from "./start-here.js";

const DEFAULT_BUDGET = 16_000;
const RECENT_COUNT = 5;
const JOURNAL_COUNT = 10;
const BRAIN_MD_LENGTH = 4000;
const DESCRIPTION_LENGTH = 300;
const DEFINITION_LENGTH = 400;
/** These appear only if the brain has any, so that a small budget is not spent on empty lists. */
const OPTIONAL_LISTS = ["untrusted", "rules", "context", "outdated", "project_notes", "journal"] as const;

export interface WakeUpOptions {
  /** The most characters that the whole JSON document may have, with its line break. The default is 16,000. */
  budget?: number;
}

export interface WakeUpResult {
  ok: true;
  name: string;
  path: string;
  description: string;
  brain_md: string;
  lobes: LobeSummary[];
  total_neurons: number;
  total_yaml_neurons: number;
  /** Notes that two machines changed in ways that could not be merged. */
  conflicts: Conflict[];
  /** The rules that this machine's owner has trusted for this project, and what waits for their trust. */
  rules?: { file: string; text: string }[];
  untrusted?: { file: string; state: TrustState }[];
  /** Pinned notes and guardrails, with those of parent brains. */
  pinned: QuotedNote[];
  /** The proposals that wait for review. Like the next three, it is missing only from the very smallest budgets. */
  pending?: Pending;
  /** The user's share card, or with the vault tier in view their profile. */
  profile?: QuotedNote | null;
  /** The few notes that lead to the most. */
  start_here?: ProjectNote[];
  /** The open tasks in the project's lobe. */
  tasks?: Omit<ListedTask, "done">[];
  /** The notes of the config's context groups. */
  context?: QuotedNote[];
  /** The lobe about the present project, and its notes. */
  project_lobe?: string;
  project_notes?: ProjectNote[];
  /** Notes that describe files of the present project which have changed since. */
  outdated?: { file: string; changed_files: string[] }[];
  journal?: JournalEntry[];
  recent: { path: string; updated: string }[];
  glossary: { term: string; definition: string }[];
  deprecated: { file: string; replaced_by: string | null }[];
  deprecation_count: number;
  deprecation: DeprecationWarning[];
  truncated: boolean;
  /** For each key that lost anything to the budget, how many of its entries were dropped or shortened. */
  cut: Record<string, number>;
}

/** How a hook's wake-up differs. A hook gives the rules apart, since they are orders and all the rest is quoted. */
interface ForHook {
  mayRunGit?: boolean;
  profile?: QuotedNote;
  hasRules?: boolean;
}

/** What an agent should know before it starts, within a budget. The lists are in the order in which they get spare room. */
export async function wakeUp(
  view: View,
  parents: View[],
  options: WakeUpOptions = {},
  { mayRunGit = true, profile = profileIn(view), hasRules = true }: ForHook = {},
): Promise<WakeUpResult> {
  const { brain } = view;
  const neurons = neuronsOf(view);
  const dates = await loadDates(view, mayRunGit);
  const warnings = deprecationWarnings(view);
  const overview = view.docs.filter(({ path }) => path === BRAIN_FILE).map((doc) => bodyOf(view, doc));
  const lobe = projectLobe(view);
  const current = neurons.filter((doc) => doc.is("describesFiles") && !doc.is("deprecated")).sort(byPath);
  const changed = await changedSinceVerified(view, current);
  const outdated = [...changed].map(([doc, files]) => ({ file: doc.path, changed_files: files.slice(0, 5) }));
  const journal = journalEntries(view, 0, JOURNAL_COUNT);
  const deprecated = deprecatedNotes(view).map((doc) => ({
    file: doc.path,
    replaced_by: replacementLink(view, doc)?.to ?? null,
  }));
  // Kluris lists only the neurons that have a date.
  const isUnsearched = unsearchedTest(brain);
  const mayBeRecent = neurons.filter(
    (doc) => (brain.origin !== "kluris" || doc.is("dated")) && !isUnsearched(doc.path),
  );
  const claims = {
    conflicts: { items: conflictsIn(view), share: 0.03 },
    untrusted: { items: attempt(() => waitingIn(view).map(({ file, state }) => ({ file, state }))) ?? [], share: 0.02 },
    rules: { items: hasRules ? (attempt(() => rulesHere(view)) ?? []) : [], share: 0.1 },
    pinned: quotedNotes(pinnedNotes(view, parents), 0.23),
    profile: quotedNotes(profile ? [{ ...profile, text: clip(profile.text, BRAIN_MD_LENGTH) }] : [], 0.06),
    start_here: { items: notesToStartFrom(view, neurons, lobe), share: 0.05 },
    context: quotedNotes(contextNotes(view), 0.06),
    outdated: { items: outdated, share: 0.04 },
    project_notes: { items: lobe ? notesInLobe(view, lobe, dates) : [], share: 0.06 },
    tasks: { items: lobe ? openTasks(view, lobe) : [], share: 0.04 },
    journal: { items: journal.map((entry) => ({ ...entry, text: clip(entry.text, DEFINITION_LENGTH) })), share: 0.05 },
    lobes: { items: topLobes(view), share: 0.06, shorten: withoutDetail },
    recent: { items: mostRecent(mayBeRecent, (doc) => dates.changed(doc)), share: 0.05 },
    deprecated: { items: deprecated, share: 0.04 },
    glossary: { items: glossaryOf(view), share: 0.05 },
    brain_md: { items: overview.map((text) => clip(text, BRAIN_MD_LENGTH)), share: 0.04, shorten: shortenText },
    deprecation: { items: warnings, share: 0.02 },
  };
  // The answer with every list empty. What the budget has beyond its length is the room for the lists.
  const { profile: _, start_here: __, tasks: ___, ...coreClaims } = claims;
  const core: WakeUpResult = {
    ok: true,
    name: brain.name,
    path: brain.root,
    description: clip(brain.description, DESCRIPTION_LENGTH),
    brain_md: "",
    lobes: [],
    total_neurons: neurons.length,
    total_yaml_neurons: neurons.filter(({ path }) => kindOf(path) === "yaml").length,
    conflicts: [],
    pinned: [],
    ...(lobe && { project_lobe: lobe }),
    ...Object.fromEntries(OPTIONAL_LISTS.filter((name) => claims[name].items.length > 0).map((name) => [name, []])),
    recent: [],
    glossary: [],
    deprecated: [],
    deprecation_count: warnings.length,
    deprecation: [],
    truncated: false,
    cut: counts(coreClaims, sizeOf),
  };

  const budget = requireCount("budget", options.budget ?? DEFAULT_BUDGET, jsonLength(core) + 1);
  const full = {
    ...core,
    pending: pendingIn(view),
    profile: null,
    start_here: [],
    tasks: [],
    cut: counts(claims, sizeOf),
  };
  const frame = jsonLength(full) < budget ? full : core;
  const fitted = fitLists(claims, budget - jsonLength(frame) - 1);
  if (overview.some((text) => text.length > BRAIN_MD_LENGTH)) fitted.brain_md.cut = 1;
  const included = Object.entries(fitted).filter(([name]) => name in frame);
  const cut = counts(Object.fromEntries(included), (list) => list.cut);
  return {
    ...frame,
    ...Object.fromEntries(included.map(([name, { items }]) => [name, items])),
    ...(frame === full && { profile: fitted.profile.items[0] ?? null }),
    brain_md: fitted.brain_md.items[0] ?? "",
    truncated: Object.keys(cut).length > 0,
    cut,
  };
}

/** They are for the user's own agent, and not for a reader with a token or a narrower view. */
function rulesHere({ brain, scope, isWhole }: View): { file: string; text: string }[] {
  if (!isWhole || scope.isGuest) return [];
  const rules = rulesInForce(brain.host, ruleSources(brain.host, brain.root));
  return rulesForStart(rules, workingPlace(brain.host)).map((rule) => ({ file: rule.file, text: rule.text }));
}

function sizeOf({ items }: { items: unknown[] }): number {
  return items.length;
}

function counts<T>(lists: Record<string, T>, count: (list: T) => number): Record<string, number> {
  const counted = Object.entries(lists).map(([name, list]) => [name, count(list)] as const);
  return Object.fromEntries(counted.filter(([, number]) => number > 0));
}

function withoutDetail({ name, neurons, lobes = [] }: LobeSummary, room: number): LobeSummary | null {
  const left = room - jsonLength({ name, neurons, lobes: [] });
  if (left < 0) return null;
  const items = lobes.map((lobe) => ({ name: lobe.name, neurons: lobe.neurons }));
  return { name, neurons, lobes: fitLists({ inner: { items, share: 1 } }, left).inner.items };
}

function mostRecent(neurons: Doc[], dayOf: (doc: Doc) => number): WakeUpResult["recent"] {
  // Sorting bare numbers is quick, and spares the full sort all but the few newest notes.
  const days = new Float64Array(neurons.map(dayOf));
  const cutoff = days.toSorted().at(-RECENT_COUNT) ?? -Infinity;
  const newest: { doc: Doc; day: number }[] = [];
  days.forEach((day, i) => {
    if (day >= cutoff) newest.push({ doc: neurons[i] as Doc, day });
  });
  newest.sort((a, b) => b.day - a.day || b.doc.modified - a.doc.modified || byPath(a.doc, b.doc));
  return newest.slice(0, RECENT_COUNT).map(({ doc, day }) => ({ path: doc.path, updated: formatDay(day) }));
}

function glossaryOf(view: View): WakeUpResult["glossary"] {
  const glossaries = view.docs.filter((doc) => doc.is("glossary")).sort(byPath);
  const entries = glossaries.flatMap((doc) => readGlossary(bodyOf(view, doc), 0));
  return entries.map(({ term, definition }) => ({ term, definition: clip(definition, DEFINITION_LENGTH) }));
}
