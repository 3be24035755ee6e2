import { GUARDS, RECALLS, type UsageKind } from "../brain/usage-log.js";
import { Git } from "../git/git.js";
import { readFileHistory } from "../git/history.js";
import { DAY, formatDay, localDay, parseDay } from "../note/dates.js";
import { textProperty } from "../note/properties/values.js";
import { type Pending, pendingIn } from "../review/proposal-store.js";
import { groupBy } from "../system/cached.js";
import type { Doc } from "../view/doc.js";
import { readFeedback } from "../view/feedback-log.js";
import { neuronsOf } from "../view/lobes.js";
import { loadDates } from "../view/note-dates.js";
import { type Used, usageIn } from "../view/usage.js";
import type { View } from "../view/view.js";

const DEFAULT_DAYS = 30;
const TOP = 5;

type Top = { file: string; count: number }[];

/** All but `total` and `queue` count within the last `days`. */
export interface StatsResult {
  ok: true;
  days: number;
  notes: Record<"total" | "added" | "changed", number>;
  /** How often a note was given to a reader on this machine, by each way, and how many different notes those were. */
  recall: Record<(typeof RECALLS)[number] | "total" | "notes", number> & { top: Top };
  feedback: Record<"used" | "wrong" | "gap", number>;
  guards: Record<(typeof GUARDS)[number] | "total", number> & { top: Top };
  queue: Pending;
  /** The first day of this machine's log; null if that is empty. */
  logged_since: string | null;
}

/** Only what concerns the notes in view is counted. */
export async function stats(view: View, days = DEFAULT_DAYS): Promise<StatsResult> {
  const firstDay = localDay(view.brain.host.now()) - (days - 1) * DAY;
  const isRecent = (time: number): boolean => localDay(new Date(time)) >= firstDay;
  const logged = usageIn(view);
  const recent = logged.filter(({ at }) => isRecent(at));
  const [recalls, guards] = [RECALLS, GUARDS].map((kinds: readonly UsageKind[]) =>
    recent.filter(({ kind }) => kinds.includes(kind)),
  ) as [Used[], Used[]];
  const feedback = readFeedback(view).filter(({ at }) => isRecent(Date.parse(at)));
  return {
    ok: true,
    days,
    notes: await growth(view, firstDay),
    recall: {
      total: recalls.length,
      ...countsOf(recalls, RECALLS),
      notes: new Set(recalls.map(({ doc }) => doc)).size,
      top: topOf(recalls),
    },
    feedback: countsOf(feedback, ["used", "wrong", "gap"]),
    guards: { total: guards.length, ...countsOf(guards, GUARDS), top: topOf(guards) },
    queue: pendingIn(view),
    logged_since: logged[0] ? formatDay(localDay(new Date(logged[0].at))) : null,
  };
}

async function growth(view: View, firstDay: number): Promise<StatsResult["notes"]> {
  const { host, root, repository } = view.brain;
  const neurons = neuronsOf(view);
  const dates = await loadDates(view);
  const history = repository ? await readFileHistory(new Git(host, root)) : undefined;
  const createdOn = (doc: Doc): number =>
    parseDay(textProperty(doc.card.frontmatter, "created")) ??
    parseDay(history?.dates.get(doc.path)?.created ?? "") ??
    dates.updated(doc);
  const added = new Set(neurons.filter((doc) => createdOn(doc) >= firstDay));
  const changed = neurons.filter((doc) => !added.has(doc) && dates.changed(doc) >= firstDay);
  return { total: neurons.length, added: added.size, changed: changed.length };
}

function countsOf<const Kind extends string>(events: { kind: string }[], kinds: readonly Kind[]): Record<Kind, number> {
  return Object.fromEntries(kinds.map((one) => [one, events.filter(({ kind }) => kind === one).length])) as Record<
    Kind,
    number
  >;
}

function topOf(events: Used[]): Top {
  const counts = Array.from(
    groupBy(events, ({ doc }) => [doc.path]),
    ([file, { length }]) => ({ file, count: length }),
  );
  return counts.sort((a, b) => b.count - a.count).slice(0, TOP);
}
