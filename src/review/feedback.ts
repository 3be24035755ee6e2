import { randomBytes } from "node:crypto";
import type { BrainFolder } from "../brain/folder.js";
import { editText, type Plan } from "../brain/plan/plan.js";
import { StateFile } from "../brain/state-file.js";
import { isOwn, isPrivate } from "../brain/tiers.js";
import { type ChangeResult, change, tierFor, type Workspace } from "../edit/change.js";
import { oneLine } from "../edit/neuron.js";
import { VaultError } from "../errors.js";
import { withFinalLineEnd } from "../note/decode.js";
import { clip } from "../note/markdown/plain-text.js";
import { findNote } from "../search/find-note.js";
import { contentHash } from "../search/ranking/signals.js";
import {
  FEEDBACK_FORMAT,
  type FeedbackEvent,
  type FeedbackLog,
  feedbackFolder,
  pathsInSharedLogs,
  readFeedback,
} from "../view/feedback-log.js";
import type { View } from "../view/view.js";
import { planStoring } from "./proposal-store.js";
import {
  type AgentWriteOptions,
  newProposal,
  requireNoSecret,
  takesWritesAtOnce,
  withoutNewAllowances,
} from "./propose.js";

export type FeedbackKind = "used" | "wrong" | "gap";

export interface FeedbackResult extends ChangeResult {
  /** The proposal's id, if it waits for review. */
  id?: string;
  applied: boolean;
}

const MACHINE = new StateFile<{ id: string }>("machine.json", 1);
const MAX_GAP_LENGTH = 300;

/** Records that a note helped or was wrong, or that the brain had no answer to a question. */
export async function giveFeedback(
  workspace: Workspace,
  kind: FeedbackKind,
  subject: string,
  options: AgentWriteOptions,
): Promise<FeedbackResult> {
  if (subject.trim() === "")
    throw new VaultError("invalid", "the feedback is empty", "Name a note, or for a gap give the question.");
  const tier = tierFor(workspace.folder(), options, kind === "gap" ? undefined : subject);
  let id: string | undefined;
  const result = await change(workspace, { ...options, tier, keepsMaps: true }, async (view) => {
    const at = view.brain.host.now().toISOString();
    const doc = kind === "gap" ? null : await findNote(view, subject);
    const event: FeedbackEvent =
      doc && kind !== "gap"
        ? { at, kind, file: doc.path, hash: contentHash(view, doc) }
        : { at, kind: "gap", text: clip(oneLine(subject), MAX_GAP_LENGTH) };
    // A gap has no note, so the tier that it was found in decides where it is kept.
    const file = doc?.path ?? `${view.scope.tier === "vault" ? view.brain.privateFolder : view.scope.tier}/gap.md`;
    if (!doc) await requireNoSecret(view, file, withoutNewAllowances(subject, ""), workspace.isLimited);
    const needsReview = (options.propose || workspace.isLimited) && !(await takesWritesAtOnce(view));
    if (!needsReview) return planLogging(view.brain, [event], logFor(view.brain, file));
    const draft = { file, base: null, text: `${kind}: ${doc?.path ?? oneLine(subject)}`, feedback: event };
    const queued = await newProposal(view, draft, options);
    id = queued.id;
    return [planStoring(view.brain, queued)];
  });
  return { ...result, id, applied: id === undefined };
}

/** The log that takes feedback on a note. */
export function logFor(brain: BrainFolder, file: string): FeedbackLog {
  return isPrivate(brain, file) ? "own" : "plain";
}

/** Appends to this machine's own log. No two machines write one file, so the logs never conflict. */
export function planLogging(brain: BrainFolder, events: FeedbackEvent[], log: FeedbackLog): Plan {
  if (events.length === 0) return [];
  const lines = events.map((event) => `${JSON.stringify({ format: FEEDBACK_FORMAT, ...event })}\n`).join("");
  const path = `${feedbackFolder(brain, log)}/${machineId(brain)}.jsonl`;
  return editText(brain, path, (text) => withFinalLineEnd(text) + lines);
}

/** Lets feedback follow the notes that move. No log is told of a place that its readers cannot see. */
export function planFollowingMoves(view: View, moves: Map<string, string>): Plan {
  const { brain } = view;
  const known = new Set(readFeedback(view).map((event) => ("file" in event ? event.file : undefined)));
  const events = [...moves]
    .filter(([file]) => known.has(file))
    .map(([file, to]) => ({ at: brain.host.now().toISOString(), kind: "moved" as const, file, to }));
  const shared = pathsInSharedLogs(brain);
  const logOf = ({ file, to }: { file: string; to: string }): FeedbackLog => {
    if (isOwn(brain, file) || isOwn(brain, to) || !shared.has(file)) return "own";
    return isPrivate(brain, file) || isPrivate(brain, to) ? "team" : "plain";
  };
  return (["plain", "team", "own"] as const).flatMap((log) => {
    const forThisLog = events.filter((event) => logOf(event) === log);
    return planLogging(brain, forThisLog, log);
  });
}

/** The random name of this machine's log, made on first use. */
function machineId(brain: BrainFolder): string {
  const id = MACHINE.read(brain)?.id ?? randomBytes(6).toString("hex");
  MACHINE.write(brain, { id });
  return id;
}
