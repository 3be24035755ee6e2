import { matchesPath } from "../brain/glob.js";
import { projectFolder } from "../brain/project.js";
import { parseReference, type Reference } from "../code/reference.js";
import { property, textProperty, texts } from "../note/properties/values.js";
import type { Doc } from "../view/doc.js";
import type { View } from "../view/view.js";

const GIT_TIMEOUT = 2000;

/** The files of a project that a note describes. Each is a path from the project's top, a folder, or a pattern. */
export function describedFiles(doc: Doc): string[] {
  return referencesOf(doc).map(({ path }) => path);
}

export function referencesOf(doc: Doc): Reference[] {
  return doc.is("describesFiles") ? texts(property(doc.card.frontmatter, "files")).map(parseReference) : [];
}

/**
 * For each of these notes, which of its files differ from the commit at which it was verified. A project that does not
 * have that commit is another project, and there nothing is flagged.
 */
export async function changedSinceVerified(view: View, docs: Doc[]): Promise<Map<Doc, string[]>> {
  const commitOf = (doc: Doc): string => textProperty(doc.card.frontmatter, "verified");
  const verified = docs.filter((doc) => doc.is("describesFiles") && /^[\da-f]{7,64}$/.test(commitOf(doc)));
  if (verified.length === 0 || view.scope.isGuest) return new Map();

  const { Git } = await import("../git/git.js");
  const { changedSince } = await import("../git/listings.js");
  const git = new Git(view.brain.host, projectFolder(view.brain.host), { timeOut: GIT_TIMEOUT });
  const changed = new Map<string, string[]>();
  for (const commit of new Set(verified.map(commitOf))) {
    changed.set(commit, await changedSince(git, commit).catch(() => []));
  }
  const flagged = verified.map(
    (doc) => [doc, changed.get(commitOf(doc))!.filter((file) => describes(doc, file))] as const,
  );
  return new Map(flagged.filter(([, files]) => files.length > 0));
}

export function describes(doc: Doc, file: string): boolean {
  return describedFiles(doc).some((pattern) => matchesPath(pattern, file));
}
