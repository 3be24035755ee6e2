import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { OWN_LOBE } from "../brain/tiers.js";
import { requireFormat } from "../errors.js";
import { attempt } from "../system/attempt.js";
import { listFolder, readIfPresent, statIfPresent } from "../system/files.js";
import type { View } from "./view.js";

export const FEEDBACK_FORMAT = 1;

/** One line of a log. `hash` is that of the note's text at the time, so that the line stops counting after an edit. */
export type FeedbackEvent = { at: string } & (
  | { kind: "used" | "wrong"; file: string; hash: string }
  | { kind: "gap"; text: string }
  | { kind: "done"; list: string; file?: string; hash?: string; text?: string }
  | { kind: "moved"; file: string; to: string }
);

const logs = new WeakMap<View, { stamps: string; events: FeedbackEvent[] }>();

/**
 * Feedback on the vault tier goes to one's `own` log, since it tells what one reads and asks. The `team` log holds what
 * earlier releases wrote, and the moves of the notes that it names.
 */
export type FeedbackLog = "plain" | "team" | "own";

/** Dot folders, so that they sync and no search sees them. */
export function feedbackFolder({ privateFolder }: BrainFolder, log: FeedbackLog): string {
  if (log === "plain") return ".brainvault/feedback";
  return log === "own" ? `${privateFolder}/${OWN_LOBE}/.feedback` : `${privateFolder}/.feedback`;
}

/** Every path that teammates can find in a log, as it was written. */
export function pathsInSharedLogs(brain: BrainFolder): Set<string | undefined> {
  const events = logFiles(brain, ["plain", "team"]).flatMap(readLog);
  return new Set(events.map((event) => (event.kind === "moved" ? event.to : "file" in event ? event.file : undefined)));
}

/** What every machine has logged about the notes in view, oldest first, under the paths that they have now. */
export function readFeedback(view: View): FeedbackEvent[] {
  const { brain } = view;
  const files = logFiles(brain, view.scope.tier === "vault" ? ["plain", "team", "own"] : ["plain"]);
  // A server keeps a view for as long as no note changes, and the logs grow meanwhile.
  const stamps = files.map(stampOf).join();
  const known = logs.get(view.original);
  if (known?.stamps === stamps) return known.events;
  const events = files.flatMap(readLog);

  // Newest first, so that each event already knows of every later move of its note.
  const movedTo = new Map<string, string>();
  events.sort((a, b) => (a.at < b.at ? 1 : -1));
  const current = events.flatMap((event): FeedbackEvent[] => {
    if (event.kind === "moved") movedTo.set(event.file, movedTo.get(event.to) ?? event.to);
    if (!("file" in event) || event.file === undefined) return view.isWhole ? [event] : [];
    const file = movedTo.get(event.file) ?? event.file;
    return event.kind !== "moved" && view.doc(file) ? [{ ...event, file }] : [];
  });
  current.reverse();
  logs.set(view.original, { stamps, events: current });
  return current;
}

function stampOf(path: string): string {
  const stats = statIfPresent(path);
  return [path, stats?.size, stats?.ctimeMs, stats?.ino].join(" ");
}

function logFiles(brain: BrainFolder, wanted: FeedbackLog[]): string[] {
  return wanted
    .filter((log) => log === "plain" || brain.privateFolder)
    .map((log) => join(brain.root, feedbackFolder(brain, log)))
    .flatMap((folder) => listFolder(folder).map((name) => join(folder, name)))
    .filter((path) => path.endsWith(".jsonl") && statIfPresent(path)?.isFile());
}

/** A line that is damaged is passed over. One from a later release is refused. */
function readLog(path: string): FeedbackEvent[] {
  const lines = String(readIfPresent(path)).split("\n");
  return lines.flatMap((line) => {
    const event = line && attempt(() => JSON.parse(line));
    if (typeof event?.format === "number") requireFormat(path, event.format, FEEDBACK_FORMAT);
    const isEvent = typeof event?.at === "string" && typeof (event.file ?? event.text) === "string";
    return isEvent ? [event as FeedbackEvent] : [];
  });
}
