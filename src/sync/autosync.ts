import type { BrainFolder } from "../brain/folder.js";
import { requireCount, VaultError } from "../errors.js";
import { installedService } from "../schedule/installed-service.js";
import { type Loop, runCommand, startLoop, stopLoop } from "../schedule/keep-running.js";
import { autosyncJob, DEFAULT_INTERVAL, type Manager, serviceFor } from "../schedule/services.js";
import { writeAtomically } from "../system/files.js";
import { logPath, runningLoop } from "./autosync-loop.js";
import { readSyncRecord, type SyncRecord } from "./record.js";

export interface AutosyncStatus extends SyncRecord {
  ok: true;
  running: boolean;
  /** What keeps it running. A `process` does not survive a restart of the machine. */
  manager: Manager | "process" | null;
  pid: number | null;
  interval: number | null;
  /** Why the service has to be written again, as after an upgrade of Node; null if it is sound, or there is none. */
  stale: string | null;
  log: string;
}

/** Returns the interval. Throws if it is out of range, or the brain is not in git. */
export function checkedInterval(brain: BrainFolder, interval = DEFAULT_INTERVAL): number {
  if (!brain.repository)
    throw new VaultError("git", `${brain.name} is not in git, so there is nothing to sync`, "Run `vault init` in it.");
  return requireCount("interval", interval, 1, 24 * 60 * 60);
}

export function autosyncStatus(brain: BrainFolder): AutosyncStatus {
  const loop = runningLoop(brain);
  const service = installedService(brain);
  const manager = service?.manager ?? (loop && "process");
  return {
    ok: true,
    running: loop !== null,
    manager,
    pid: loop?.pid ?? null,
    interval: loop?.interval ?? null,
    stale: service?.stale ?? null,
    ...readSyncRecord(brain),
    log: logPath(brain),
  };
}

/**
 * Has the system's service manager run the loop, or where there is none, a detached process. A stale service is written
 * again, and keeps its interval unless another is wanted.
 */
export async function startAutosync(brain: BrainFolder, wanted?: number): Promise<AutosyncStatus> {
  const installed = installedService(brain);
  const interval = checkedInterval(brain, wanted ?? (installed?.stale ? installed.interval : undefined));
  if (!installed?.stale && runningLoop(brain)?.interval === interval) return autosyncStatus(brain);
  await stopAutosync(brain);
  await startLoop(loopOf(brain, interval));
  return autosyncStatus(brain);
}

/** Writes the service again with the interval that it has, and restarts it. */
export async function repairAutosync(brain: BrainFolder): Promise<void> {
  const installed = installedService(brain);
  if (!installed) return;
  const service = serviceFor(brain, installed.interval);
  if (runCommand(brain.host, service.probe)) await startAutosync(brain, installed.interval);
  // The manager may be out of reach from this shell alone, as over SSH, and a process is no substitute for a service.
  else writeAtomically(service.path, service.content);
}

export async function stopAutosync(brain: BrainFolder): Promise<AutosyncStatus> {
  await stopLoop(loopOf(brain, DEFAULT_INTERVAL));
  return autosyncStatus(brain);
}

function loopOf(brain: BrainFolder, interval: number): Loop {
  const hint = "Run `vault autosync run` to see why.";
  return { ...autosyncJob(brain, interval), root: brain.root, running: () => runningLoop(brain), hint };
}
