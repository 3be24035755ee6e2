import { randomBytes } from "node:crypto";
import { fileNameOf, folderOf, inFolder, tidyPath } from "../brain/paths.js";
import { changeText, type Plan, readForEdit, replaceFile } from "../brain/plan/plan.js";
import { isPrivate } from "../brain/tiers.js";
import { isMarkdown } from "../brain/walk.js";
import { type ChangeOptions, type ChangeResult, change, tierFor, type Warn, type Workspace } from "../edit/change.js";
import { oneLine, requireNoteSize } from "../edit/neuron.js";
import { impliedTier, placeLobe, placeLobeFor, requireNewPath } from "../edit/new-path.js";
import { planDeprecation } from "../edit/relations.js";
import { unlessRefused, VaultError } from "../errors.js";
import { authorName } from "../git/author.js";
import { Git } from "../git/git.js";
import { formatDay, localDay } from "../note/dates.js";
import { decode, withLineFeeds } from "../note/decode.js";
import { isMapPath } from "../note/generated.js";
import { kindOf } from "../note/kinds/kinds.js";
import { withLineEndsOf } from "../note/line-ends.js";
import { clip } from "../note/markdown/plain-text.js";
import { mergeFile } from "../note/merge/merge.js";
import { FrontmatterEditor } from "../note/properties/edit-frontmatter.js";
import { readFrontmatter } from "../note/properties/frontmatter.js";
import { keyOf } from "../note/properties/values.js";
import { effectivePolicy } from "../privacy/policy.js";
import { ALLOW_MARKER, Checker } from "../privacy/secrets/checker.js";
import { isBlocking } from "../privacy/secrets/scan.js";
import { lookUpNote } from "../search/find-note.js";
import { mayName, type Readers } from "../view/readers.js";
import type { View } from "../view/view.js";
import { requireCommentsKept, withHiddenComments } from "./hidden-comments.js";
import { type Draft, type Proposal, planStoring, queueFolderOf, readProposals } from "./proposal-store.js";
import { addedWords, isNearRepeat } from "./proposed-change.js";
import { describeRejection, findRejection, type Rejection } from "./rejections.js";

export interface ProposeOptions extends ChangeOptions {
  reason?: string;
  by?: string;
}

export interface AgentWriteOptions extends ProposeOptions {
  /** Go by the brain's `review` setting, as an agent's write does. */
  propose?: boolean;
}

/** The note that a fact or a journal entry went into. */
export interface SavedResult extends ChangeResult {
  file: string;
  /** Who can read it, if it is in the vault tier. */
  readers?: Readers;
  /** False if it waits for review, under `id`. */
  applied: boolean;
  id?: string;
  rejected?: Rejection;
}

export interface ProposeResult extends ChangeResult {
  id: string;
  file: string;
  /** Whether the note was written at once, because the brain's `review` setting is `apply`. */
  applied: boolean;
  rejected?: Rejection;
}

/** What became of a write. */
export interface Submitted {
  applied: boolean;
  id?: string;
  /** Set if a person has rejected the same text before. Nothing was queued or written then. */
  rejected?: Rejection;
}

/** Proposes the whole text of a new or changed note. Text without frontmatter keeps the note's own. */
export async function propose(
  workspace: Workspace,
  note: string,
  written: string,
  options: ProposeOptions,
): Promise<ProposeResult> {
  const text = withLineFeeds(written);
  if (text.trim() === "") throw new VaultError("invalid", "the proposed text is empty", "Give the note's whole text.");
  const { problem, range } = readFrontmatter(text);
  if (problem) {
    const message = `line ${problem.line} of the proposed text: ${problem.message}`;
    throw new VaultError("invalid", message, "Correct it and propose again.");
  }

  const askedTier = options.tier ?? impliedTier(workspace.folder(), folderOf(tidyPath(note)));
  const tier = askedTier ?? tierFor(workspace.folder(), options, note);
  let submitted = { id: "", file: "", applied: false };
  const result = await change(workspace, { ...options, tier }, async (view, warn) => {
    // A full path means that very file, and not a note of the same name elsewhere.
    const existing = isMarkdown(note) && tidyPath(note).includes("/") ? undefined : lookUpNote(view, note);
    const file = existing?.path ?? placeNote(view, note, askedTier);
    const base = currentText(view, file);
    const seen = base && view.visibleText(file, base);
    const head = range || seen === null ? "" : seen.slice(0, readFrontmatter(seen).bodyStart);
    if (head + text === seen)
      throw new VaultError("invalid", `that is what ${file} says already`, "There is nothing to propose.");
    const draft = { file, base, text: withHiddenComments(view, file, base, head + text) };
    const { plan, ...outcome } = await planWrite(view, draft, { ...options, propose: true }, workspace.isLimited, warn);
    submitted = { id: "", file, ...outcome };
    return plan;
  });
  return { ...result, ...submitted };
}

/** Plans a write, after the secret check. An agent's, marked by `propose`, is queued unless the brain takes those at once. */
export async function planWrite(
  view: View,
  draft: Draft,
  options: AgentWriteOptions,
  isLimited: boolean,
  warn: Warn,
): Promise<Submitted & { plan: Plan }> {
  requireCommentsKept(view, draft.file, draft.base, draft.text);
  // A limited reader is always an agent or a guest.
  const needsReview = options.propose || isLimited;
  const checked = needsReview ? withoutNewAllowances(draft.text, draft.base ?? "") : draft.text;
  await requireNoSecret(view, draft.file, checked, isLimited, `${options.by ?? ""} ${options.reason ?? ""}`);
  if (!needsReview) return { plan: planNote(view, draft, draft.text), applied: true };
  const rejected = findRejection(view, draft);
  if (rejected) {
    warn(describeRejection(rejected));
    return { plan: [], applied: false, rejected };
  }
  const proposal = await newProposal(view, draft, options);
  const { id } = proposal;
  if (await takesWritesAtOnce(view)) return { plan: planApplying(view, proposal, null), applied: true, id };
  const repeats = waitingRepeatsOf(view, draft).map((other) => other.id);
  if (repeats.length > 0) warn(`Nearly the same waits for review already, as ${repeats.slice(0, 5).join(", ")}.`);
  return { plan: [planStoring(view.brain, proposal)], applied: false, id };
}

function waitingRepeatsOf(view: View, draft: Draft): Proposal[] {
  const words = addedWords(draft);
  const folder = queueFolderOf(view.brain, draft);
  const visibleWords = ({ file, base, text }: Proposal): Set<string> =>
    addedWords({ base: base && view.visibleText(file, base), text: view.visibleText(file, text) });
  return readProposals(view).proposals.filter(
    (other) => folderOf(other.path) === folder && !other.feedback && isNearRepeat(words, visibleWords(other)),
  );
}

export async function takesWritesAtOnce({ brain }: View): Promise<boolean> {
  return (await effectivePolicy(brain)).review.includes("apply");
}

export async function newProposal(view: View, draft: Draft, options: ProposeOptions): Promise<Proposal> {
  return {
    id: randomBytes(4).toString("hex"),
    by: clip(oneLine(options.by ?? "") || (await userName(view)), 100),
    reason: clip(oneLine(options.reason ?? ""), 1000),
    created: view.brain.host.now().toISOString(),
    ...draft,
  };
}

/** Writes a proposal into its note, merged with whatever has changed there since. `approver` is null if nobody looked. */
export function planApplying(view: View, proposal: Proposal, approver: string | null): Plan {
  const { file, by } = proposal;
  const current = currentText(view, file);
  // Two machines may each propose one fact, and the first has been accepted.
  if (proposal.base === null && current !== null && !proposal.supersedes && hasSameBody(current, proposal.text))
    return [];
  const editor = new FrontmatterEditor(file, mergedText(view, proposal, current));
  const today = formatDay(localDay(view.brain.host.now()));
  unlessRefused(() => {
    if (current === null && !keyOf(editor.data, "created")) editor.set("created", today);
    if (current === null || keyOf(editor.data, "updated")) editor.set("updated", today);
    // Whatever the proposed text claims about its own approval is replaced.
    editor.set("proposed_by", by);
    return approver === null ? editor.remove("approved_by") : editor.set("approved_by", approver);
  });
  requireCommentsKept(view, file, current, editor.text);
  return planNote(view, proposal, editor.text);
}

function hasSameBody(text: string, other: string): boolean {
  const bodyOf = (note: string): string => note.slice(readFrontmatter(note).bodyStart).trim();
  return bodyOf(text) === bodyOf(other);
}

/** Throws `changed` if the note has been created, removed, or changed in the same places since the proposal. */
function mergedText(view: View, { file, base, text }: Draft, current: string | null): string {
  const clash = (what: string, advice = "Edit the proposal in `vault review`, or reject it."): VaultError =>
    new VaultError("changed", `${file} ${what} since this was proposed`, `${advice} Nothing was written.`);
  if (current === null && base !== null) throw clash("has been moved or deleted");
  if (current === null) return text;
  // Two writers may each start a day's journal, and their entries merge.
  if (base === null && !view.doc(file)?.is("journal"))
    throw clash("has been created", "Edit the note itself and reject this.");
  // Of two additions at one place the last argument's comes first, so appended lines stay in the order of acceptance.
  const merged = mergeFile(file, Buffer.from(base ?? ""), Buffer.from(text), Buffer.from(current));
  if (!merged.clean) throw clash("has changed in the same places");
  return String(merged.content);
}

export function planNote(view: View, { file, supersedes }: Draft, text: string): Plan {
  const before = readForEdit(view.brain, file);
  const after = changeText(file, before ?? Buffer.alloc(0), (old) => withLineEndsOf(old, text));
  const write = replaceFile(file, before, after);
  const superseded = supersedes === file ? undefined : view.doc(supersedes ?? null);
  if (!superseded) return write;
  const namesSuccessor = view.tierOf(file) === "vault" || mayName(view.brain, superseded.path, file);
  return [...write, ...planDeprecation(view, superseded, namesSuccessor ? file : undefined)];
}

/** A note's text with line feeds; null if there is none. Throws unless the path is one that a proposal may write. */
export function currentText(view: View, file: string): string | null {
  const { brain } = view;
  if (!view.allows(tidyPath(file)))
    throw new VaultError("not_found", `there is no such place in ${brain.name}`, "Choose a lobe that `wake-up` lists.");
  if (!view.doc(file)) requireNewPath(brain, file);
  // MDX is left out, since a site runs it as code.
  if (kindOf(file) !== "markdown" || isMapPath(file.toLowerCase())) {
    const hint = "Name a Markdown file that is not a map.";
    throw new VaultError("invalid", `${file} is not a note that can be proposed`, hint);
  }
  const bytes = readForEdit(brain, file);
  return bytes && withLineFeeds(decode(bytes).text);
}

/**
 * Throws if the text, the file's name or the remarks fail the secret check. To a limited reader private notes do not
 * exist, so a link is not refused for leading to one: the refusal would give it away.
 */
export async function requireNoSecret(
  view: View,
  file: string,
  text: string,
  isLimited: boolean,
  remarks = "",
): Promise<void> {
  const { brain } = view;
  requireNoteSize(file, text);
  if (isPrivate(brain, file)) return;
  const checker = new Checker(brain, await effectivePolicy(brain));
  const nameAndRemarks = withoutNewAllowances(`${file}\n${remarks}`, "");
  const findings = await checker.check(file, Buffer.from(`${text}\n${nameAndRemarks}`));
  const found = findings.find((finding) => isBlocking(finding) && !(isLimited && finding.rule === "link-to-private"));
  if (!found) return;
  const hint = "Leave that out, or keep the note in the vault tier. Nothing was stored.";
  throw new VaultError("refused", `the text fails the secret check: ${found.rule} on line ${found.line}`, hint);
}

/** Disables the allow markers that `base` does not have on the same line, since only a person may exempt a secret. */
export function withoutNewAllowances(text: string, base: string): string {
  const lines = text.split("\n").map((line, i, all) => {
    if (!line.includes(ALLOW_MARKER)) return line;
    // A marker on a line of its own allows the next line, so that one must be unchanged too.
    const allowed = /\w/.test(line.replace(ALLOW_MARKER, "")) ? line : `${line}\n${all[i + 1]}`;
    return `\n${base}\n`.includes(`\n${allowed}\n`) ? line : line.replaceAll(ALLOW_MARKER, "-");
  });
  return lines.join("\n");
}

export function userName({ brain }: View): Promise<string> {
  return authorName(new Git(brain.host, brain.root));
}

function placeNote(view: View, typed: string, tier: ChangeOptions["tier"]): string {
  const path = tidyPath(/\.[a-z]\w{0,4}$/i.test(typed) || isMarkdown(typed) ? typed : `${typed}.md`);
  if (view.doc(path) || path.startsWith("/") || path.startsWith(".")) return path;
  const lobe = tier ? placeLobe(view.brain, folderOf(path), tier) : placeLobeFor(view, folderOf(path));
  return inFolder(lobe, fileNameOf(path));
}
