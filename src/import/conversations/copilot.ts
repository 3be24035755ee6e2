import type { Source } from "../../sources/source.js";
import { fromAgent, fromPerson } from "./said.js";
import type { TranscriptFormat } from "./transcript.js";
import { at, textAt, timeAt } from "./values.js";

export const copilot: TranscriptFormat = {
  recognises: (row) => /^(?:session\.start|user\.message)$/.test(textAt(row, "type")),

  async read(rows) {
    const source: Source = { kind: "copilot", id: "", messages: [] };
    for await (const row of rows) {
      const [type, data, time] = [textAt(row, "type"), at(row, "data"), timeAt(row, "timestamp")];
      if (type === "session.start") {
        source.id ||= textAt(data, "sessionId");
        source.project = textAt(data, "context.cwd");
      }
      // A subagent's messages are in the same log, and so are a skill's instructions.
      if (at(row, "agentId") || at(data, "parentToolCallId") || /^(?:skill|system|agent)/.test(textAt(data, "source")))
        continue;
      if (type === "user.message") source.messages.push(...fromPerson(textAt(data, "content"), time));
      if (type === "assistant.message") source.messages.push(...fromAgent(textAt(data, "content"), time));
    }
    return source;
  },
};
