import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PRIVATE_SCRATCH } from "../brain/folder.js";
import { tidyPath } from "../brain/paths.js";
import { withWriteLock } from "../brain/plan/apply.js";
import { type Plan, replaceFile } from "../brain/plan/plan.js";
import { isInLobe, isPrivate } from "../brain/tiers.js";
import { type ChangeOptions, type ChangeResult, change, refreshMaps, type Workspace } from "../edit/change.js";
import { oneLine } from "../edit/neuron.js";
import { planRedirect } from "../edit/redirect.js";
import { asVaultError, VaultError } from "../errors.js";
import { Flag } from "../indexer/segment/records.js";
import { formatDay, localDay } from "../note/dates.js";
import { decode, withLineFeeds } from "../note/decode.js";
import { clip } from "../note/markdown/plain-text.js";
import { mergeFile } from "../note/merge/merge.js";
import type { Editor } from "../privacy/seal/edit.js";
import { type ListedRule, listRules } from "../rules/list.js";
import { contentHash } from "../search/ranking/signals.js";
import { statIfPresent, writeAtomically } from "../system/files.js";
import { mayName } from "../view/readers.js";
import type { View } from "../view/view.js";
import { logFor, planLogging } from "./feedback.js";
import { hiddenCommentsError } from "./hidden-comments.js";
import { rejectLocally, withdraw } from "./local-queue.js";
import { localQueueFolder, type Proposal, readOwnersQueue, type StoredProposal } from "./proposal-store.js";
import { currentText, planApplying, requireNoSecret, userName, withoutNewAllowances } from "./propose.js";
import { findProposal } from "./queue.js";
import { planRejection } from "./rejections.js";

export interface VerdictOptions extends ChangeOptions {
  /** Without ids: every proposal, or those in a lobe. */
  all?: boolean;
  lobe?: string;
  /** With ids, who gives the verdict. Without, it chooses the proposals that this author made. */
  by?: string;
}

export interface AcceptOptions extends VerdictOptions {
  /** Lets the reviewer change the text first. It starts out merged with the note as it is now. */
  editor?: Editor;
}

export interface RejectOptions extends VerdictOptions {
  reason?: string;
}

export interface VerdictResult extends ChangeResult {
  /** Those of the first proposal that was settled; empty if none was. */
  id: string;
  file: string;
  settled: { id: string; file: string }[];
  /** Of several, those that could not be settled. They still wait. */
  failed: { id: string; file: string; error: string }[];
  /** The rules among what was accepted. Accepting one does not trust it. */
  untrusted: Pick<ListedRule, "file" | "diff" | "problems">[];
}

/** Applies proposals and takes them off the queue. One may have come by a pull, so its target and text are checked again. */
export function accept(workspace: Workspace, ids: string[], options: AcceptOptions): Promise<VerdictResult> {
  // An editor needs a draft on the disk, which a dry run may not write.
  const editor = options.dryRun ? undefined : options.editor;
  return settleEach(workspace, ids, options, async (id, approver) => {
    const edited = editor && (await editDraft(await workspace.view(options), id, editor));
    const result = await settle(workspace, id, options, async (view, stored) => {
      if (stored.feedback) {
        await requireNoSecret(view, stored.file, JSON.stringify(stored.feedback), false);
        return planLogging(view.brain, [stored.feedback], logFor(view.brain, stored.file));
      }
      const proposal = { ...stored, ...edited?.texts };
      await requireNoSecret(view, proposal.file, proposal.text, false);
      if (proposal.merges === undefined) return planApplying(view, proposal, approver);
      const redirect = planMergedAway(await workspace.view({ tier: "vault" }), view, proposal);
      return [...planApplying(view, { ...proposal, supersedes: undefined }, approver), ...redirect];
    });
    if (edited) rmSync(edited.draft);
    return result;
  });
}

/** Throws unless the note that goes is still what was merged. A proposal from a teammate may name any note. */
function planMergedAway(wholeView: View, view: View, { file, supersedes = "", merges }: Proposal): Plan {
  const from = view.doc(supersedes);
  const hasSameReaders = mayName(view.brain, supersedes, file) && mayName(view.brain, file, supersedes);
  if (from && from.path !== file && hasSameReaders && contentHash(view, from) === merges)
    return planRedirect(wholeView, { from: from.path, into: file });
  throw new VaultError(
    "changed",
    `${supersedes} has changed since this merge was proposed`,
    "Reject it, and merge them again.",
  );
}

/** The draft lies where git never looks, in the note's own tier. If accepting fails, it is there for the next try. */
async function editDraft(
  view: View,
  id: string,
  editor: Editor,
): Promise<{ draft: string; texts: Pick<Proposal, "base" | "text"> }> {
  const { brain } = view;
  const proposal = findProposal(view, id);
  const base = currentText(view, proposal.file);
  if ([base ?? "", proposal.base ?? "", proposal.text].some((text) => view.visibleText(proposal.file, text) !== text))
    throw hiddenCommentsError(proposal.file);
  const privateScratch = join(brain.root, brain.privateFolder ?? "", PRIVATE_SCRATCH);
  const plainFolder = proposal.isLocal ? localQueueFolder(brain) : brain.stateFolder;
  const folder = isPrivate(brain, proposal.file) ? privateScratch : plainFolder;
  const draft = join(folder, `proposal-${proposal.id}.md`);
  const original = Buffer.from(proposal.base ?? "");
  const current = base === null ? original : Buffer.from(base);
  const merged = mergeFile(proposal.file, original, Buffer.from(proposal.text), current);
  if (!statIfPresent(draft)) writeAtomically(draft, merged.content, { secret: true });
  await editor(draft);
  return { draft, texts: { base, text: withLineFeeds(decode(readFileSync(draft)).text) } };
}

/** Takes proposals off the queue, and records that their texts are not wanted. */
export function reject(workspace: Workspace, ids: string[], options: RejectOptions): Promise<VerdictResult> {
  const reason = clip(oneLine(options.reason ?? ""), 1000);
  return settleEach(workspace, ids, options, (id, by) =>
    settle(workspace, id, options, async (view, proposal) => {
      // That a note helped once is no reason to refuse the same word another time.
      if (proposal.isLocal) rejectLocally(view.brain, proposal);
      if (proposal.feedback || proposal.isLocal) return [];
      await requireNoSecret(view, proposal.path, withoutNewAllowances(reason, ""), false);
      return [planRejection(view.brain, proposal, { by, date: formatDay(localDay(view.brain.host.now())), reason })];
    }),
  );
}

/** Each proposal is a change of its own, so that it merges with those before it, and its failure stops no other. */
async function settleEach(
  workspace: Workspace,
  ids: string[],
  options: VerdictOptions,
  settleOne: (id: string, reviewer: string) => Promise<ChangeResult>,
): Promise<VerdictResult> {
  const view = await workspace.view(options);
  const chosen = chosenProposals(view, ids, options);
  const reviewer = (ids.length > 0 ? options.by : undefined) ?? (await userName(view));
  const changes: ChangeResult[] = [];
  const settled: VerdictResult["settled"] = [];
  const failed: VerdictResult["failed"] = [];
  for (const { id, file } of chosen) {
    try {
      changes.push(await settleOne(id, reviewer));
      settled.push({ id, file });
    } catch (error) {
      if (ids.length === 1) throw error;
      failed.push({ id, file, error: asVaultError(error).message });
    }
  }
  if (settled.length > 0 && !options.dryRun) changes.push(await updateMaps(workspace, options));
  const changed = [...new Set(changes.flatMap((one) => one.changed))];
  const warnings = [...new Set(changes.flatMap((one) => one.warnings))];
  const untrusted = options.dryRun ? [] : untrustedAmong(await workspace.view(options), changed);
  return { ok: true, changed, warnings, untrusted, id: "", file: "", ...settled[0], settled, failed };
}

function untrustedAmong(view: View, changed: string[]): VerdictResult["untrusted"] {
  const hasRule = view.isWhole && changed.some((path) => view.doc(path)?.hasAny(Flag.rule | Flag.skill));
  const rules = hasRule ? listRules(view).rules.filter(({ file, trusted }) => !trusted && changed.includes(file)) : [];
  return rules.map(({ file, diff, problems }) => ({ file, diff, problems }));
}

function chosenProposals(view: View, ids: string[], { all, lobe, by }: VerdictOptions): Proposal[] {
  if (ids.length > 0 && (all || lobe !== undefined))
    throw new VaultError("usage", "ids do not go with --all or --lobe", "Give one or the other.");
  if (ids.length > 0) return [...new Map(ids.map((id) => findProposal(view, id)).map((one) => [one.id, one])).values()];
  // An empty value, as from an unset variable, must not mean every proposal.
  if (lobe === "" || by === "" || !(all || lobe || by))
    throw new VaultError("usage", "no proposal was named", "Give ids, or one of --all, --by NAME and --lobe LOBE.");
  return readOwnersQueue(view).proposals.filter(
    (proposal) => (!by || proposal.by === by) && (!lobe || isInLobe(view.brain, proposal.file, tidyPath(lobe))),
  );
}

/** Removes a proposal from the queue, in one plan with whatever `planner` adds. A local one lies outside any plan. */
async function settle(
  workspace: Workspace,
  id: string,
  options: ChangeOptions,
  planner: (view: View, proposal: StoredProposal) => Promise<Plan>,
): Promise<ChangeResult> {
  let local: StoredProposal | undefined;
  const result = await change(workspace, { ...options, keepsMaps: true }, async (view) => {
    const proposal = findProposal(view, id);
    local = proposal.isLocal && proposal;
    const removal = local ? [] : replaceFile(proposal.path, proposal.bytes, null);
    return [...(await planner(view, proposal)), ...removal];
  });
  if (local) await withdraw(workspace.folder(), local);
  return result;
}

function updateMaps(workspace: Workspace, options: ChangeOptions): Promise<ChangeResult> {
  return withWriteLock(workspace.folder(), async () => {
    const warnings: string[] = [];
    const maps = await refreshMaps(workspace, options.tier, (message) => warnings.push(message));
    const view = await workspace.view(options);
    return { ok: true, changed: maps.filter((path) => view.allows(path)), warnings };
  });
}
