// Starts and stops a loop of ours: through the system's service manager, or where there is none, as a detached process.
import { spawn, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { VaultError } from "../errors.js";
import { statIfPresent, writeAtomically } from "../system/files.js";
import type { Host } from "../system/host.js";
import type { ProcessMark } from "../system/processes.js";
import { type Job, type Manager, serviceOf } from "./services.js";

const START_TIME_OUT = 20_000;
const STOP_TIME_OUT = 90_000;

export interface Loop extends Job {
  /** The folder that it runs in. */
  root: string;
  /** Its process, if it runs. */
  running(): ProcessMark | null;
  /** What to do if it does not start. */
  hint: string;
}

/** Returns what keeps it running. A `process` does not survive a restart of the machine. */
export async function startLoop(loop: Loop): Promise<Manager | "process"> {
  const { host } = loop;
  const service = serviceOf(loop);
  const hasManager = runCommand(host, service.probe);
  if (hasManager) writeAtomically(service.path, service.content);
  const isStarted = hasManager && service.start.every((command) => runCommand(host, command));
  if (!isStarted) {
    rmSync(service.path, { force: true });
    const [program = "", ...args] = loop.command;
    spawn(program, args, { cwd: loop.root, env: host.env, detached: true, stdio: "ignore", windowsHide: true }).unref();
  }
  const failure = new VaultError("failed", `${loop.name} did not start`, loop.hint);
  await waitUntil(() => loop.running() !== null, START_TIME_OUT, failure);
  return isStarted ? service.manager : "process";
}

export async function stopLoop(loop: Loop): Promise<void> {
  const service = serviceOf(loop);
  if (statIfPresent(service.path)) {
    for (const command of service.stop) runCommand(loop.host, command);
    rmSync(service.path);
  }
  const running = loop.running();
  if (running) process.kill(running.pid, "SIGTERM");
  const message = `${loop.name} (process ${running?.pid}) is still finishing its work`;
  await waitUntil(
    () => loop.running() === null,
    STOP_TIME_OUT,
    new VaultError("failed", message, "It will stop by itself."),
  );
}

/** Returns whether it succeeded. */
export function runCommand({ env }: Host, [program = "", ...args]: string[]): boolean {
  return spawnSync(program, args, { env, stdio: "ignore", timeout: STOP_TIME_OUT, windowsHide: true }).status === 0;
}

async function waitUntil(isDone: () => boolean, timeOut: number, failure: VaultError): Promise<void> {
  const deadline = Date.now() + timeOut;
  while (!isDone()) {
    if (Date.now() > deadline) throw failure;
    await sleep(50);
  }
}
