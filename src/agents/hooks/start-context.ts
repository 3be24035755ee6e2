import { attempt } from "../../system/attempt.js";
import { areCommitDatesCurrent } from "../../view/commit-dates.js";
import { type QuotedNote, quotedNotes } from "../context/briefing.js";
import { fitLists } from "../context/budget.js";
import { describeHandoff, readHandoff } from "../context/handoff.js";
import { privateProfile } from "../context/profile.js";
import { describeQuoted, describeWakeUp } from "../context/wake-up-text.js";
import { indexInBackground } from "./background.js";
import { type BrainCall, noteKey, textKey, wakeUpKey } from "./call.js";
import { OPENING, quoted, withinBytes } from "./quoting.js";

/** The share of the agent's limit that the summary may take. The rest is for the handoff, quote marks and escapes. */
const WAKE_UP_SHARE = 0.6;
const SUBAGENT_BUDGET = 2000;
const NO_NEED_TO_FETCH = "This is the brain's wake-up, so there is no need to fetch it.";

/** The wake-up and this project's handoff, unless another hook has just given them. */
export async function startContext(call: BrainCall, room: number): Promise<string[]> {
  const { brain, hooks, conversation, settings } = call;
  const profile = settings.private_profile ? privateProfile(brain) : undefined;
  const budget = Math.floor(room * WAKE_UP_SHARE);
  const { summary, skipped } = await call.ask("summary", { budget, profile });
  summary.pinned = summary.pinned.filter(({ text }) => !conversation.has(textKey(text)));
  if (!conversation.claim(wakeUpKey(brain))) return [];
  markAsGiven(call, [...summary.pinned, ...(summary.context ?? [])]);
  conversation.removeOldOnes();
  if (!areCommitDatesCurrent(brain)) indexInBackground(brain);

  const caveat = `${skipped} notes are still being indexed. \`brainvault wake-up --json\` gives the whole summary.`;
  const parts = [`${OPENING} ${skipped > 0 ? caveat : NO_NEED_TO_FETCH}`];
  // A damaged handoff must not cost the wake-up.
  const handoff = attempt(() => readHandoff(brain).handoff);
  if (handoff) parts.push(quoted(hooks, withinBytes(describeHandoff(handoff), room / 4)));
  return [...parts, quoted(hooks, describeWakeUp(summary))];
}

/** A subagent has one task, so it gets the pinned notes and the way to more. */
export async function subagentContext(call: BrainCall): Promise<string[]> {
  const { brain, hooks, conversation, input } = call;
  if (input.subagent && !conversation.claim(wakeUpKey(brain))) return [];
  const { notes, lobe } = await call.ask("pinned", {});
  const unseen = notes.filter(({ text }) => !conversation.has(textKey(text)));
  const pinned = quotedNotes(unseen, 1);
  const { items } = fitLists({ pinned }, SUBAGENT_BUDGET).pinned;
  if (input.subagent) markAsGiven(call, items);
  const lines = [`Brain: ${brain.name}`, ...(lobe ? [`This project: ${lobe}`] : []), ...items.map(describeQuoted)];
  return [
    `${OPENING} More is found with Brainvault's search tool, or \`brainvault search\`.`,
    quoted(hooks, lines.join("\n")),
  ];
}

/** A note that was cut short may still come in full. */
function markAsGiven({ brain, conversation }: BrainCall, notes: QuotedNote[]): void {
  for (const { file, text, brain: name = brain.name } of notes)
    if (!text.endsWith("…")) conversation.claim(noteKey({ name }, file));
}
