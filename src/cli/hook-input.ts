import { fstatSync } from "node:fs";
import { decode } from "../note/decode.js";
import { MAX_NOTE_BYTES } from "../note/limits.js";
import { node20Binding } from "../system/node-binding.js";
import { readByPolling } from "../system/read-by-polling.js";

const PATIENCE = 2000;

type PipeBinding = { Pipe: new (type: number) => { open(descriptor: number): number } };

/** What the agent passed. If its input is never closed, the process ends quietly. */
export async function readHookInput(): Promise<string> {
  if (isNonBlocking()) return decode(readByPolling(0, PATIENCE, MAX_NOTE_BYTES) ?? process.exit(0)).text;
  const giveUp = setTimeout(() => process.exit(0), PATIENCE);
  return (await import("./input.js")).readInput().finally(() => clearTimeout(giveUp));
}

/** Opening a pipe or a socket as a handle keeps reads from waiting. `process.stdin` takes half of a tool hook's time. */
function isNonBlocking(): boolean {
  const binding = process.platform === "win32" ? undefined : node20Binding<PipeBinding>("pipe_wrap");
  const stats = fstatSync(0);
  return binding !== undefined && (stats.isFIFO() || stats.isSocket()) && new binding.Pipe(0).open(0) === 0;
}
