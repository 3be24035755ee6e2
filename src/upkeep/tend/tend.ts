import { byCodeUnit } from "../../brain/paths.js";
import { isOwn } from "../../brain/tiers.js";
import { type ChangeOptions, change, tierFor, type Workspace } from "../../edit/change.js";
import { DAY } from "../../note/dates.js";
import { planLogging } from "../../review/feedback.js";
import { requireNoSecret } from "../../review/propose.js";
import { findNote } from "../../search/find-note.js";
import { contentHash } from "../../search/ranking/signals.js";
import { markMined } from "../../sources/store.js";
import { type FeedbackEvent, readFeedback } from "../../view/feedback-log.js";
import type { View } from "../../view/view.js";
import type { TendItem } from "./item.js";
import { findUnmined } from "./sources.js";
import { findChallenges, findGaps, findStale, findUnused, gapKey } from "./worklists.js";

const FINDERS = {
  duplicates: async (view: View) => (await import("./duplicates.js")).findDuplicates(view),
  stale: findStale,
  connect: async (view: View) => (await import("./connect.js")).findConnections(view),
  challenge: findChallenges,
  gaps: findGaps,
  conflicts: async (view: View) => (await import("./contradictions.js")).findContradictions(view),
  unused: findUnused,
} satisfies Record<string, (view: View) => TendItem[] | Promise<TendItem[]>>;

export type Worklist = keyof typeof FINDERS | "sources";

export interface TendOptions extends ChangeOptions {
  limit?: number;
  /** A note, or for gaps a question, to keep off this list until it changes or 90 days have passed. */
  done?: string;
}

export interface TendResult {
  ok: true;
  list: Worklist;
  total: number;
  items: TendItem[];
}

const DEFAULT_LIMIT = 10;
const DONE_FOR = 90 * DAY;

/** A short, ranked list of upkeep. It finds the work and gives the evidence; the thinking is left to the reader. */
export async function tend(workspace: Workspace, list: Worklist, options: TendOptions): Promise<TendResult> {
  const { limit = DEFAULT_LIMIT } = options;
  if (options.done !== undefined) await markDone(workspace, list, options.done, options);

  const open =
    list === "sources" ? findUnmined(await workspace.sources()) : await openItems(await workspace.view(options), list);
  open.sort((a, b) => b.score - a.score || byCodeUnit(a.file ?? a.text ?? "", b.file ?? b.text ?? ""));
  const items = open.slice(0, limit).map((item) => ({ ...item, score: Number(item.score.toFixed(3)) }));
  return { ok: true, list, total: open.length, items };
}

async function openItems(view: View, list: keyof typeof FINDERS): Promise<TendItem[]> {
  const done = doneSubjects(view, list);
  const isDone = ({ file, other, text }: TendItem): boolean =>
    [file, other, text && gapKey(text)].some((subject) => done.has(subject));
  // Merging or linking such a pair would put something of one's own note into the team's.
  const pairsOwnWithShared = ({ file = "", other = file }: TendItem): boolean =>
    isOwn(view.brain, file) !== isOwn(view.brain, other);
  return (await FINDERS[list](view)).filter((item) => !isDone(item) && !pairsOwnWithShared(item));
}

export async function markDone(
  workspace: Workspace,
  list: Worklist,
  subject: string,
  options: ChangeOptions,
): Promise<void> {
  if (list === "sources")
    return markMined(workspace.folder(), (await findNote(await workspace.sources(), subject)).path);
  const tier = tierFor(workspace.folder(), options, subject);
  await change(workspace, { ...options, tier, keepsMaps: true }, async (view) => {
    const doc = list === "gaps" ? null : await findNote(view, subject);
    const isPrivate = (doc ? view.tierOf(doc.path) : view.scope.tier) === "vault";
    if (!doc && !isPrivate) await requireNoSecret(view, "gap.md", subject, workspace.isLimited);
    const about = doc ? { file: doc.path, hash: contentHash(view, doc) } : { text: subject };
    const at = view.brain.host.now().toISOString();
    return planLogging(view.brain, [{ at, kind: "done", list, ...about }], isPrivate ? "own" : "plain");
  });
}

function doneSubjects(view: View, list: Worklist): Set<string | undefined> {
  const now = view.brain.host.now().getTime();
  const done = new Set<string | undefined>();
  const subjectOf = (event: FeedbackEvent): string =>
    "text" in event && event.text ? gapKey(event.text) : ((event as { file?: string }).file ?? "");
  for (const event of readFeedback(view)) {
    // A new complaint brings an item back.
    if ((event.kind === "wrong" && list === "stale") || event.kind === "gap") done.delete(subjectOf(event));
    if (event.kind !== "done" || event.list !== list || now - Date.parse(event.at) > DONE_FOR) continue;
    const doc = view.doc(event.file ?? null);
    if (!doc || contentHash(view, doc) === event.hash) done.add(subjectOf(event));
  }
  return done;
}
