import { readFileSync } from "node:fs";
import { attempt } from "../../system/attempt.js";
import { statIfPresent } from "../../system/files.js";
import type { Content } from "../install/item.js";
import type { Adapter, HookEvent, Payload } from "./adapter.js";
import { EVENT_NAMES, nestedEntries, nestedReply, readPayload, type Subscription, textIn } from "./common.js";

const TOOLS = "^(run_shell_command|read_file|write_file|replace)$";
const EVENTS: Subscription[] = [
  // What SessionStart gives is put in front of the prompt, and on resuming Gemini drops both. So the wake-up comes
  // with the first prompt. PreCompress is not used: it fires before every request, whether or not anything is cut.
  ["session-start", "BeforeAgent"],
  ["prompt", "BeforeAgent"],
  ["session-end", "SessionEnd"],
  ["pre-tool", "BeforeTool", TOOLS],
  ["post-tool", "AfterTool", TOOLS],
  ["subagent-start", "BeforeTool", "^invoke_agent$"],
  ["stop", "AfterAgent"],
];
const NAMES: Record<HookEvent, string> = { ...EVENT_NAMES, prompt: "BeforeAgent", "post-tool": "AfterTool" };
/** What it writes into the transcript after the summary of a compaction. */
export const AFTER_SUMMARY = "Got it. Thanks for the additional context!";
const LARGEST_TRANSCRIPT = 64 * 1024 * 1024;

export const gemini: Adapter = {
  id: "gemini",
  name: "Gemini CLI",
  homes: ["~/.gemini"],
  userHomeVariable: "GEMINI_CLI_HOME",
  // It reads Codex's folder of skills beside its own, and complains of a skill that is in both.
  user: {
    skills: "~/.agents/skills",
    subagents: "$/agents",
    instructions: ["$/GEMINI.md"],
    mcp: ["$/settings.json"],
    hooks: "$/settings.json",
  },
  project: {
    skills: ".agents/skills",
    subagents: ".gemini/agents",
    instructions: ["GEMINI.md"],
    mcp: [".gemini/settings.json"],
    hooks: ".gemini/settings.json",
  },
  history: "$/tmp",
  mcpEntry({ name, command, args, keyVariable }, { path }) {
    // It withholds variables that look like secrets, unless they are named.
    const env = keyVariable && { env: { [keyVariable]: `$${keyVariable}` } };
    return { kind: "member", id: name, path, at: ["mcpServers", name], value: { command, args, ...env } };
  },
  allow({ servers, tools, skills }, { path, isProject, locate }) {
    // It takes no policy file from a project.
    const entryOf = (tool: string): Content => ({
      kind: "item",
      id: tool,
      path,
      at: ["tools", "allowed"],
      value: tool,
      mark: JSON.stringify(tool),
    });
    if (isProject) return servers.flatMap((server) => tools.map((tool) => entryOf(`mcp_${server}_${tool}`)));
    const conditions = [
      ...servers.map((server) => `mcpName = "${server}"\ntoolName = ${JSON.stringify(tools)}`),
      ...skills.map(({ name }) => `toolName = "activate_skill"\nargsPattern = '"name":"${name}"'`),
    ];
    const text = conditions
      .map((condition) => `[[rule]]\n${condition}\ndecision = "allow"\npriority = 100\n`)
      .join("\n");
    return [{ kind: "file", id: "file", path: locate("$/policies/brainvault.toml"), text }];
  },
  hooks: {
    contextAt: ["session-start", "prompt", "post-tool", "subagent-start"],
    maxBytes: 7000,
    // It would turn each `>` into `&gt;`.
    quoteMark: "|",
    entries: (commandFor, { path }) => nestedEntries(EVENTS, commandFor, path, 10_000),
    read(event, payload) {
      if (event === "pre-compact" && payload.trigger === "auto") return null;
      const input = readPayload(payload);
      const prompt = input.prompt?.replace(/^(?:\s*<hook_context>.*?<\/hook_context>)+\s*/s, "");
      const compaction = event === "session-start" || event === "prompt" ? lastCompaction(payload) : undefined;
      return { ...input, prompt, compaction };
    },
    // It knows "ask" too, but without a terminal it then waits for ever.
    reply(event, answer, payload) {
      if (answer.block) return { decision: "deny", reason: answer.block.reason };
      if (event !== "subagent-start") return nestedReply(textIn(payload, "hook_event_name") ?? NAMES[event], answer);
      // It has no event for a subagent's start, so the context goes into the task that the subagent is given.
      const task = textIn(payload.tool_input, "prompt");
      const prompt = task && answer.context && `${task}\n\n${answer.context}`;
      return prompt
        ? {
            hookSpecificOutput: {
              hookEventName: "BeforeTool",
              tool_input: { ...(payload.tool_input as object), prompt },
            },
          }
        : null;
    },
  },
};

/** The id of the transcript's last row that follows a summary. */
function lastCompaction(payload: Payload): string | undefined {
  const path = textIn(payload, "transcript_path");
  const stats = path === undefined ? undefined : statIfPresent(path);
  if (!path || !stats?.isFile() || stats.size > LARGEST_TRANSCRIPT) return undefined;
  const bytes = attempt(() => readFileSync(path)) ?? Buffer.alloc(0);
  for (let at = bytes.lastIndexOf(AFTER_SUMMARY); at > 0; ) {
    const start = bytes.lastIndexOf("\n", at) + 1;
    const end = bytes.indexOf("\n", at);
    const row = attempt(() => JSON.parse(bytes.toString("utf8", start, end < 0 ? undefined : end)));
    if (row?.type === "gemini" && !row.toolCalls) return textIn(row, "id");
    at = start > 0 ? bytes.lastIndexOf(AFTER_SUMMARY, start - 1) : -1;
  }
  return undefined;
}
