import { matchesPath } from "../../brain/glob.js";
import { isInLobe, isWithin } from "../../brain/tiers.js";
import { withLineFeeds } from "../../note/decode.js";
import { withoutMarkLines } from "../../note/generated.js";
import { clip } from "../../note/markdown/plain-text.js";
import { isOnlyAnOrder } from "../../rules/read/kind.js";
import { type ListedTask, tasksIn } from "../../search/list/tasks.js";
import { isExpired } from "../../search/ranking/signals.js";
import type { Doc } from "../../view/doc.js";
import { byPath } from "../../view/link-map.js";
import { isNeuron } from "../../view/lobes.js";
import type { NoteDates } from "../../view/note-dates.js";
import { holdsHereTest } from "../../view/projects.js";
import type { View } from "../../view/view.js";
import { type Claim, jsonLength, shortenText } from "./budget.js";

export interface QuotedNote {
  file: string;
  title: string;
  text: string;
  /** Set if it comes from a parent brain. */
  brain?: string;
  /** The context group that lists it. */
  group?: string;
}

export interface ProjectNote {
  file: string;
  title: string;
  description: string;
}

/** Even a large budget has no room for more notes than this, so the text of later ones is not read from disk. */
const MAX_QUOTED = 200;
const TASK_LENGTH = 200;

export function isCurrent(view: View, doc: Doc): boolean {
  return !doc.is("deprecated") && !doc.is("archived") && !isExpired(view, doc);
}

/** The pinned notes and guardrails that hold in this project, the brain's own before those of its parents. */
export function pinnedNotes(view: View, parents: View[]): QuotedNote[] {
  return [view, ...parents].flatMap((source) => {
    const pinned = source.docs.filter((doc) => doc.is("pinned") && isCurrent(source, doc));
    const docs = pinned.filter(holdsHereTest(source)).sort(byPath);
    return docs.map((doc, i) => ({ ...quote(source, doc, i), ...(source !== view && { brain: source.brain.name }) }));
  });
}

/** The notes of the groups under `context` in the config, in their order there. An entry is a note, a lobe, a pattern or a `#tag`. */
export function contextNotes(view: View): QuotedNote[] {
  const groupOf = new Map<Doc, string>();
  for (const [group, entries] of view.brain.settings.get("context")) {
    const docs = entries.flatMap((entry) => notesNamedBy(view, entry).sort(byPath));
    for (const doc of docs) if (!groupOf.has(doc) && !doc.is("pinned") && isCurrent(view, doc)) groupOf.set(doc, group);
  }
  return [...groupOf].map(([doc, group], i) => ({ group, ...quote(view, doc, i + 1) }));
}

function notesNamedBy(view: View, entry: string): Doc[] {
  if (entry.startsWith("#")) return [...view.withFacet("tag", entry.slice(1))];
  const forms = [entry, `${entry}.md`];
  return view.notes.filter(({ path }) =>
    forms.some((form) => matchesPath(form, path) || isInLobe(view.brain, path, form)),
  );
}

export function notesInLobe(view: View, lobe: string, dates: NoteDates): ProjectNote[] {
  const docs = view.docs.filter(
    (doc) => isWithin(doc.path, lobe) && isNeuron(view, doc) && isCurrent(view, doc) && !isOnlyAnOrder(doc),
  );
  return docs
    .sort((a, b) => dates.updated(b) - dates.updated(a) || byPath(a, b))
    .map(({ path, card }) => ({ file: path, title: card.title, description: card.description }));
}

/** A rule's or a skill's checklist is something to follow each time, and no work that is left. */
export function openTasks(view: View, lobe: string): Omit<ListedTask, "done">[] {
  const docs = view.docs.filter((doc) => doc.is("hasTasks") && isWithin(doc.path, lobe) && isNeuron(view, doc));
  const open = docs
    .filter((doc) => isCurrent(view, doc) && !isOnlyAnOrder(doc))
    .sort(byPath)
    .flatMap(tasksIn);
  return open.flatMap(({ done, text, ...place }) => (done ? [] : { ...place, text: clip(text, TASK_LENGTH) }));
}

function quote(view: View, doc: Doc, rank: number): QuotedNote {
  return { file: doc.path, title: doc.card.title, text: rank < MAX_QUOTED ? bodyOf(view, doc) : "…" };
}

export function bodyOf(view: View, doc: Doc): string {
  return withoutMarkLines(withLineFeeds(view.body(doc))).trim();
}

export function quotedNotes(items: QuotedNote[], share: number): Claim<QuotedNote> {
  const shorten = (note: QuotedNote, room: number): QuotedNote | null => {
    // The 2 are the text's quotation marks, which both lengths include.
    const text = shortenText(note.text, room - jsonLength({ ...note, text: "" }) + 2);
    return text === null ? null : { ...note, text };
  };
  return { items, share, shorten };
}
