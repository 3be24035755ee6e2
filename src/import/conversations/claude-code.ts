import type { Message, Source } from "../../sources/source.js";
import { fromAgent, fromPerson } from "./said.js";
import type { TranscriptFormat } from "./transcript.js";
import { at, listAt, pathTo, textAt, timeAt, wordsOf } from "./values.js";

interface Node {
  parent: Node | undefined;
  messages: Message[];
}

const REFUSAL =
  /^The user doesn't want to proceed[\s\S]{0,300}?(?:the user said|reason for the rejection):\s*([\s\S]+)/;
const NOT_SAID = ["isMeta", "isCompactSummary", "isApiErrorMessage", "isVisibleInTranscriptOnly"];

/** Rows form a tree, in which a rewind starts a new branch. */
export const claudeCode: TranscriptFormat = {
  recognises: (row) => /^(?:user|assistant)$/.test(textAt(row, "type")) && textAt(row, "message.role") !== "",

  async read(rows) {
    const source: Source = { kind: "claude", id: "", messages: [] };
    const byId = new Map<string, Node>();
    let last: Node | undefined;
    let leaf: Node | undefined;
    for await (const row of rows) {
      source.title = textAt(row, "customTitle") || textAt(row, "aiTitle") || source.title;
      if (at(row, "isSidechain") === true || !(at(row, "uuid") || at(row, "message"))) continue;
      // A conversation that was resumed starts with copies of rows that have the earlier one's id.
      source.id = textAt(row, "sessionId") || source.id;
      source.project ||= textAt(row, "cwd");
      // A row without a parent, as after a compaction, follows the one before it.
      last = { parent: byId.get(textAt(row, "parentUuid")) ?? last, messages: messagesIn(row) };
      if (at(row, "uuid")) byId.set(textAt(row, "uuid"), last);
      if (last.messages.length > 0) leaf = last;
    }
    return last
      ? { ...source, messages: pathTo(leaf, ({ parent }) => parent).flatMap(({ messages }) => messages) }
      : null;
  },
};

function messagesIn(row: unknown): Message[] {
  const time = timeAt(row, "timestamp");
  const words = wordsOf(at(row, "message.content"));
  if (NOT_SAID.some((key) => at(row, key)) || textAt(row, "message.model") === "<synthetic>") return [];
  // What the person typed while the agent was working.
  const isQueued =
    textAt(row, "attachment.type") === "queued_command" && textAt(row, "attachment.commandMode") === "prompt";
  if (isQueued) return fromPerson(wordsOf(at(row, "attachment.prompt")), time);
  if (textAt(row, "type") === "assistant") return fromAgent(words, time);
  if (textAt(row, "type") !== "user") return [];
  const replies = repliesIn(row);
  const isResult = replies.length > 0 || at(row, "toolUseResult") !== undefined;
  return (isResult ? replies : [words]).flatMap((text) => fromPerson(text, time));
}

/** The person's words that arrive as a tool's result: the reason for a refusal, and answers to the agent's questions. */
function repliesIn(row: unknown): string[] {
  const refusals = listAt(row, "message.content").filter((block) => at(block, "is_error") === true);
  const reasons = refusals.flatMap((block) => REFUSAL.exec(wordsOf(at(block, "content")))?.[1] ?? []);
  const answers = Object.entries(at(row, "toolUseResult.answers") ?? {});
  return [...reasons, ...answers.map(([question, answer]) => `${answer}\n\n(To the question: ${question})`)];
}
