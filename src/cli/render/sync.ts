import type { AutosyncStatus, BrainSync, SyncOptions } from "../../index.js";
import { SYNC } from "../../operations/declarations/sync.js";
import { stopSignal } from "../context.js";
import { print, type Text } from "../output.js";
import type { Presenter, Presenters } from "../presenter.js";
import { bold, count, dim, place, red, section, yellow } from "../style.js";
import { conflictSection, heldSection, recipientLines } from "./shared.js";

const syncing = (operation: typeof SYNC.sync): Presenter<typeof SYNC.sync> => ({
  run: (context, input) => context.invoke(operation, { ...input, interactive: context.canPrompt }),
  render: ({ brains }, flags) => brains.flatMap((brain) => renderSync(brain, flags)),
  exitStatus({ brains }) {
    if (brains.some(({ error }) => error)) return 1;
    return brains.some(({ held }) => held.length > 0) ? 4 : 0;
  },
});

export const sync: Presenters<typeof SYNC> = {
  sync: syncing(SYNC.sync),
  push: syncing(SYNC.push),
  pull: syncing(SYNC.pull),
  clone: {
    run: (context, input) => context.invoke(SYNC.clone, { ...input, interactive: context.canPrompt }),
    render: ({ name, path, recipients, unlocked, warnings }) => [
      `Cloned ${bold(name)} into ${path}${unlocked ? ", and unlocked its vault tier" : ""}`,
      ...warnings.map(yellow),
      ...section("Private notes are sealed to these keys, which this machine now trusts", recipientLines(recipients)),
    ],
  },
  resolve: {
    render: ({ conflicts, changed }, { dryRun }) => [
      changed.length > 0 && (dryRun ? `Would change ${changed.join(", ")}` : "Resolved."),
      conflicts.length === 0 && "No conflicts.",
      ...section(
        "Open. Compare each pair, then run `vault resolve NOTE --keep current|copy`",
        conflicts.map(({ file, copy }) => `${place(file)}  ${dim("and")}  ${place(copy)}`),
      ),
    ],
  },
  startAutosync: { render: renderAutosync },
  stopAutosync: { render: renderAutosync },
  autosyncStatus: { render: renderAutosync },
  runAutosync: {
    run(context, input) {
      const signal = stopSignal();
      const onLog = (log: string): void => print(context.json, { ok: true, log }, (entry) => [entry.log]);
      const loop = (): Promise<void> => context.invoke(SYNC.runAutosync, { ...input, signal, onLog });
      // The loop never prompts, even on a terminal.
      return context.asWatcher(SYNC.runAutosync, loop, { askPassphrase: undefined });
    },
  },
};

function outcomeOf(
  { error, git_enabled, files_committed, pulled, pushed }: BrainSync,
  { dryRun }: SyncOptions,
): string {
  if (error) return red(error);
  if (!git_enabled) return "not in git, so there is nothing to sync";
  const committed = files_committed > 0 && `${dryRun ? "would commit" : "committed"} ${count(files_committed, "file")}`;
  return [committed, pulled && "pulled", pushed && "pushed"].filter(Boolean).join(", ") || "nothing to do";
}

function renderSync(brain: BrainSync, flags: SyncOptions): Text {
  return [
    `${bold(brain.name)}: ${outcomeOf(brain, flags)}`,
    brain.git_enabled &&
      !brain.remote &&
      dim("There is no remote, so changes stay on this machine. Add one: git remote add origin URL"),
    ...brain.warnings.map(yellow),
    ...conflictSection(brain.conflicts),
    ...heldSection(brain.held),
  ];
}

function renderAutosync({ running, manager, interval, stale, last_sync, last_error, held, log }: AutosyncStatus): Text {
  const keeper = manager === "process" ? "as a process that ends when this machine restarts" : `under ${manager}`;
  return [
    running ? `Autosync runs every ${interval} seconds, ${keeper}.` : "Autosync is not running.",
    stale && red(`The service is out of date: ${stale}. Run \`vault autosync start\`.`),
    `Last sync: ${last_sync ?? "never"}`,
    last_error && red(`Last error: ${last_error}`),
    dim(`Log: ${log}`),
    ...heldSection(held),
  ];
}
