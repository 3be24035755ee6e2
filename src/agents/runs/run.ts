// Has the user's own agent work through the lists of `tend`, one item at a time. It writes no note: it only proposes.

import { join } from "node:path";
import type { ChangeOptions, Workspace } from "../../edit/change.js";
import { VaultError } from "../../errors.js";
import { requireDuration } from "../../note/duration.js";
import { readOwnersQueue } from "../../review/proposal-store.js";
import { lockedBundles } from "../../sources/places.js";
import { markMined } from "../../sources/store.js";
import { withLock } from "../../system/lock.js";
import type { TendItem } from "../../upkeep/tend/item.js";
import { markDone, tend } from "../../upkeep/tend/tend.js";
import type { View } from "../../view/view.js";
import { askAgent, type Suggestion } from "./ask-agent.js";
import { type Brief, briefFor, type RunnableList, TASKS } from "./briefs.js";
import { type RunnableAgent, runnableAgent } from "./headless.js";
import { giveNotice, type OnNotice } from "./notice.js";
import { type Queued, queueSuggestion } from "./queue-suggestion.js";
import { RunLog } from "./run-log.js";
import { RUN_VARIABLE } from "./run-mark.js";

const DEFAULT_LIMIT = 10;
const DEFAULT_TIME_OUT = "15m";
const ITEM_TIME_OUT = 5 * 60_000;
/** More than this would not get read. */
const LONG_QUEUE = 20;
const MOST_FAILURES_IN_A_ROW = 3;

export interface RunOptions extends ChangeOptions {
  /** The agent. */
  run: string;
  list?: string;
  limit?: number;
  timeout?: string;
  signal?: AbortSignal;
  onNotice?: OnNotice;
  onLog?(line: string): void;
}

export interface RunResult {
  ok: true;
  proposals: Queued[];
  /** The items that the agent has answered. In a dry run, those that it would get. */
  handled: string[];
  /** These stay on their lists. */
  failed: { item: string; reason: string }[];
  /** Why it ended before its items did; null if it did not. */
  stopped: string | null;
  /** The path of its log. */
  log: string;
  warnings: string[];
}

/** What a run would be. Throws if that makes no sense. */
export function readRunOptions({ run, list, timeout = DEFAULT_TIME_OUT }: RunOptions): {
  agent: RunnableAgent;
  lists: RunnableList[];
  seconds: number;
} {
  const all = Object.keys(TASKS) as RunnableList[];
  const lists = all.filter((one) => one === (list ?? one));
  const hint = `Use one of: ${all.join(", ")}. For the others an agent needs your code, so ask it in a conversation.`;
  if (lists.length === 0) throw new VaultError("usage", `the list "${list}" cannot be run unattended`, hint);
  return { agent: runnableAgent(run), lists, seconds: requireDuration("timeout", timeout) };
}

export async function runTend(workspace: Workspace, options: RunOptions): Promise<RunResult> {
  const brain = workspace.folder();
  if (brain.host.env[RUN_VARIABLE]) throw new VaultError("refused", "one run cannot start another");
  const { agent, lists, seconds } = readRunOptions(options);
  const run = new Run(workspace, agent, options);
  const onNotice = options.onNotice ?? ((notice: string) => void run.result.warnings.push(notice));
  await giveNotice(brain, agent.adapter, lists, options.tier ?? "internal", onNotice);
  await withLock(join(brain.stateFolder, "tend.lock"), () => run.through(lists, seconds), 0);
  return run.result;
}

type Outcome = "queued" | "known" | "refused";

class Run {
  readonly result: RunResult;
  private readonly log: RunLog;
  private readonly isLocked: boolean;
  private failuresInARow = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly agent: RunnableAgent,
    private readonly options: RunOptions,
  ) {
    this.log = new RunLog(workspace.folder(), options);
    this.isLocked = lockedBundles(workspace.folder()).length > 0;
    this.result = { ok: true, proposals: [], handled: [], failed: [], stopped: null, log: this.log.path, warnings: [] };
  }

  async through(lists: RunnableList[], seconds: number): Promise<void> {
    const { result, options } = this;
    const deadline = Date.now() + seconds * 1000;
    const items = await this.itemsOf(lists);
    this.log.write(`Items for ${this.agent.adapter.name}: ${items.length}`);
    for (const [list, item] of items) {
      result.stopped = await this.reasonToStop(deadline);
      if (result.stopped) break;
      if (options.dryRun) result.handled.push(nameOf(item));
      else await this.handle(list, item, deadline);
    }
    if (result.stopped) this.log.write(`Stopped: ${result.stopped}`);
  }

  /** The lists take turns, so that thousands of sources do not keep the others waiting. */
  private async itemsOf(lists: RunnableList[]): Promise<[RunnableList, TendItem][]> {
    const { limit = DEFAULT_LIMIT, tier } = this.options;
    const ranked: [rank: number, RunnableList, TendItem][] = [];
    for (const list of lists) {
      const isPassedOver = list === "sources" && this.isLocked && lists.length > 1;
      if (isPassedOver) this.result.warnings.push("The sources are locked, so they were left out.");
      const { items } = isPassedOver ? { items: [] } : await tend(this.workspace, list, { limit, tier });
      for (const [rank, item] of items.entries()) ranked.push([rank, list, item]);
    }
    return ranked
      .sort((a, b) => a[0] - b[0])
      .slice(0, limit)
      .map(([, list, item]) => [list, item]);
  }

  private async reasonToStop(deadline: number): Promise<string | null> {
    if (this.options.signal?.aborted) return "it was interrupted";
    if (Date.now() >= deadline) return "its time is up";
    if (this.failuresInARow >= MOST_FAILURES_IN_A_ROW)
      return `the agent failed ${MOST_FAILURES_IN_A_ROW} times in a row`;
    const { length } = readOwnersQueue(await this.workspace.view(this.options)).proposals;
    return length >= LONG_QUEUE ? `${length} proposals wait; go through them with \`vault review\`` : null;
  }

  private async handle(list: RunnableList, item: TendItem, deadline: number): Promise<void> {
    const { workspace, agent, options, result, log } = this;
    const name = nameOf(item);
    // A proposal from a source waits outside the private folder, so a source and the vault tier never go together.
    const tier = list === "sources" && options.tier === "vault" ? "internal" : options.tier;
    const sources = this.isLocked || tier === "vault" ? undefined : await workspace.sources();
    const brief = await briefFor(await workspace.view({ tier }), sources, list, item);
    const timeOut = AbortSignal.timeout(Math.ceil(Math.max(1, Math.min(ITEM_TIME_OUT, deadline - Date.now()))));
    const signal = AbortSignal.any([timeOut, ...(options.signal ? [options.signal] : [])]);
    log.write(
      `${list}: ${name}, with ${[...brief.shown.keys(), ...brief.sources].filter((path) => path !== name).join(", ") || "nothing else"}`,
    );
    const answer = await askAgent(workspace.folder().host, agent, brief.prompt, signal);
    if (typeof answer === "string") {
      const reason = timeOut.aborted ? "it did not answer in time" : answer;
      this.failuresInARow++;
      result.failed.push({ item: name, reason });
      return log.write(`Failed: ${reason}`);
    }

    this.failuresInARow = 0;
    const outcomes: Outcome[] = [];
    for (const suggestion of answer)
      outcomes.push(await this.queue(await workspace.view({ tier }), brief, suggestion, name));
    // An answer of which nothing could be used has not dealt with the item.
    if (outcomes.includes("refused") && !outcomes.includes("queued"))
      return void result.failed.push({ item: name, reason: "none of its notes could be queued" });
    result.handled.push(name);
    if (list === "sources") await markMined(workspace.folder(), item.file ?? "", brief.mined);
    else await markDone(workspace, list, item.file ?? item.text ?? "", options);
  }

  private async queue(view: View, brief: Brief, suggestion: Suggestion, item: string): Promise<Outcome> {
    const file = JSON.stringify(suggestion.file.slice(0, 200));
    try {
      const queued = await queueSuggestion(view, brief, suggestion, this.agent.adapter.id, item);
      this.log.write(
        queued ? `Proposed ${queued.file} as ${queued.id}` : `${file} is known, waiting or rejected already`,
      );
      if (queued) this.result.proposals.push(queued);
      return queued ? "queued" : "known";
    } catch (error) {
      if (!(error instanceof VaultError)) throw error;
      const warning = `The agent's ${file} was not queued: ${error.message}.`;
      this.result.warnings.push(warning);
      this.log.write(warning);
      return "refused";
    }
  }
}

function nameOf({ file, other, text }: TendItem): string {
  return [file, other].filter(Boolean).join(" and ") || `the question "${text}"`;
}
