import { appendFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { type BrainFolder, PRIVATE_SCRATCH } from "../../brain/folder.js";
import type { Tier } from "../../brain/tiers.js";
import { localPath } from "../../sources/places.js";
import { isDryRun } from "../../system/dry-run.js";
import { listFolder, makeFolder } from "../../system/files.js";

const LOGS_KEPT = 50;

interface LogOptions {
  tier?: Tier;
  onLog?(line: string): void;
}

/** One file for each run. */
export class RunLog {
  readonly path: string;

  constructor(
    private readonly brain: BrainFolder,
    private readonly options: LogOptions,
  ) {
    const folder = logFolder(brain, options);
    this.path = join(folder, `${brain.host.now().toISOString().replace(/[:.]/g, "-")}.log`);
    for (const old of isDryRun() ? [] : listFolder(folder).slice(0, 1 - LOGS_KEPT))
      rmSync(join(folder, old), { force: true });
  }

  write(message: string): void {
    const line = message.replace(/\s+/g, " ");
    this.options.onLog?.(line);
    if (isDryRun()) return;
    makeFolder(dirname(this.path), 0o700);
    appendFileSync(this.path, `${this.brain.host.now().toISOString()} ${line}\n`, { mode: 0o600 });
  }
}

/** A log can quote the agent, so it lies where `lock` encrypts it. One that names private notes lies where `lock` removes it. */
export function logFolder(brain: BrainFolder, { tier }: LogOptions): string {
  const { root, privateFolder } = brain;
  return tier === "vault" && privateFolder
    ? join(root, privateFolder, PRIVATE_SCRATCH, "runs")
    : localPath(brain, ".runs");
}
