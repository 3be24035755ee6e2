import { AFTER_SUMMARY } from "../../agents/adapters/gemini.js";
import type { Message } from "../../sources/source.js";
import { fromAgent, fromPerson } from "./said.js";
import type { TranscriptFormat } from "./transcript.js";
import { at, listAt, textAt, timeAt, wordsOf } from "./values.js";

/**
 * A log of changes, in which a message is written again whenever it changes. Earlier versions wrote one object with
 * all the messages. A `$patch` is passed over: it only trims what the model is sent, and drops prompts that were said.
 */
export const gemini: TranscriptFormat = {
  recognises: (row) => textAt(row, "sessionId") !== "" && textAt(row, "projectHash") !== "",

  async read(rows) {
    const byId = new Map<string, Message[]>();
    let id = "";
    for await (const row of rows) {
      if (textAt(row, "kind") === "subagent") return null;
      id ||= textAt(row, "sessionId");
      const ids = at(row, "$rewindTo") ? [...byId.keys()] : [];
      const rewound = ids.indexOf(textAt(row, "$rewindTo"));
      for (const abandoned of rewound < 0 ? [] : ids.slice(rewound)) byId.delete(abandoned);
      for (const entry of [row, ...listAt(row, "messages"), ...listAt(row, "$set.messages")])
        if (at(entry, "type")) byId.set(textAt(entry, "id") || String(byId.size), messagesIn(entry));
    }
    return { kind: "gemini", id, messages: [...byId.values()].flat() };
  },
};

function messagesIn(entry: unknown): Message[] {
  const time = timeAt(entry, "timestamp");
  const words = wordsOf(at(entry, "displayContent") ?? at(entry, "content"));
  if (textAt(entry, "type") === "user") return fromPerson(words, time);
  return textAt(entry, "type") === "gemini" && words !== AFTER_SUMMARY ? fromAgent(words, time) : [];
}
