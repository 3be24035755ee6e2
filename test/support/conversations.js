// One conversation in each agent's shape. Whatever has the word UNSAID in it was said by nobody, or was taken back.
export const SAID = ["How are pelicans fed?", "With sardines.", "No, we never use sardines here.", "Herring, then."];

const [question, answer, correction, assent] = SAID;
const timestamp = "2026-03-05T10:00:00.000Z";

export const jsonl = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");

export function claudeRow(type, uuid, parentUuid, content, more = {}) {
  return {
    type,
    uuid,
    parentUuid,
    sessionId: "one",
    cwd: "/code/zoo",
    timestamp,
    message: { role: type, content },
    ...more,
  };
}

export const claude = jsonl([
  { type: "queue-operation", content: "UNSAID" },
  {
    type: "attachment",
    uuid: "0",
    parentUuid: null,
    attachment: { type: "hook_additional_context", content: ["UNSAID"] },
  },
  claudeRow("user", "1", "0", `<system-reminder>\nUNSAID\n</system-reminder>\n${question}`),
  claudeRow("assistant", "2", "1", [
    { type: "thinking", thinking: "UNSAID" },
    { type: "tool_use", input: { command: "UNSAID" } },
  ]),
  claudeRow("user", "3", "2", [{ type: "tool_result", content: "UNSAID" }]),
  claudeRow("user", "s", null, "UNSAID", { isSidechain: true }),
  claudeRow("assistant", "4", "3", [{ type: "text", text: answer }]),
  claudeRow("user", "rewound", "4", "UNSAID"),
  claudeRow("user", "5", "4", "<local-command-stdout>UNSAID</local-command-stdout>"),
  { type: "system", subtype: "compact_boundary", uuid: "6", parentUuid: null },
  claudeRow("user", "7", "6", "UNSAID", { isCompactSummary: true }),
  claudeRow("user", "8", "7", correction),
  claudeRow("assistant", "9", "8", [{ type: "text", text: assent }]),
]);

const event = (payload) => ({ type: "event_msg", timestamp, payload });
const item = (type, text) => event({ type: "item_completed", item: { type, content: [{ type: "Text", text }] } });
export const codex = jsonl([
  { type: "session_meta", payload: { id: "two", cwd: "/code/zoo", base_instructions: { text: "UNSAID" } } },
  {
    type: "response_item",
    payload: { type: "message", role: "user", content: [{ type: "input_text", text: "UNSAID" }] },
  },
  event({
    type: "user_message",
    message: `# Context from my IDE setup:\nUNSAID\n## My request for Codex:\n${question}`,
  }),
  event({ type: "agent_message", message: answer }),
  item("AgentMessage", answer),
  item("UserMessage", "UNSAID"),
  item("AgentMessage", "UNSAID too"),
  event({ type: "thread_rolled_back", num_turns: 1 }),
  item("UserMessage", correction),
  item("CommandExecution", "UNSAID"),
  item("AgentMessage", assent),
]);

export const gemini = jsonl([
  { sessionId: "three", projectHash: "abc", kind: "main" },
  { id: "0", type: "user", content: [{ text: "<session_context>UNSAID</session_context>" }] },
  { id: "1", type: "user", timestamp, content: [{ text: `<hook_context>UNSAID</hook_context>\n${question}` }] },
  { id: "2", type: "gemini", content: "", thoughts: ["UNSAID"] },
  { id: "2", type: "gemini", content: answer, toolCalls: [{ result: "UNSAID" }] },
  { id: "3", type: "user", content: [{ functionResponse: { response: "UNSAID" } }] },
  { $patch: { removeIds: ["1"] } },
  { id: "4", type: "user", content: "UNSAID" },
  { $rewindTo: "4" },
  { id: "5", type: "user", content: [{ text: "UNSAID" }], displayContent: [{ text: correction }] },
  { id: "6", type: "gemini", timestamp, content: assent },
]);

export const copilot = jsonl(
  [
    ["session.start", { sessionId: "four" }],
    ["system.message", { content: "UNSAID" }],
    ["user.message", { content: question, transformedContent: "UNSAID" }],
    ["assistant.message", { content: "UNSAID", parentToolCallId: "call" }],
    ["tool.execution_complete", { result: { content: "UNSAID" } }],
    ["assistant.message", { content: answer }],
    ["user.message", { content: correction }],
    ["assistant.message", { content: assent }],
  ].map(([type, data]) => ({ type, data, timestamp })),
);

const text = (words, more) => ({ type: "text", text: words, ...more });
export const opencode = {
  info: { id: "five", title: "New session - today", revert: { messageID: "m4" } },
  messages: [
    ["user", text("UNSAID", { synthetic: true }), text(`"${question}"`), text("UNSAID")],
    ["assistant", { type: "reasoning", text: "UNSAID" }, { type: "tool", state: { output: "UNSAID" } }, text(answer)],
    ["user", text(correction)],
    ["assistant", text(assent)],
    ["user", text("UNSAID")],
  ].map(([role, ...parts], at) => ({
    info: { id: `m${at}`, role, time: { created: Date.parse(timestamp) + at } },
    parts,
  })),
};

export function chatGpt(id, texts, seconds = 1772704800) {
  const nodes = texts.map((words, at) => [
    at + 1,
    { parent: String(at), message: chatGptMessage(at % 2 ? "assistant" : "user", words, seconds + at) },
  ]);
  return {
    id,
    title: `Chat ${id}`,
    current_node: String(texts.length),
    mapping: { 0: { message: null }, ...Object.fromEntries(nodes) },
  };
}

export function chatGptMessage(role, words, create_time, more) {
  return { author: { role }, create_time, content: { content_type: "text", parts: [words] }, ...more };
}
