import { logRecall } from "../../brain/usage-log.js";
import { readsAsCorrection } from "../../sources/signals.js";
import { shellWord } from "../../system/own-command.js";
import type { PromptHit } from "../context/prompt.js";
import { type BrainCall, noteKey } from "./call.js";
import { OPENING, printedBytes, quoted } from "./quoting.js";
import { SAVE_REMINDER } from "./save-reminder.js";

const MOST_SECTIONS = 3;

/** The sections that bear on a prompt and fit in `room` bytes, each once in a conversation. */
export async function promptContext(call: BrainCall, room: number): Promise<string[]> {
  const { brain, hooks, conversation, input } = call;
  const { prompt } = input;
  // Some agents pass a stop hook's words on as if the user had typed them.
  if (prompt === undefined || prompt.includes(SAVE_REMINDER)) return [];
  const isCorrection = !input.subagent && readsAsCorrection(prompt);
  const tip = isCorrection && conversation.claim(`tip ${prompt}`) ? [guardrailTip(call)] : [];

  const sections: string[] = [];
  for (const hit of await call.ask("relevant", { prompt })) {
    const note = noteKey(brain, hit.file);
    const section = quoted(hooks, describeHit(hit));
    const fits = printedBytes([...tip, OPENING, ...sections, section].join("\n\n")) <= room;
    if (sections.length === MOST_SECTIONS || !fits || conversation.has(note)) continue;
    if (!conversation.claim(hit.isWhole ? note : `${note}#${hit.heading}`)) continue;
    sections.push(section);
    logRecall(brain, "hook", [hit.file]);
  }
  return sections.length > 0 ? [...tip, OPENING, ...sections] : tip;
}

function describeHit({ file, line, excerpt, status, changed_files }: PromptHit): string {
  const caution = changed_files ? ` (may be outdated: ${changed_files.slice(0, 3).join(", ")} changed since)` : "";
  return `${file}:${line}${status ? ` (${status})` : ""}${caution}\n${excerpt}`;
}

function guardrailTip({ agent, brainArgument }: BrainCall): string {
  const command = `brainvault remember "RULE" --type guardrail --propose --by ${agent} --brain ${shellWord(brainArgument)}`;
  const rule =
    "If it should last, propose it as a rule, with an `enforce` line where one fits (the vault skill's references/rules.md), and show it to the user.";
  return `This prompt reads as a correction. ${rule} The short way: ${command}`;
}
