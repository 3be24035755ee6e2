// `tend --every`: a loop that starts a run whenever one is due, kept running as autosync's is.

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { BrainFolder } from "../../brain/folder.js";
import { StateFile } from "../../brain/state-file.js";
import type { Workspace } from "../../edit/change.js";
import { asVaultError, VaultError } from "../../errors.js";
import { requireDuration } from "../../note/duration.js";
import { type Loop, startLoop, stopLoop } from "../../schedule/keep-running.js";
import type { Manager } from "../../schedule/services.js";
import { shortHash } from "../../system/hash.js";
import { lastingCommand } from "../../system/lasting-command.js";
import { withLock } from "../../system/lock.js";
import { isRunning, markOf, type ProcessMark } from "../../system/processes.js";
import { ADAPTERS } from "../adapters/all.js";
import { isOnPath } from "../install/install.js";
import { notInstalled } from "./ask-agent.js";
import { giveNotice } from "./notice.js";
import { type RunOptions, readRunOptions, runTend } from "./run.js";
import { logFolder, RunLog } from "./run-log.js";

interface Schedule extends Pick<RunOptions, "run" | "list" | "limit" | "timeout" | "tier"> {
  seconds: number;
  /** When the last run began, so that a restart does not begin another at once. */
  last?: number;
}

const SCHEDULE = new StateFile<Schedule>("tend-schedule.json", 1);
const PROCESS = new StateFile<ProcessMark>("tend-process.json", 1);
/** Timers stand still while a laptop sleeps, so the clock is read this often. It is also the shortest interval. */
const MINUTE = 60;

export interface ScheduleResult {
  ok: true;
  /** Seconds between runs; null if there is no schedule. */
  every: number | null;
  manager: Manager | "process" | null;
  /** The folder of the logs. */
  log: string;
  warnings: string[];
}

/** A brain has one schedule. A new one replaces it, and its first run starts at once. */
export async function scheduleTend(
  brain: BrainFolder,
  every: string,
  options: Partial<RunOptions>,
): Promise<ScheduleResult> {
  const result: ScheduleResult = { ok: true, every: null, manager: null, log: logFolder(brain, options), warnings: [] };
  if (every === "off") {
    if (!options.dryRun) await stopLoop(loopOf(brain)).then(() => SCHEDULE.write(brain, null));
    return result;
  }
  const seconds = requireDuration("every", every);
  const { run, list, limit, timeout, tier } = options;
  if (seconds < MINUTE)
    throw new VaultError("usage", `every cannot be "${every}"`, "Give a minute or more, such as 6h or 1d.");
  if (run === undefined)
    throw new VaultError("usage", "--every needs an agent", "Add --run claude, or give --every off.");
  const { agent, lists } = readRunOptions({ ...options, run });
  if (!isOnPath(brain.host, agent.adapter.id)) throw notInstalled(agent.adapter);
  await giveNotice(
    brain,
    agent.adapter,
    lists,
    tier ?? "internal",
    options.onNotice ?? ((notice) => void result.warnings.push(notice)),
  );
  if (options.dryRun) return { ...result, every: seconds };
  await stopLoop(loopOf(brain));
  SCHEDULE.write(brain, { run, list, limit, timeout, tier, seconds });
  return { ...result, every: seconds, manager: await startLoop(loopOf(brain)) };
}

/** What is scheduled, in words, and whether its process is there; null if nothing is. */
export function scheduleOf(brain: BrainFolder): { description: string; isRunning: boolean } | null {
  const schedule = SCHEDULE.read(brain);
  const description = `${schedule?.run} tends ${schedule?.list ?? "all lists"} every ${schedule?.seconds} seconds`;
  return schedule && { description, isRunning: loopOf(brain).running() !== null };
}

/** Ends when it is told to, or when there is no schedule. No failure ends it. */
export function tendLoop(workspace: Workspace, signal: AbortSignal): Promise<void> {
  const brain = workspace.folder();
  const work = async (): Promise<void> => {
    PROCESS.write(brain, markOf(process.pid));
    for (let schedule = SCHEDULE.read(brain); schedule && !signal.aborted; schedule = SCHEDULE.read(brain)) {
      const { tier } = schedule;
      const now = brain.host.now().getTime();
      if (Math.abs(now - (schedule.last ?? 0)) >= schedule.seconds * 1000) {
        SCHEDULE.write(brain, { ...schedule, last: now });
        await runTend(workspace, { ...schedule, signal }).catch((error) =>
          new RunLog(brain, { tier }).write(`Failed: ${asVaultError(error).message}`),
        );
      }
      await sleep(MINUTE * 1000, undefined, { signal }).catch(() => undefined);
    }
    PROCESS.write(brain, null);
  };
  return withLock(join(brain.stateFolder, "tend-loop.lock"), work, 500);
}

function loopOf(brain: BrainFolder): Loop {
  const { host, root, stateFolder } = brain;
  return {
    host,
    root,
    stateFolder,
    id: `brainvault-tend-${shortHash(root)}`,
    name: `tending of ${brain.name}`,
    command: [...lastingCommand(host), "tend-loop", "--brain", root],
    variables: [
      "XDG_DATA_HOME",
      ...ADAPTERS.flatMap(({ homeVariable, userHomeVariable }) => homeVariable ?? userHomeVariable ?? []),
    ],
    hint: "Run it once without --every to see why.",
    running() {
      const mark = PROCESS.read(brain);
      return mark && isRunning(mark) ? mark : null;
    },
  };
}
