import type { Message, Source } from "../../sources/source.js";
import { fromAgent, fromPerson } from "./said.js";
import { at, listAt, pathTo, textAt, timeAt, wordsOf } from "./values.js";

export function isClaudeConversation(value: unknown): boolean {
  return Array.isArray(at(value, "chat_messages"));
}

/** Newer exports give each message its parent, and hold the abandoned branches too. */
export function readClaudeConversation(value: unknown): Source {
  const all = listAt(value, "chat_messages");
  const byId = new Map(all.map((message) => [textAt(message, "uuid"), message]));
  const isTree = all.some((message) => at(message, "parent_message_uuid"));
  const current = textAt(value, "current_leaf_message_uuid");
  const leaf = (current && byId.get(current)) || all.at(-1);
  const parentOf = (message: unknown): unknown => byId.get(textAt(message, "parent_message_uuid") || "none");
  const messages = (isTree ? pathTo(leaf, parentOf) : all).flatMap(messagesIn);
  return { kind: "claude-ai", id: textAt(value, "uuid"), title: textAt(value, "name"), messages };
}

/** `text` has the thinking and the tools too, so it is used only where there are no blocks. */
function messagesIn(message: unknown): Message[] {
  const blocks = listAt(message, "content");
  const words = blocks.length > 0 ? wordsOf(blocks) : textAt(message, "text");
  return (textAt(message, "sender") === "human" ? fromPerson : fromAgent)(words, timeAt(message, "created_at"));
}

export function isClaudeProject(value: unknown): boolean {
  return (
    textAt(value, "uuid") !== "" && (Array.isArray(at(value, "docs")) || at(value, "prompt_template") !== undefined)
  );
}

/** A project's instructions and documents are what the person gave it to read. */
export function readClaudeProject(value: unknown): Source {
  const time = timeAt(value, "updated_at");
  const documents = listAt(value, "docs").map((doc) => `${textAt(doc, "filename")}\n\n${textAt(doc, "content")}`);
  const texts = at(value, "is_starter_project")
    ? []
    : [textAt(value, "description"), textAt(value, "prompt_template"), ...documents];
  const messages = texts.flatMap((text) => fromPerson(text, time));
  return {
    kind: "claude-ai",
    id: `project ${textAt(value, "uuid")}`,
    title: `Project: ${textAt(value, "name")}`,
    messages,
  };
}
