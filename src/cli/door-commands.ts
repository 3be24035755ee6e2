// The commands that are no operation, since they open another door or serve the shell.

import { readFileSync } from "node:fs";
import { VaultError } from "../errors.js";
import { tier } from "../operations/fields.js";
import type { Declaration, Fields, Input } from "../operations/operation.js";
import type { Session } from "../operations/session.js";
import { assetPath } from "../system/assets.js";
import type { Command } from "./command.js";
import { type Context, untilStopped } from "./context.js";
import { print, warn } from "./output.js";
import type { Action } from "./presenter.js";
import { write } from "./streams.js";
import { dim } from "./style.js";

const SHELLS = ["bash", "zsh", "fish"];
/** Nobody is there to type a passphrase for a server. */
const AS_SERVER = { askPassphrase: undefined, watchFiles: true };

function action<const F extends Fields>(
  declaration: Declaration<F>,
  run: (context: Context, input: Input<F>) => Promise<void>,
): Action {
  return { declaration, presenter: { run: (context, input) => run(context, input as Input<F>) } };
}

export const mcp = action(
  {
    command: "mcp",
    summary: "Serve the brain to an agent over MCP, on standard input and output",
    input: { tier, readOnly: { kind: "flag", help: "offer no tool that writes" } },
    examples: ["mcp --brain team-brain", "mcp --tier shareable --read-only"],
  },
  async (context, { tier = "internal", readOnly }) => {
    const session = (await context.session({}, AS_SERVER)).limitedTo({ tier });
    const { serveStdio } = await import("@modelcontextprotocol/server/stdio");
    const { createMcpServer } = await import("../mcp/server.js");
    // Nothing else keeps the process alive, so it ends when the client closes its input.
    serveStdio(() => createMcpServer(session.with({ rights: readOnly ? "read" : "write" })));
  },
);

export const serve = action(
  {
    command: "serve",
    summary: "Serve the page, the HTTP API and MCP",
    input: {
      port: { kind: "count", most: 65_535, help: "the port, or 0 for any free one (default: 7420)" },
      host: { kind: "text", label: "address", help: "the address to listen on (default: 127.0.0.1)" },
      allowHost: { kind: "list", label: "name", help: "another name that it may be called by" },
      rate: { kind: "count", least: 1, help: "requests a second that each token may keep up (default: 50)" },
      tier,
    },
    examples: ["serve", "serve --port 8080 --tier vault"],
  },
  async (context, input) => {
    const stopped = untilStopped();
    const run = async (session: Session): Promise<void> => {
      const server = await (await import("../web/serve.js")).serve(session, { ...input, onWarning: warn });
      const caution = dim("That link signs you in as the owner, so keep it to yourself. Ctrl-C stops the server.");
      print(context.json, { ok: true, url: server.url }, ({ url }) => [url, caution]);
      await stopped;
      await server.close();
    };
    await context.asWatcher({}, run, AS_SERVER);
  },
);

/** `complete` is passed in, because it needs the list of commands that this one is part of. */
export function completion(complete: (words: string[]) => Promise<string[]>): Action {
  return action(
    {
      command: "completion",
      summary: "Print the completion script for bash, zsh or fish",
      input: {
        words: { kind: "list", from: "argument", label: SHELLS.join("|") },
        candidates: { kind: "flag", help: "for the script: print what could complete the words after --" },
      },
      examples: ["completion bash >> ~/.bashrc", "completion fish > ~/.config/fish/conf.d/brainvault.fish"],
    },
    async (context, { words = [], candidates }) => {
      if (candidates) return write("stdout", (await complete(words)).map((word) => `${word}\n`).join(""));
      const [shell = ""] = words;
      if (!SHELLS.includes(shell))
        throw new VaultError("usage", `there is no completion for "${shell}"`, `Use one of: ${SHELLS.join(", ")}.`);
      const script = readFileSync(assetPath("templates", "completion", shell), "utf8");
      print(context.json, { ok: true, script }, () => [script.trimEnd()]);
    },
  );
}

/** Commander answers `help` for a person. This is for a program. */
export function helpDocument(commands: Command[], name?: string): object {
  const wanted = commands.filter((command) => (name === undefined ? !command.hidden : command.name === name));
  if (wanted.length === 0) throw new VaultError("usage", `there is no command "${name}"`, "See `vault help`.");
  const describe = ({ name, summary, group, usage, flags, examples }: Command): object => ({
    name,
    description: summary,
    group,
    usage,
    flags: flags.map(({ syntax, help }) => ({ flag: syntax, description: help })),
    examples,
  });
  return { ok: true, commands: wanted.map(describe) };
}
