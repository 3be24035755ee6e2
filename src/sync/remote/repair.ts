import { withCommitPrefix } from "../../git/commit-prefix.js";
import { type CommitRange, listWithParents } from "../../git/ranges.js";
import { moveHead, setRef } from "../../git/refs.js";
import { refreshIndex } from "../../git/staging.js";
import { diffTrees, editsOf, listTree, type TreeChange, type TreeEdits } from "../../git/trees.js";
import type { BrainRepo } from "../repo.js";

export const FOLDED_MESSAGE = "add local changes";

export function backupRef(commit: string): string {
  return `refs/brainvault/backup/${commit.slice(0, 12)}`;
}

/** Keeps a commit reachable on this machine. Refs outside `refs/heads` are never pushed by default. */
export async function keepBackup({ git }: BrainRepo, commit: string): Promise<void> {
  await setRef(git, backupRef(commit), commit);
}

/**
 * Replaces our unpublished commits with one on top of `published`. On the way to their final state they held something
 * that must not go out: plain text that is now private, or text sealed to a key that is now removed.
 */
export async function foldCommits(repo: BrainRepo, head: string, published: string[]): Promise<void> {
  await keepBackup(repo, head);
  await moveHead(
    repo.git,
    head,
    await repo.committer.create(`${head}^{tree}`, published, withCommitPrefix(repo.brain, FOLDED_MESSAGE)),
  );
}

/**
 * Makes the unpublished commits again, each with its author and message, but with every offending file as it was in the
 * commit before. No file on disk changes, so an offender that is still there becomes a local change, and is held back.
 */
export async function rebuildWithout(
  repo: BrainRepo,
  head: string,
  range: CommitRange,
  versions: TreeChange[],
): Promise<void> {
  const { git, committer } = repo;
  await keepBackup(repo, head);
  const paths = [...new Set(versions.map(({ path }) => path))];
  const offenders = new Set(versions.map(({ path, after }) => `${after?.oid} ${path}`));
  const rebuilt = new Map<string, string>();

  for (const { commit, parents: oldParents } of await listWithParents(git, range)) {
    const parents = oldParents.map((parent) => rebuilt.get(parent) ?? parent);
    // In a merge, the published side's version: ours would undo their change.
    const source = oldParents.find((parent) => !rebuilt.has(parent)) ?? parents[0];
    const earlier = await listTree(git, source ?? null, paths);
    const edits: TreeEdits = new Map();
    for (const [path, { oid }] of await listTree(git, commit, paths))
      if (offenders.has(`${oid} ${path}`)) edits.set(path, earlier.get(path) ?? null);
    rebuilt.set(commit, await committer.recreate(commit, await repo.treeWith(commit, edits), parents));
  }

  const tip = rebuilt.get(head) ?? head;
  await repo.stage(editsOf(await diffTrees(git, head, tip)));
  await moveHead(git, head, tip);
  await refreshIndex(git);
}

export function foldWarning(reason: string): string {
  return `${reason} Your unpublished commits were folded into one, and are kept under refs/brainvault/backup/.`;
}
