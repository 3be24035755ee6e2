import { asVaultError } from "../../errors.js";
import type { ProposalSummary, ProposalsResult, VerdictResult, WriteOptions } from "../../index.js";
import { REVIEW } from "../../operations/declarations/review.js";
import { RULES } from "../../operations/declarations/rules.js";
import { shellWord } from "../../system/own-command.js";
import type { Context } from "../context.js";
import { openEditor } from "../editor.js";
import { print, type Text, warn } from "../output.js";
import type { Presenters } from "../presenter.js";
import { bold, columns, count, dim, place, section, yellow } from "../style.js";
import { askTrust } from "./rules.js";
import { problemLines, renderChange, renderDiff, renderProposed } from "./shared.js";

const NOTHING = "Nothing waits for review.";

export const review: Presenters<typeof REVIEW> = {
  propose: { render: renderProposed },
  proposals: {
    run: (context, input) =>
      context.words.length === 0 && context.canPrompt
        ? walkThrough(context, input)
        : context.invoke(REVIEW.proposals, input),
    render: renderQueue,
  },
  showProposal: { render: ({ proposals }) => proposals.flatMap(renderProposal) },
  accept: { render: (result, flags) => renderVerdict("Accepted", result, flags), exitStatus },
  reject: { render: (result, flags) => renderVerdict("Rejected", result, flags), exitStatus },
};

function exitStatus({ failed }: VerdictResult): number {
  return failed.length > 0 ? 1 : 0;
}

function renderVerdict(verb: string, result: VerdictResult, flags: WriteOptions): Text {
  const { settled, failed } = result;
  if (settled.length + failed.length === 0) return ["No proposal that waits fits that."];
  const failures = failed.map(({ id, error }) => `${yellow(id)}  ${error}`);
  const done = settled.length > 0 ? renderChange(`${verb} ${count(settled.length, "proposal")}.`, result, flags) : [];
  const offers = result.untrusted.flatMap(({ file, diff, problems }) => [
    "",
    `${place(file)} is an order to agents, and binds nothing until it is trusted:`,
    ...renderDiff(diff),
    ...problemLines(problems).map(yellow),
    `To trust it on this machine: vault rules trust ${shellWord(file)}`,
  ]);
  return [...done, ...offers, ...section("Still waiting", failures)];
}

function renderQueue({ proposals, problems }: ProposalsResult): Text {
  const rows = proposals.map(({ id, file, by, reason, repeats }) => {
    const repeated = repeats.length > 0 && yellow(`nearly the same as ${repeats.map((other) => other.id).join(", ")}`);
    return [yellow(id), place(file), dim(by), [reason, repeated].filter(Boolean).join("  ")];
  });
  return [...(rows.length > 0 ? columns(rows) : [NOTHING]), ...section("Unreadable", problemLines(problems))];
}

function renderProposal(proposal: ProposalSummary): Text {
  const { id, file, by, reason, created, is_new, diff, supersedes, feedback, repeats } = proposal;
  const renderRepeat = (other: ProposalSummary["repeats"][number]): Text => [
    "",
    `${yellow(other.id)} ${bold("nearly the same")} ${place(other.file)} ${dim(`by ${other.by}`)}`,
    ...renderDiff(other.diff),
  ];
  return [
    "",
    `${yellow(id)} ${bold(feedback ? "feedback on" : is_new ? "new" : "change")} ${place(file)}`,
    dim(`by ${by} on ${created.slice(0, 10)}`),
    reason !== "" && reason,
    proposal.local && dim("It is on this machine alone. The team sees it only if you accept it."),
    supersedes && yellow(`It also ${proposal.merges ? "deletes" : "deprecates"} ${supersedes}`),
    "",
    ...renderDiff(diff),
    ...repeats.flatMap(renderRepeat),
  ];
}

async function walkThrough(context: Context, { by, ...flags }: { by?: string }): Promise<undefined> {
  const waiting = async (): Promise<ProposalSummary[]> => (await context.invoke(REVIEW.proposals, flags)).proposals;
  let proposals = await waiting();
  if (proposals.length === 0) print(false, null, () => [NOTHING]);
  const skipped = new Set<string>();
  while (proposals[0]) {
    const [proposal] = proposals;
    print(false, proposal, renderProposal);
    const verdict = await askVerdict(proposal, proposals.length);
    if (verdict === "quit") break;
    if (verdict === "skip") skipped.add(proposal.id);
    // After a failure it still waits, so it comes up again.
    else await carryOut(context, verdict, proposal, { ...flags, by }).catch(warnOfFailure);
    proposals = (await waiting()).filter(({ id }) => !skipped.has(id));
  }
}

function warnOfFailure(error: unknown): void {
  const { message, hint } = asVaultError(error);
  warn(`${message}. ${hint}`);
}

async function askVerdict({ id, repeats }: ProposalSummary, left: number): Promise<string> {
  const { choose } = await import("../prompts.js");
  const forRepeats: [string, string][] = [
    ["keep one", `Accept ${id}, and reject what repeats it`],
    ["reject all", "Reject it with what repeats it"],
  ];
  return choose(`${left} to go`, [
    ["accept", "Accept"],
    ["edit", "Edit, then accept"],
    ["reject", "Reject"],
    ...(repeats.length > 0 ? forRepeats : []),
    ["skip", "Skip"],
    ["quit", "Quit"],
  ]);
}

async function carryOut(context: Context, verdict: string, proposal: ProposalSummary, flags: object): Promise<void> {
  const { id } = proposal;
  const repeats = proposal.repeats.map((other) => other.id);
  if (verdict.startsWith("reject")) {
    const reason = await (await import("../prompts.js")).ask("Why? Whoever proposes it again is told.");
    await context.invoke(REVIEW.reject, { ...flags, id: verdict === "reject" ? [id] : [id, ...repeats], reason });
    return;
  }
  const { untrusted } = await context.invoke(REVIEW.accept, {
    ...flags,
    id,
    editor: verdict === "edit" ? openEditor : undefined,
  });
  if (verdict === "keep one")
    await context.invoke(REVIEW.reject, { ...flags, id: repeats, reason: `${proposal.file} says this already.` });
  if (untrusted.length > 0)
    await context.invoke(RULES.trustRules, { note: untrusted.map(({ file }) => file), confirm: askTrust });
}
