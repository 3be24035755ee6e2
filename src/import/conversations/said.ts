// Tells what the person and the agent said from what programs put into the conversation in their names.

import { OPENING } from "../../agents/hooks/quoting.js";
import { SAVE_REMINDER } from "../../agents/hooks/save-reminder.js";
import { RUN_MARK } from "../../agents/runs/run-mark.js";
import { AGENT, type Message, PERSON, type Source } from "../../sources/source.js";
import { sha256 } from "../../system/hash.js";
import { type Item, skipped } from "../item.js";

const INJECTED_TAGS = `system[-_]reminder hook_context hook_prompt session_context environment_context user_instructions
  user-prompt-submit-hook local-command-\\w+ command-(?:message|name|contents) bash-(?:input|stdout|stderr) ide_\\w+
  task-notification teammate-message subagent_notification turn_aborted user_shell_command state_snapshot`;
/** One that is never closed reaches to the end, if it starts the message. Elsewhere the person is talking about the tag. */
const INJECTED = (() => {
  const tags = INJECTED_TAGS.split(/\s+/).join("|");
  return new RegExp(`<(${tags})(?: [^>]*)?>[^]*?</\\1>|^\\s*<(?:${tags})>[^]*|</?command-args>`, "g");
})();
const INJECTED_OPENINGS = [
  "Caveat: The messages below",
  "[Request interrupted by user",
  "Stop hook feedback:",
  "This session is being continued from a previous conversation",
  "Base directory for this skill:",
  "# AGENTS.md instructions",
  OPENING,
  SAVE_REMINDER,
];
/** Gemini puts the files that a prompt names behind it, and Codex puts the editor's state before it. */
const ATTACHED =
  /\s*--- Content from referenced files ---[\s\S]*|^# (?:Context from my IDE setup|Files mentioned by the user):[\s\S]*?## My request(?: for Codex)?:/g;

/** No message if nothing is left of it. */
export function fromPerson(written: string, time?: number): Message[] {
  const text = written.replace(INJECTED, "").replace(ATTACHED, "").trim();
  const isInjected = INJECTED_OPENINGS.some((opening) => text.startsWith(opening));
  return text === "" || isInjected ? [] : [{ speaker: PERSON, text, time }];
}

export function fromAgent(written: string, time?: number): Message[] {
  const text = written.trim();
  return text === "" ? [] : [{ speaker: AGENT, text, time }];
}

/** `item` names it in the report. */
export function conversation(item: string, source: Source): Item {
  const [first] = source.messages;
  if (!first) return skipped(item, "has nothing that a person or an agent said");
  const isOwnRun = source.messages.some(
    ({ speaker, text }) => speaker === PERSON && text.slice(0, 200).includes(RUN_MARK),
  );
  if (isOwnRun) return skipped(item, "is a run of `vault tend`");
  return { kind: "source", source: { ...source, id: source.id || sha256(`${first.time} ${first.text}`).slice(0, 16) } };
}
