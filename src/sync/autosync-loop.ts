import { appendFileSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { BrainFolder } from "../brain/folder.js";
import { StateFile } from "../brain/state-file.js";
import type { Workspace } from "../edit/change.js";
import { asVaultError, VaultError } from "../errors.js";
import { watchBrain } from "../indexer/refresh/watcher.js";
import { statIfPresent } from "../system/files.js";
import { withLock } from "../system/lock.js";
import { isRunning, markOf, type ProcessMark } from "../system/processes.js";
import { type BrainSync, sync } from "./sync.js";

const PROCESS = new StateFile<ProcessMark & { interval: number }>("autosync-process.json", 1);
const MAX_BACK_OFF_SECONDS = 15 * 60;
const MAX_LOG_BYTES = 256 * 1024;

export interface LoopOptions {
  /** Seconds between syncs. */
  interval: number;
  /** Ends the loop, once the sync that is under way has finished. */
  signal: AbortSignal;
  onLog?(line: string): void;
}

export function logPath({ stateFolder }: BrainFolder): string {
  return join(stateFolder, "autosync.log");
}

/** The loop that is running for this brain, if one is. */
export function runningLoop(brain: BrainFolder): (ProcessMark & { interval: number }) | null {
  const found = PROCESS.read(brain);
  return found && isRunning(found) ? found : null;
}

/** Keeps the index fresh and syncs on the interval, until told to stop. No failure ends it. */
export async function runLoop(workspace: Workspace, options: LoopOptions): Promise<void> {
  const brain = workspace.folder();
  let started = false;
  const work = async (): Promise<void> => {
    started = true;
    PROCESS.write(brain, { ...markOf(process.pid), interval: options.interval });
    const log = logger(brain, options);
    const refresh = async (): Promise<void> => void (await workspace.view({}));
    const watcher = await watchBrain(workspace, { refresh, onWarning: log });
    try {
      await loop(workspace, options, log);
    } finally {
      await watcher.close();
      PROCESS.write(brain, null);
    }
  };
  await withLock(join(brain.stateFolder, "autosync.lock"), work, 500).catch((error) => {
    if (started || asVaultError(error).code !== "busy") throw error;
    throw new VaultError("busy", `autosync is already running for ${brain.name}`, "See `vault autosync status`.");
  });
}

async function loop(workspace: Workspace, options: LoopOptions, log: (line: string) => void): Promise<void> {
  const { interval, signal } = options;
  let troubles: string[] = [];
  let failures = 0;
  log(`syncing every ${interval} seconds`);
  while (!signal.aborted) {
    const known = troubles;
    try {
      const result = (await sync(workspace, true, { interactive: false, unattended: true })).brains[0] as BrainSync;
      troubles = [...result.held.map(({ file, reason }) => `held ${file}: ${reason}`), ...result.warnings];
      for (const line of events(result)) log(line);
      failures = 0;
    } catch (error) {
      const { message, hint } = asVaultError(error);
      troubles = [`failed: ${message}. ${hint}`];
      failures++;
    }
    // A lasting trouble is logged once. Numbers are left out of the comparison, since times and counts change.
    const unnumbered = (line: string): string => line.replace(/\d+/g, "");
    for (const line of troubles) if (!known.map(unnumbered).includes(unnumbered(line))) log(line);
    await sleep(pauseSeconds(interval, failures) * 1000, undefined, { signal }).catch(() => undefined);
  }
}

/** The pause doubles with each failure in a row after the first. */
export function pauseSeconds(interval: number, failures: number): number {
  return Math.max(interval, Math.min(interval * 2 ** (failures - 1), MAX_BACK_OFF_SECONDS));
}

function events({ files_committed, pulled, pushed, conflicts }: BrainSync): string[] {
  const steps = [files_committed > 0 && `committed ${files_committed}`, pulled && "pulled", pushed && "pushed"];
  const done = steps.filter(Boolean).join(", ");
  return [...(done ? [done] : []), ...conflicts.map(({ copy }) => `conflict copy ${copy}`)];
}

/** The log is two files at most: the current one and the one before. */
function logger(brain: BrainFolder, { onLog }: LoopOptions): (message: string) => void {
  const path = logPath(brain);
  mkdirSync(brain.stateFolder, { recursive: true });
  return (message) => {
    const line = `${brain.host.now().toISOString()} ${message.replace(/\s+/g, " ")}`;
    onLog?.(line);
    try {
      if ((statIfPresent(path)?.size ?? 0) > MAX_LOG_BYTES) renameSync(path, `${path}.old`);
      appendFileSync(path, `${line}\n`, { mode: 0o600 });
    } catch {
      // A full disk is no reason to stop trying.
    }
  };
}
