import { findRepository } from "../brain/folder.js";
import { requirePatterns } from "../brain/glob.js";
import { projectFolder, projectPath } from "../brain/project.js";
import { ProjectCode } from "../code/project-code.js";
import { formatReference, parseReference } from "../code/reference.js";
import { trace } from "../code/trace.js";
import { type ChangeOptions, type ChangeResult, change, tierFor, type Warn, type Workspace } from "../edit/change.js";
import { editProperties, findEditableNote } from "../edit/relations.js";
import { VaultError } from "../errors.js";
import { Git } from "../git/git.js";
import { tracksAny } from "../git/listings.js";
import { headCommit } from "../git/refs.js";
import { uncommittedPaths } from "../git/status.js";
import { formatDay, localDay } from "../note/dates.js";
import { textProperty } from "../note/properties/values.js";
import { referencesOf } from "../search/described-files.js";
import type { Host } from "../system/host.js";
import type { Doc } from "../view/doc.js";

export interface VerifyOptions extends ChangeOptions {
  /** The project's files that the note describes, in place of those that it lists. Each may list several with commas. */
  files?: string[];
}

/** Records that a note still holds: today, and if it describes files, at the project's present commit. */
export function verify(workspace: Workspace, note: string, options: VerifyOptions): Promise<ChangeResult> {
  return change(workspace, { ...options, tier: tierFor(workspace.folder(), options, note) }, async (view, warn) => {
    const { host } = view.brain;
    const doc = await findEditableNote(view, note);
    const given = listedFiles(host, options.files);
    const listed = referencesOf(doc).map(formatReference);
    const files = given.length > 0 ? given : await whereTheyAreNow(host, doc);
    const commit = files.length > 0 ? await projectCommit(host, files, warn) : null;
    await requireSymbols(host, files);
    return editProperties(view, doc, (editor) => {
      if (files.join() !== listed.join()) editor.set("files", files);
      if (commit) editor.set("verified", commit);
      editor.set("verified_at", formatDay(localDay(host.now())));
    });
  });
}

/** The note's `files`, with the renames since it was last verified. */
async function whereTheyAreNow(host: Host, doc: Doc): Promise<string[]> {
  const references = referencesOf(doc);
  const project = references.length > 0 ? await ProjectCode.open(host).catch(() => undefined) : undefined;
  const commit = textProperty(doc.card.frontmatter, "verified");
  const verified = /^[\da-f]{7,64}$/.test(commit) ? await project?.at(commit) : undefined;
  const files: string[] = [];
  for (const reference of references) {
    const found =
      project &&
      (verified
        ? await project.follow(reference, verified, project.now)
        : await project.locate(reference, project.now));
    files.push(formatReference(found?.now ?? reference));
  }
  return files;
}

async function requireSymbols(host: Host, files: string[]): Promise<void> {
  const references = files.map(parseReference).filter(({ symbol }) => symbol);
  if (references.length === 0) return;
  const { now } = await ProjectCode.open(host);
  for (const reference of references) {
    if ((await trace(reference, now, now)).state !== "symbol gone") continue;
    throw new VaultError(
      "not_found",
      `${reference.path} does not define ${reference.symbol}`,
      "Give the note's code with --files.",
    );
  }
}

export function listedFiles(host: Host, files: string[] = []): string[] {
  // A comma inside braces, as in `src/*.{ts,js}`, separates no files.
  const typed = files.flatMap((list) => list.split(/,(?![^{]*\}|[^(]*\))/)).map((file) => file.trim());
  const fromTop = (entry: string): string => {
    const { path, symbol } = parseReference(entry);
    return formatReference({ path: projectPath(host, path), symbol });
  };
  return [...new Set(typed.filter(Boolean).map(fromTop))];
}

/** The commit of the project around the working folder, which has to know at least one of the files. */
export async function projectCommit(host: Host, files: string[], warn: Warn): Promise<string> {
  const paths = files.map((entry) => parseReference(entry).path);
  requirePatterns("the note", "files", paths);
  // Git's patterns have no braces, so `*.{ts,js}` is widened to a star, which is close enough for these two checks.
  const globs = paths.map((file) => file.replace(/\{.*,.*\}/, "*"));
  const git = new Git(host, projectFolder(host));
  const commit = findRepository(git.folder) && (await headCommit(git));
  if (!commit || !(await tracksAny(git, globs))) {
    const hint = "Run this inside the project, once the files are committed.";
    throw new VaultError("not_found", `git does not track ${files.join(", ")} in ${git.folder}`, hint);
  }
  const warning =
    "Those files have changes that are not committed, so the note stays flagged. Verify it again after the commit.";
  if ((await uncommittedPaths(git, globs)).length > 0) warn(warning);
  return commit.slice(0, 12);
}
