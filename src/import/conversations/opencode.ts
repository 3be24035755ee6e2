import type { Message, Source } from "../../sources/source.js";
import { fromAgent, fromPerson } from "./said.js";
import { at, listAt, textAt, timeAt } from "./values.js";

/** What `opencode export` and `kilo export` write. The two cannot be told apart, so both count as `opencode`. */
export function isOpenCodeSession(value: unknown): boolean {
  return textAt(value, "info.id") !== "" && Array.isArray(at(value, "messages"));
}

export function readOpenCodeSession(session: unknown): Source {
  const all = listAt(session, "messages");
  const undone = textAt(session, "info.revert.messageID");
  const end = undone ? all.findIndex((message) => textAt(message, "info.id") === undone) : -1;
  const title = textAt(session, "info.title");
  return {
    kind: "opencode",
    id: textAt(session, "info.id"),
    title: title.startsWith("New session") ? "" : title,
    project: textAt(session, "info.directory"),
    messages: (end < 0 ? all : all.slice(0, end)).flatMap(messagesIn),
  };
}

function messagesIn(message: unknown): Message[] {
  const time = timeAt(message, "info.time.created");
  const isSaid = (part: unknown): boolean =>
    textAt(part, "type") === "text" && !at(part, "synthetic") && !at(part, "ignored");
  const texts = listAt(message, "parts")
    .filter(isSaid)
    .map((part) => textAt(part, "text"));
  if (textAt(message, "info.role") !== "user")
    return at(message, "info.summary") === true ? [] : fromAgent(texts.join("\n\n"), time);
  // Plugins add parts behind the person's own. `run` puts a prompt that has spaces into quotation marks.
  const [prompt = ""] = texts;
  const quoted = /^"((?:[^"]|\\")*)"\s*$/.exec(prompt.length < 100_000 ? prompt : "")?.[1];
  return fromPerson(quoted?.replaceAll('\\"', '"') ?? prompt, time);
}
