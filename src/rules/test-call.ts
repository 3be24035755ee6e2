import { VaultError } from "../errors.js";
import type { Host } from "../system/host.js";
import type { View } from "../view/view.js";
import type { Activity } from "./activity.js";
import { guardEntriesOf } from "./guard/compile.js";
import { findHits, type Hit, objectionsTo } from "./guard/judge.js";
import { Matcher } from "./guard/match.js";
import { isInForce, ruleSources } from "./in-force.js";
import { Places } from "./places.js";
import type { Action } from "./rule.js";
import { activityOf } from "./tool-call.js";
import { standingsOf } from "./trust/differences.js";

export interface Verdict {
  /** `allow` means that no rule objects. The agent's own permissions still apply. */
  verdict: "allow" | Action;
  file: string | null;
  reason: string;
}

export interface TestResult extends Verdict {
  ok: true;
  /** The notes that would have to be shown first. */
  must_read: string[];
  /** Set if a rule that waits for trust would object. */
  if_trusted?: Verdict;
}

export interface TestOptions {
  command?: string;
  write?: string;
  read?: string;
  text?: string;
  brain?: string;
}

/** What a hook would answer. `view` is of the brain in use, if there is one. */
export async function testCall(
  host: Host,
  { command, write, read, text = "", brain }: TestOptions,
  view?: View,
): Promise<TestResult> {
  if ([command, write, read].filter((given) => given !== undefined).length !== 1)
    throw new VaultError(
      "usage",
      "give one of a command, --write PATH and --read PATH",
      'Such as: vault rules test "git push --force"',
    );
  const activity = await activityOf(host, {
    command,
    read,
    write: write === undefined ? undefined : { path: write, text },
  });
  const places = new Places(host.cwd);
  const hits = await findHits(host, ruleSources(host, brain), activity, places);
  const holds = hits.filter(({ entry }) => entry.effect === "hold").map(({ rule }) => rule.file);
  const waiting = view && verdictOf(activity, waitingHits(view, new Matcher(host, activity, places)));
  return {
    ok: true,
    ...verdictOf(activity, hits),
    must_read: [...new Set(holds)],
    ...(waiting?.file && { if_trusted: waiting }),
  };
}

function verdictOf(activity: Activity, hits: Hit[]): Verdict {
  const [strictest] = objectionsTo(activity, hits);
  if (strictest) return { verdict: strictest.action, file: strictest.file, reason: strictest.reason };
  const reason = activity.isMalformed
    ? "It does not parse, so it is left to the agent's own permissions."
    : "No trusted rule objects.";
  return { verdict: "allow", file: null, reason };
}

function waitingHits(view: View, matcher: Matcher): Hit[] {
  const { host, name, root, stateFolder } = view.brain;
  const source = { name, root, stateFolder, isInUse: true };
  const waiting = standingsOf(view).filter(({ state, problems }) => state !== "trusted" && problems.length === 0);
  const rules = waiting.flatMap(({ current }) =>
    current && isInForce(host, source, current) ? { ...current, source } : [],
  );
  return rules.flatMap((rule) =>
    guardEntriesOf(rule).flatMap((entry) => {
      const cause = matcher.causeOf(entry);
      return cause === undefined ? [] : { entry, rule, cause };
    }),
  );
}
