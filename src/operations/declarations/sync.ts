import type { SyncResult } from "../../sync/sync.js";
import { change, dryRun, namingTier, note, word } from "../fields.js";
import { type Field, type Fields, machineOperation, type Operation, operation, unchecked } from "../operation.js";
import type { Session } from "../session.js";
import { adding } from "./brains.js";

/** Lets git and ssh ask for credentials on the terminal. */
const interactive = { kind: "flag", only: "library" } satisfies Field;
const interval = {
  kind: "count",
  least: 1,
  label: "seconds",
  help: "the pause between syncs (default: 60)",
} satisfies Field;

const syncInput = {
  message: { kind: "text", short: "m", label: "text", help: "the commit message (default: what changed)" },
  branch: { kind: "text", label: "name", help: "merge the default branch, and publish to this one from now on" },
  allowDeletions: { kind: "flag", help: "commit the deletion of a large share of the brain" },
  repair: { kind: "flag", help: "rebuild the unpublished commits without a secret that they hold" },
  unattended: { kind: "flag", only: "library" },
  interactive,
  tier: namingTier,
  dryRun,
} satisfies Fields;

function syncing(command: string, summary: string): Operation<typeof syncInput, SyncResult, Session> {
  const publishes = command !== "pull";
  return operation({
    command,
    summary,
    effect: "admin",
    input: syncInput,
    examples: [command, `${command} --brain all`],
    http: command === "sync" ? { path: "/api/sync" } : undefined,
    run: async (session, input) => (await import("../../sync/sync.js")).sync(session, publishes, input),
    runOnAll: async (sessions, input) => (await import("../all-brains.js")).syncAll(sessions, publishes, input),
  });
}

const autosync = () => import("../../sync/autosync.js");

export const SYNC = {
  sync: syncing("sync", "Seal, check, commit, merge with the remote, and push"),
  push: syncing("push", "The same as sync"),
  pull: syncing("pull", "Commit and merge with the remote, without pushing"),
  clone: machineOperation({
    command: "clone",
    summary: "Fetch a brain onto this machine, and unlock it if the key is here",
    effect: "admin",
    input: {
      url: word,
      folder: { ...word, required: false, label: "dir" },
      branch: { kind: "text", label: "name", help: "the branch to follow" },
      name: { kind: "text", help: "the name to register it under" },
      interactive,
    },
    examples: ["clone git@example.com:team/brain.git"],
    run: (host, input) =>
      adding(host, async () => (await import("../../sync/clone.js")).cloneBrain(host, input.url, input.folder, input)),
  }),
  resolve: operation({
    command: "resolve",
    summary: "List the conflicts, or settle one",
    effect: "write",
    input: {
      note: { ...note, required: false },
      keep: { kind: "text", choices: ["current", "copy"], help: "current, the version in place as it is now, or copy" },
      ...change,
    },
    examples: ["resolve", "resolve auth-flow --keep current"],
    http: { path: "/api/resolve", aliases: { copy: "note" } },
    run: async (session, input) => (await import("../../sync/conflicts.js")).resolve(session, input.note, input),
  }),
  startAutosync: operation({
    command: "autosync start",
    commandSummary: "Sync on an interval, as a service or with `run` in the foreground",
    summary: "Install the service, and start it",
    effect: "admin",
    input: { interval },
    examples: ["autosync start", "autosync status", "autosync run --interval 10"],
    run: async (session, input) => (await autosync()).startAutosync(session.folder(), input.interval),
  }),
  stopAutosync: operation({
    command: "autosync stop",
    summary: "Stop the service, and remove it",
    effect: "admin",
    input: {},
    run: async (session) => (await autosync()).stopAutosync(session.folder()),
  }),
  autosyncStatus: operation({
    command: "autosync [status]",
    summary: "Show whether it runs, and how the last sync went",
    effect: "admin",
    input: {},
    run: async (session) => (await autosync()).autosyncStatus(session.folder()),
  }),
  runAutosync: operation({
    command: "autosync run",
    summary: "Run the loop in this process, until it is stopped",
    effect: "admin",
    input: {
      interval,
      signal: { ...unchecked<AbortSignal>(), required: true },
      onLog: unchecked<(line: string) => void>(),
    },
    async run(session, input) {
      const seconds = (await autosync()).checkedInterval(session.folder(), input.interval);
      return (await import("../../sync/autosync-loop.js")).runLoop(session, { ...input, interval: seconds });
    },
  }),
};
