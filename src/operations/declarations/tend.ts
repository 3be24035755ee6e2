import type { OnNotice } from "../../agents/runs/notice.js";
import { change, word } from "../fields.js";
import { type Field, type Fields, operation, unchecked } from "../operation.js";

const list = {
  ...word,
  choices: ["duplicates", "stale", "connect", "challenge", "gaps", "sources", "conflicts", "unused"],
} as const satisfies Field;
const limit = { kind: "count", least: 1, help: "how many items (default: 10)" } satisfies Field;
const aRun = {
  list: { ...list, required: false },
  run: {
    kind: "text",
    label: "agent",
    help: "have claude, codex, gemini, copilot, opencode or kilo do the work, as proposals",
  },
  limit,
  timeout: { kind: "text", label: "time", help: "how long a run may take, as in 90s or 1h (default: 15m)" },
  onNotice: unchecked<OnNotice>(),
  ...change,
} as const satisfies Fields;

const schedule = () => import("../../agents/runs/schedule.js");

export const TEND = {
  tend: operation({
    command: "tend",
    commandSummary: "List the upkeep that the brain needs, or have your agent do it",
    summary: "List the upkeep that the brain needs, with the evidence",
    effect: "write",
    input: {
      list,
      limit,
      done: { kind: "note", help: "keep a note, a source or a gap's text off this list until it changes or ages" },
      ...change,
    },
    examples: ["tend duplicates", "tend stale --done payment-retries"],
    run: async (session, input) => (await import("../../upkeep/tend/tend.js")).tend(session, input.list, input),
  }),
  runTend: operation({
    command: "tend --run",
    summary: "Have your agent work through a list, or through all, and queue its answers for review",
    effect: "admin",
    input: {
      ...aRun,
      run: { ...aRun.run, required: true },
      signal: unchecked<AbortSignal>(),
      onLog: unchecked<(line: string) => void>(),
    },
    examples: ["tend sources --run claude --limit 5"],
    run: async (session, input) => (await import("../../agents/runs/run.js")).runTend(session, input),
  }),
  scheduleTend: operation({
    command: "tend --every",
    summary: "Have your agent do that on a schedule, or stop it",
    effect: "admin",
    input: {
      ...aRun,
      every: {
        kind: "text",
        label: "time|off",
        required: true,
        help: "repeat the run as a service, as in 1d; `off` removes it",
      },
    },
    examples: ["tend --run codex --every 1d", "tend --every off"],
    run: async (session, input) => (await schedule()).scheduleTend(session.folder(), input.every, input),
  }),
  tendLoop: operation({
    command: "tend-loop",
    summary: "Start the scheduled runs from this process, until it is stopped",
    hidden: true,
    examples: ["tend-loop --brain ~/notes"],
    effect: "admin",
    input: { signal: { ...unchecked<AbortSignal>(), required: true } },
    run: async (session, input) => (await schedule()).tendLoop(session, input.signal),
  }),
};
