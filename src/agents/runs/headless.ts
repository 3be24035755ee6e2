// How to have each agent answer one prompt, from standard input, without a terminal and with as few tools as it allows.
import { join } from "node:path";
import { parse } from "smol-toml";
import { VaultError } from "../../errors.js";
import { attempt } from "../../system/attempt.js";
import { readIfPresent } from "../../system/files.js";
import type { Adapter } from "../adapters/adapter.js";
import { adapterNamed } from "../adapters/all.js";

export interface Headless {
  /** `home` is the agent's own folder. */
  args(home: string): string[];
  /** Written into the empty folder in which it runs. */
  files?: Record<string, string>;
  env?: Record<string, string>;
  /** Its last words, given what it printed. */
  answerIn(output: string): unknown;
}

const NO_TOOLS = JSON.stringify({ "*": "deny" });
const CODEX_FEATURES = [
  "hooks",
  "shell_tool",
  "unified_exec",
  "multi_agent",
  "apps",
  "plugins",
  "memories",
  "goals",
  "view_image",
];

const opencode: Headless = {
  args: () => ["run", "--pure", "--format", "json"],
  env: { OPENCODE_PERMISSION: NO_TOOLS, KILO_PERMISSION: NO_TOOLS },
  answerIn: (output) => rowsIn(output).findLast((row) => row.type === "text")?.part?.text,
};

const HEADLESS: Record<string, Headless> = {
  claude: {
    args: () =>
      "-p --output-format json --tools= --strict-mcp-config --no-session-persistence --settings settings.json".split(
        " ",
      ),
    files: { "settings.json": JSON.stringify({ disableAllHooks: true, autoMemoryEnabled: false }) },
    answerIn: (output) => rowsIn(output).findLast((row) => row.type === "result" && !row.is_error)?.result,
  },
  codex: {
    args: (home) => [
      ..."exec --json --sandbox read-only --ephemeral --skip-git-repo-check -c web_search=disabled".split(" "),
      ...CODEX_FEATURES.flatMap((feature) => ["-c", `features.${feature}=false`]),
      ...codexServers(home).flatMap((name) => ["-c", `mcp_servers.${name}.enabled=false`]),
      "-",
    ],
    answerIn: (output) => rowsIn(output).findLast((row) => row.item?.type === "agent_message")?.item?.text,
  },
  gemini: {
    args: () => "--output-format json --skip-trust --policy policy.toml --allowed-mcp-server-names none".split(" "),
    files: { "policy.toml": '[[rule]]\ntoolName = "*"\ndecision = "deny"\npriority = 999\n' },
    answerIn: (output) => attempt(() => JSON.parse(output.slice(output.search(/^\{/m))).response),
  },
  copilot: {
    args: () =>
      "--output-format json --no-custom-instructions --disable-builtin-mcps --available-tools view".split(" "),
    answerIn: (output) => rowsIn(output).findLast((row) => row.type === "assistant.message")?.data?.content,
  },
  opencode,
  kilo: opencode,
};

export interface RunnableAgent {
  adapter: Adapter;
  headless: Headless;
}

export function runnableAgent(typed: string): RunnableAgent {
  const adapter = adapterNamed(typed);
  const headless = adapter && HEADLESS[adapter.id];
  if (adapter && headless) return { adapter, headless };
  throw new VaultError(
    "usage",
    `"${typed}" is not an agent that can be run`,
    `Use one of: ${Object.keys(HEADLESS).join(", ")}.`,
  );
}

/** It has no switch for all MCP servers, and refuses one for a server that it does not have. */
function codexServers(home: string): string[] {
  const config = attempt(() => parse(String(readIfPresent(join(home, "config.toml")) ?? "")));
  return Object.keys(config?.mcp_servers ?? {}).filter((name) => /^[\w-]+$/.test(name));
}

interface Row {
  type?: string;
  is_error?: boolean;
  result?: unknown;
  item?: { type?: string; text?: unknown };
  part?: { text?: unknown };
  data?: { content?: unknown };
}

/** With its `verbose` setting, Claude Code prints a list. */
function rowsIn(output: string): Row[] {
  return output
    .split("\n")
    .flatMap((line) => attempt(() => JSON.parse(line)) ?? [])
    .filter(Boolean);
}
