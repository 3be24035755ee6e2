import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { systemCode, VaultError } from "../../errors.js";
import { clip } from "../../note/markdown/plain-text.js";
import { attempt } from "../../system/attempt.js";
import { runContained } from "../../system/contained.js";
import type { Host } from "../../system/host.js";
import type { Adapter } from "../adapters/adapter.js";
import { agentHome } from "../install/places.js";
import type { RunnableAgent } from "./headless.js";
import { RUN_VARIABLE } from "./run-mark.js";

const MOST_NOTES = 10;
/** By these an agent knows that it runs inside another, and may refuse to start. */
const OF_A_PARENT_AGENT = ["CLAUDECODE", "CLAUDE_CODE_ENTRYPOINT"];

/** A note as the agent would have it. */
export interface Suggestion {
  file: string;
  text: string;
  reason: string;
}

/** The agent's suggestions, or in words why there are none. It runs in an empty folder. Throws if it is not installed. */
export async function askAgent(
  host: Host,
  { adapter, headless }: RunnableAgent,
  prompt: string,
  signal: AbortSignal,
): Promise<Suggestion[] | string> {
  const cwd = mkdtempSync(join(tmpdir(), "brainvault-tend-"));
  const inherited = Object.entries(host.env).filter(([name]) => !OF_A_PARENT_AGENT.includes(name));
  const env = { ...Object.fromEntries(inherited), ...headless.env, PWD: cwd, [RUN_VARIABLE]: "1" };
  try {
    for (const [name, text] of Object.entries(headless.files ?? {})) writeFileSync(join(cwd, name), text);
    const args = headless.args(agentHome(host, adapter).path);
    const { status, stdout, stderr } = await runContained(adapter.id, args, { cwd, env, input: prompt, signal });
    if (signal.aborted) return "it was stopped before it had answered";
    const answer = headless.answerIn(stdout);
    if (status === null) return "it was killed, or printed without end";
    if (typeof answer !== "string")
      return `it ended with status ${status} and no answer: ${excerpt(`${stderr.slice(-300)} ${stdout.slice(-300)}`)}`;
    return suggestionsIn(answer) ?? `its answer is not the JSON that was asked for: ${excerpt(answer)}`;
  } catch (error) {
    if (systemCode(error) !== "ENOENT") throw error;
    throw notInstalled(adapter);
  } finally {
    rmSync(cwd, { recursive: true, force: true, maxRetries: 3 });
  }
}

export function notInstalled({ name, id }: Adapter): VaultError {
  return new VaultError(
    "not_found",
    `${name} is not installed: there is no \`${id}\` on the PATH`,
    "Install it, or name another agent.",
  );
}

/** Models put a code fence or a sentence round their JSON, whatever they are told. */
function suggestionsIn(answer: string): Suggestion[] | undefined {
  const json = answer.slice(answer.search(/\{\s*"notes"/), answer.lastIndexOf("}") + 1);
  const notes: unknown = attempt(() => JSON.parse(json).notes);
  const isNote = (note: Partial<Suggestion> | null): boolean =>
    typeof note?.file === "string" && typeof note.text === "string";
  if (!Array.isArray(notes) || notes.length > MOST_NOTES || !notes.every(isNote)) return undefined;
  return notes.map(({ file, text, reason }) => ({ file, text, reason: typeof reason === "string" ? reason : "" }));
}

function excerpt(text: string): string {
  return clip(
    text
      .slice(0, 2000)
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim(),
    600,
  );
}
