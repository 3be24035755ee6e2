import type { Message, Source } from "../../sources/source.js";
import { attempt } from "../../system/attempt.js";
import { fromAgent, fromPerson } from "./said.js";
import { at, listAt, pathTo, textAt, timeAt, wordsOf } from "./values.js";

/** Characters from the private use area enclose a kind and its values. Most are citations, which older exports put in 【】. */
const MARKED = /\ue200([^\ue201]{0,2000})\ue201|[\ue203-\ue206]|【[^】]{0,80}†[^】]{0,200}】/g;

export function isChatGptConversation(value: unknown): boolean {
  return typeof at(value, "mapping") === "object";
}

/** Its messages form a tree, in which each edited prompt and each regenerated answer starts a branch. */
export function readChatGptConversation(value: unknown): Source {
  const nodes = new Map(Object.entries(at(value, "mapping") ?? {}));
  const leaf = nodes.get(textAt(value, "current_node")) ?? newestLeaf(nodes);
  return {
    kind: "chatgpt",
    id: textAt(value, "conversation_id") || textAt(value, "id"),
    title: textAt(value, "title"),
    messages: pathTo(leaf, (node) => nodes.get(textAt(node, "parent"))).flatMap((node) =>
      messagesIn(at(node, "message"), timeAt(value, "create_time")),
    ),
  };
}

function newestLeaf(nodes: Map<string, unknown>): unknown {
  const parents = new Set(Array.from(nodes.values(), (node) => textAt(node, "parent")));
  const timeOf = (node: unknown): number => timeAt(node, "message.create_time") ?? 0;
  const leaves = [...nodes].flatMap(([id, node]) => (parents.has(id) ? [] : [node]));
  return leaves.sort((a, b) => timeOf(a) - timeOf(b)).at(-1);
}

function messagesIn(message: unknown, started: number | undefined): Message[] {
  const isText = /^(?:text|multimodal_text|)$/.test(textAt(message, "content.content_type"));
  const isForTool = !["all", ""].includes(textAt(message, "recipient"));
  const isHidden = [
    "is_visually_hidden_from_conversation",
    "is_user_system_message",
    "is_thinking_preamble_message",
  ].some((key) => at(message, `metadata.${key}`));
  if (!isText || isForTool || isHidden) return [];
  const words = wordsOf(listAt(message, "content.parts")).replace(MARKED, (_, marked = "") => wordsInMark(marked));
  const time = timeAt(message, "create_time") ?? started;
  if (textAt(message, "author.role") === "user") return fromPerson(words, time);
  return textAt(message, "author.role") === "assistant" ? fromAgent(words, time) : [];
}

/** A name or a link's label is part of the sentence, as in `entity`, then `["company","Acme"]`. */
function wordsInMark(marked: string): string {
  const [kind = "", first = "", second] = marked.split("\ue202");
  if (kind.endsWith("entity")) return String(attempt(() => JSON.parse(first)[1]) ?? first);
  return /^(?:url|link_title|video)$/.test(kind) ? first + (second?.startsWith("http") ? ` (${second})` : "") : "";
}
