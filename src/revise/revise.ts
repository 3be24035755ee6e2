// What `set`, `append` and `replace` share. Each is a function from a note's text to its new text.

import type { Plan } from "../brain/plan/plan.js";
import { readForEdit } from "../brain/plan/plan.js";
import { change, tierFor, type Warn, type Workspace } from "../edit/change.js";
import { requireNoteSize } from "../edit/neuron.js";
import { findEditableNote } from "../edit/relations.js";
import { VaultError } from "../errors.js";
import { decode, withLineFeeds } from "../note/decode.js";
import { kindOf } from "../note/kinds/kinds.js";
import { diffLines, splitLines } from "../note/merge/lines.js";
import { formatOf, readFrontmatter } from "../note/properties/frontmatter.js";
import { withHiddenComments } from "../review/hidden-comments.js";
import type { Draft } from "../review/proposal-store.js";
import {
  type AgentWriteOptions,
  currentText,
  planNote,
  planWrite,
  requireNoSecret,
  type SavedResult,
} from "../review/propose.js";
import type { Doc } from "../view/doc.js";
import type { View } from "../view/view.js";

export type Revision = (text: string, doc: Doc, view: View) => string;
export type Revised = Omit<SavedResult, "readers">;

/** An agent's change follows the brain's `review` setting. `find` tells the note from what was typed. */
export async function revise(
  workspace: Workspace,
  typed: string,
  options: AgentWriteOptions,
  revision: Revision,
  find = findEditableNote,
): Promise<Revised> {
  let outcome = { file: "", applied: true };
  const tier = tierFor(workspace.folder(), options, typed);
  const result = await change(workspace, { ...options, tier }, async (view, warn) => {
    const doc = await find(view, typed);
    const { path: file } = doc;
    const base = textToRevise(view, doc, needsReview(workspace, options));
    const text = withHiddenComments(view, file, base, revision(view.visibleText(file, base), doc, view));
    outcome = { file, applied: true };
    if (text === base) return [];
    const { plan, ...submitted } = await planDraft(workspace, view, { file, base, text }, options, warn);
    outcome = { file, ...submitted };
    return plan;
  });
  return { ...result, ...outcome };
}

export function needsReview({ isLimited }: Workspace, { propose }: AgentWriteOptions): boolean {
  return isLimited || propose === true;
}

/** With line feeds. A person may edit MDX and YAML notes too, which cannot be proposed. */
export function textToRevise(view: View, { path }: Doc, isProposed: boolean): string {
  if (kindOf(path) === "canvas" || view.doc(path)?.is("drawing"))
    throw new VaultError("refused", `${path} is a canvas or a drawing`, "Edit it in Obsidian.");
  return (
    (isProposed ? currentText(view, path) : null) ??
    withLineFeeds(decode(readForEdit(view.brain, path) ?? Buffer.alloc(0)).text)
  );
}

export async function planDraft(
  workspace: Workspace,
  view: View,
  draft: Draft,
  options: AgentWriteOptions,
  warn: Warn,
): Promise<{ plan: Plan; applied: boolean; id?: string }> {
  const { file, base, text } = draft;
  const problemOf = (version: string) => readFrontmatter(version, formatOf(file), view.brain.dialect).problem;
  const problem = problemOf(base ?? "") ? undefined : problemOf(text);
  if (problem) throw new VaultError("invalid", `that would break ${file}: ${problem.message}`, "Nothing was changed.");
  if (needsReview(workspace, options)) return planWrite(view, draft, options, workspace.isLimited, warn);
  // What the note has already is the business of `scan`. It must not keep a person from mending the note.
  const added = diffLines(splitLines(base ?? ""), splitLines(text)).flatMap(({ lines }) => lines);
  requireNoteSize(file, text);
  await requireNoSecret(view, file, added.join(""), false);
  return { plan: planNote(view, draft, text), applied: true };
}
