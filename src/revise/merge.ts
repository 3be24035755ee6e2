import { isOwn, isPrivate } from "../brain/tiers.js";
import { logMoves } from "../brain/usage-log.js";
import { change, tierFor, type Workspace } from "../edit/change.js";
import { planRedirect, withRedirectedLinks } from "../edit/redirect.js";
import { findEditableNote } from "../edit/relations.js";
import { VaultError } from "../errors.js";
import { Flag } from "../indexer/segment/records.js";
import { kindOf } from "../note/kinds/kinds.js";
import { Ledger } from "../privacy/seal/ledger.js";
import { hiddenCommentsError } from "../review/hidden-comments.js";
import type { AgentWriteOptions } from "../review/propose.js";
import { contentHash } from "../search/ranking/signals.js";
import type { Doc } from "../view/doc.js";
import type { View } from "../view/view.js";
import { mergedText, type Version } from "./merged-text.js";
import { needsReview, planDraft, type Revised, textToRevise } from "./revise.js";

/**
 * Puts one note's text into another, leads every link there, and deletes the first. As a proposal, all that happens when
 * it is accepted. Where an agent's write is taken at once, the first note stays, deprecated in favour of the second.
 */
export async function merge(
  workspace: Workspace,
  first: string,
  second: string,
  options: AgentWriteOptions,
): Promise<Revised> {
  const brain = workspace.folder();
  const tier = tierFor(brain, options, first, second);
  const isProposed = needsReview(workspace, options);
  let outcome = { file: "", applied: true };
  let merged = "";
  const result = await change(workspace, { ...options, tier }, async (view, warn) => {
    const docs = [await findEditableNote(view, first), await findEditableNote(view, second)] as [Doc, Doc];
    requireMergeable(view, ...docs);
    const redirect = { from: docs[0].path, into: docs[1].path };
    const [from, into] = docs.map((doc) => {
      const text = textToRevise(view, doc, isProposed);
      if (view.visibleText(doc.path, text) !== text) throw hiddenCommentsError(doc.path);
      return { path: doc.path, base: text, text: withRedirectedLinks(view, doc.path, text, redirect) };
    }) as [Version & { base: string }, Version & { base: string }];
    // A release that does not know `merges` still deprecates the first note, by `supersedes`.
    const pending = isProposed && { supersedes: from.path, merges: contentHash(view, docs[0]) };
    const draft = { file: into.path, base: into.base, text: mergedText(from, into, brain.dialect, warn), ...pending };
    const { plan, ...submitted } = await planDraft(workspace, view, draft, options, warn);
    outcome = { file: into.path, ...submitted };
    if (isProposed) return plan;
    merged = from.path;
    if (brain.privateFolder && new Ledger(brain).locked)
      warn("The vault is locked, so links in private notes were not looked at.");
    return [...plan, ...planRedirect(await workspace.view({ tier: "vault" }), redirect)];
  });
  if (merged && !isPrivate(brain, merged)) logMoves(brain.cacheFolder, [[merged, outcome.file]]);
  return { ...result, ...outcome };
}

function requireMergeable(view: View, from: Doc, into: Doc): void {
  const refuse = (message: string, hint: string): never => {
    throw new VaultError("refused", message, `${hint} Nothing was changed.`);
  };
  const circleOf = ({ path }: Doc): string => (isOwn(view.brain, path) ? "own" : view.tierOf(path));
  if (from === into)
    throw new VaultError("invalid", `${from.path} cannot be merged into itself`, "Name two different notes.");
  if (circleOf(from) !== circleOf(into))
    refuse(`${from.path} and ${into.path} have different readers`, "Move one of them first, with `vault mv`.");
  if ([from, into].some(({ path }) => kindOf(path) !== "markdown"))
    refuse("only Markdown notes can be merged", "Copy the text by hand.");
  if (from.hasAny(Flag.enforces | Flag.skill))
    refuse(`${from.path} is a skill or has guards, which would stop working`, "Merge the other way round, or by hand.");
  if (into.is("deprecated") && !from.is("deprecated"))
    refuse(`${into.path} is deprecated`, "Merge the other way round.");
}
