import { type Message, PERSON, type Source } from "../../sources/source.js";
import { fromAgent, fromPerson } from "./said.js";
import type { TranscriptFormat } from "./transcript.js";
import { at, textAt, timeAt, wordsOf } from "./values.js";

/** Only its events are read. Its `response_item` rows repeat them, mixed with injected text. */
export const codex: TranscriptFormat = {
  recognises: (row) => /^(?:session_meta|event_msg)$/.test(textAt(row, "type")),

  async read(rows) {
    const source: Source = { kind: "codex", id: "", messages: [] };
    const { messages } = source;
    let lastEvent = "";
    for await (const row of rows) {
      const payload = at(row, "payload");
      if (textAt(row, "type") === "session_meta" && source.id === "") {
        if (at(payload, "source.subagent")) return null;
        source.id = textAt(payload, "id");
        source.project = textAt(payload, "cwd");
      }
      if (textAt(row, "type") !== "event_msg") continue;
      if (textAt(payload, "type") === "thread_rolled_back") rollBack(messages, Number(at(payload, "num_turns")));
      for (const message of messagesIn(payload, timeAt(row, "timestamp"))) {
        // Some versions write each message in both the old form and the new.
        const isEcho = message.text === messages.at(-1)?.text && textAt(payload, "type") !== lastEvent;
        if (!isEcho) messages.push(message);
        lastEvent = textAt(payload, "type");
      }
    }
    return source;
  },
};

function messagesIn(event: unknown, time: number | undefined): Message[] {
  const type = textAt(event, "type") === "item_completed" ? textAt(event, "item.type") : textAt(event, "type");
  const words = textAt(event, "message") || wordsOf(at(event, "item.content"));
  if (type === "user_message" || type === "UserMessage") return fromPerson(words, time);
  return type === "agent_message" || type === "AgentMessage" ? fromAgent(words, time) : [];
}

function rollBack(messages: Message[], turns: number): void {
  for (let turn = 0; turn < turns && messages.length > 0; turn++)
    messages.length = Math.max(
      0,
      messages.findLastIndex(({ speaker }) => speaker === PERSON),
    );
}
