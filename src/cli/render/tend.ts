import { VaultError } from "../../errors.js";
import { TEND } from "../../operations/declarations/tend.js";
import { type Context, stopSignal } from "../context.js";
import { warn } from "../output.js";
import type { Presenters } from "../presenter.js";
import { isTerminal, write } from "../streams.js";
import { bold, count, dim, place, section, withoutControls, yellow } from "../style.js";

export const tend: Presenters<typeof TEND> = {
  tend: {
    render: ({ items, total }) => [
      ...items.flatMap(({ file, other, text, evidence }) => [
        file ? `${place(file)}${other ? `  ${dim("and")}  ${place(other)}` : ""}` : bold(text ?? ""),
        `  ${evidence}`,
      ]),
      total === 0 ? "Nothing to do." : total > items.length && dim(`… and ${total - items.length} more`),
    ],
  },
  runTend: {
    run(context, input) {
      const onLog = (line: string): void => write("stderr", `${withoutControls(line)}\n`);
      const callbacks = { onNotice: noticeFor(context, input), onLog: isTerminal("stderr") ? onLog : undefined };
      return context.invoke(TEND.runTend, { ...input, ...callbacks, signal: stopSignal() });
    },
    render: ({ proposals, handled, failed, stopped, log, warnings }, { dryRun }) => [
      ...section("Would be handed over", dryRun ? handled : []),
      ...section(
        "Proposed. These wait for `vault review`",
        proposals.map(({ id, file, source }) => `${yellow(id)} ${place(file)}  ${dim(`from ${source}`)}`),
      ),
      ...section(
        "Failed. These stay on their lists",
        failed.map(({ item, reason }) => `${place(item)}: ${reason}`),
      ),
      "",
      ...warnings.map(yellow),
      stopped && yellow(`Stopped early: ${stopped}.`),
      dryRun
        ? "Dry run. No agent was started."
        : `${count(handled.length, "item")} done, ${count(proposals.length, "proposal")}. ${dim(`Log: ${log}`)}`,
    ],
    exitStatus: ({ handled, failed }) => (failed.length > 0 && handled.length === 0 ? 1 : 0),
  },
  scheduleTend: {
    run: (context, input) => context.invoke(TEND.scheduleTend, { ...input, onNotice: noticeFor(context, input) }),
    render({ every, manager, log }, input) {
      if (input.dryRun) return ["Dry run. The schedule is as it was."];
      if (every === null) return ["No agent is scheduled for this brain."];
      return [
        `${input.run} runs now, and then every ${input.every}. \`vault tend --every off\` stops that. ${dim(`Logs: ${log}`)}`,
        manager === "process"
          ? yellow("There is no service manager here, so it will not start again after a restart.")
          : "The service gets no API key from this shell, so the agent must be logged in.",
      ];
    },
  },
  tendLoop: { run: (context) => context.invoke(TEND.tendLoop, { signal: stopSignal() }, { askPassphrase: undefined }) },
};

/** A person at the terminal is asked. Anyone else has asked for the run, and is told. */
function noticeFor({ canPrompt }: Context, { dryRun }: { dryRun?: boolean }): (notice: string) => Promise<void> {
  return async (notice) => {
    if (!canPrompt || dryRun) return warn(notice);
    const answer = await (await import("../prompts.js")).choose(notice, [
      ["yes", "Go on"],
      ["no", "Send nothing"],
    ]);
    if (answer === "no") throw new VaultError("failed", "cancelled");
  };
}
