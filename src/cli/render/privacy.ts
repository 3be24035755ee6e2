import type { IdentityResult, KeysResult, SealResult } from "../../index.js";
import { PRIVACY } from "../../operations/declarations/privacy.js";
import { openEditor } from "../editor.js";
import { readInput } from "../input.js";
import { type Text, warn } from "../output.js";
import type { Presenters } from "../presenter.js";
import { write } from "../streams.js";
import { count, dim, listed, place, section, yellow } from "../style.js";
import { findingLines, isBlocked, scanLines } from "./scan.js";
import { backupAdvice, recipientLines } from "./shared.js";

const exitStatus = ({ problems }: SealResult): number => (problems.length > 0 ? 4 : 0);

export const privacy: Presenters<typeof PRIVACY> = {
  seal: {
    render: (result, { dryRun }) => [
      `${dryRun ? "Would seal" : "Sealed"} ${count(result.sealed, "file")}${result.removed > 0 ? `, and removed ${result.removed}` : ""}.`,
      ...renderTrouble(result),
    ],
    exitStatus,
  },
  lock: {
    render: (result, { dryRun }) => [
      dryRun
        ? `Would seal ${count(result.sealed, "file")}, and then lock.`
        : `Locked. Sealed ${count(result.sealed, "file")}, and removed ${count(result.cleared, "plain file")}.`,
      result.sources > 0 &&
        `${dryRun ? "Would encrypt" : "Encrypted"} ${count(result.sources, "file")} of sources, on this machine.`,
      result.kept > 0 &&
        yellow(`${count(result.kept, "file")} could not be removed safely. Add --tier vault to see which.`),
      ...renderTrouble(result),
      ...section("Outside the private folder", result.remnants),
    ],
    exitStatus: ({ kept }) => (kept > 0 ? 4 : 0),
  },
  unlock: {
    render: (result, { dryRun }) => [
      `${dryRun ? "Would restore" : "Unlocked. Restored"} ${count(result.restored, "file")}.`,
      result.sources > 0 && `Decrypted ${count(result.sources, "file")} of sources.`,
      ...renderTrouble(result),
    ],
    exitStatus,
  },
  edit: {
    run: (context, input) => context.invoke(PRIVACY.edit, { ...input, editor: openEditor }),
    render: (result) => [result.sealed > 0 && "Sealed.", ...renderTrouble(result)],
  },
  initKey: { render: renderIdentity },
  showKey: { render: renderIdentity },
  keys: { render: renderKeys },
  addKey: { render: renderKeys },
  removeKey: { render: renderKeys },
  trust: { render: renderKeys },
  scan: { render: scanLines, exitStatus: (result) => (isBlocked(result) ? 4 : 0) },
  export: {
    render: (result, { dryRun }) => [
      ...findingLines(result),
      ...result.left_out.map(
        ({ file, reason, linked_from }) =>
          `Left out ${place(file)} (${reason})${linked_from.length > 0 ? `, linked from ${linked_from.map((from) => place(from)).join(", ")}` : ""}`,
      ),
      ...result.warnings.map(yellow),
      `${dryRun ? "Would write" : "Wrote"} ${count(result.files, "file")} to ${result.path}`,
    ],
  },
  gitHook: {
    async run(context, given) {
      const isPush = given.hook === "pre-push";
      const result = await context.invoke(PRIVACY.gitHook, { ...given, input: isPush ? await readInput() : "" });
      for (const warning of result.warnings) warn(warning);
      const lines = findingLines(result);
      if (isPush && isBlocked(result))
        lines.push("`vault push --repair` takes it out of the commits that are not published yet.");
      write("stderr", lines.map((line) => `${line}\n`).join(""));
      process.exitCode = isBlocked(result) ? 4 : 0;
    },
  },
};

function renderTrouble({ problems = [], conflicts = [], warnings = [] }: Partial<SealResult>): Text {
  const copies = conflicts.map(({ copy }) => place(copy));
  return [
    ...warnings.map(yellow),
    ...section("Conflicts (see `vault resolve --tier vault`)", copies),
    ...section("Problems", listed(problems.map(({ file, message }) => `${place(file)} ${message}`))),
  ];
}

function renderIdentity({ recipient, identity_file, created }: IdentityResult): Text {
  if (recipient === "") return [`Would make a key in ${identity_file}`];
  return [
    recipient,
    dim(`The public key of ${identity_file}. It is safe to send.`),
    ...(created ? backupAdvice(identity_file) : []),
  ];
}

function renderKeys({ recipients, pending, resealed, warnings }: KeysResult): Text {
  return [
    ...section("Recipients", recipientLines(recipients)),
    ...section("Waiting for `vault keys trust`. Check each with your team first", pending),
    (resealed > 0 || warnings.length > 0) && "",
    resealed > 0 && `Sealed ${count(resealed, "file")} again. Run \`vault push\` to share that.`,
    ...warnings.map(yellow),
  ];
}
