import { VaultError } from "../../errors.js";
import { HookRefusal, isSignedWell } from "../../git/commit.js";
import { withCommitPrefix } from "../../git/commit-prefix.js";
import { isRegularFile, readBlob, writeBlob } from "../../git/objects.js";
import { type CommitRange, listCommits, listWithParents } from "../../git/ranges.js";
import { mergeBase } from "../../git/refs.js";
import { displayName, type RemoteBranch } from "../../git/route.js";
import { runHooks } from "../../git/team-hooks.js";
import { diffTrees, mergeAsGitWould, type TreeEdits } from "../../git/trees.js";
import { once } from "../../system/once.js";
import { FOLDED_MESSAGE, keepBackup } from "../remote/repair.js";
import type { BrainRepo } from "../repo.js";
import { withListOf } from "./content.js";
import { codeChangedIn, throwNeedsGitMerge } from "./outside.js";
import { withoutPurgedText } from "./purge.js";
import { baseWithLanded, changesMoreThanMaps } from "./squashed.js";
import { type TreeMerge, TreeMerger } from "./trees.js";

/** A remote branch to bring in, and how it stands to ours. */
export interface Incoming {
  from: RemoteBranch;
  theirs: string;
  /** Our branch already has every commit of theirs. */
  isMerged?: boolean;
  /** The newest of our commits that was purged, if any: the remote once had it, and a force-push has dropped it. */
  purged?: string;
  /** Our work reaches this branch through pull requests. `open` while there is still a branch for one. */
  pullRequest?: "open" | "closed";
  /** The message for a merge commit, in place of git's usual one. */
  message?: string;
}

export interface Integration {
  /** The commit that the branch is to be at. */
  target: string;
  /** Our commits held a plain edit to a note that has become private, so they were left behind. */
  hasPrivateEdit: boolean;
}

/** Works out, away from the working tree, what our branch becomes with theirs in it. */
export class Integrator {
  private readonly theirs: string;

  constructor(
    private readonly repo: BrainRepo,
    private readonly branch: string,
    private readonly head: string,
    private readonly incoming: Incoming,
  ) {
    this.theirs = incoming.theirs;
  }

  /** Whether our branch lacks anything of theirs, or has to change its shape for it. */
  async isNeeded(): Promise<boolean> {
    const { repo, incoming } = this;
    if (incoming.purged || !incoming.isMerged) return true;
    if (!this.wantsRebase) return false;
    // With nothing new from them, a rebase still has to flatten our unpublished merge commits.
    const merges = await listCommits(repo.git, { ...this.ownCommits, merges: "only" });
    if (merges.length === 0 || !(await this.isUnpublished())) return false;
    return (await codeChangedIn(repo, this.ownCommits)).length === 0;
  }

  async run(): Promise<Integration> {
    const { repo, head, theirs, incoming } = this;
    await this.requireSignature();
    if (incoming.purged) return this.afterPurge(incoming.purged);
    const base = await mergeBase(repo.git, head, theirs);
    if (base === head) return { target: theirs, hasPrivateEdit: false };

    const landed = incoming.pullRequest && base && (await baseWithLanded(repo, base, head, theirs));
    const { tree, hasPrivateEdit } = await this.mergeTrees(landed || base, head);
    const isClosed = landed && incoming.pullRequest === "closed";
    if (isClosed && !(await changesMoreThanMaps(repo, await diffTrees(repo.git, theirs, tree)))) {
      // All of our work has landed, so the next pull request starts afresh.
      await keepBackup(repo, head);
      return { target: theirs, hasPrivateEdit: false };
    }
    if (hasPrivateEdit) {
      await this.requireNoCode(this.ownCommits);
      return { target: await this.asOneCommit(tree), hasPrivateEdit };
    }
    if (this.wantsRebase && (await this.isUnpublished())) return { target: await this.rebase(tree), hasPrivateEdit };
    const message = incoming.message ?? `Merge remote-tracking branch '${displayName(incoming.from)}'`;
    return { target: await repo.committer.createMerge(tree, [head, theirs], message), hasPrivateEdit };
  }

  private get ownCommits(): CommitRange {
    return { tips: [this.head], except: [this.theirs] };
  }

  /** Whoever sets `pull.ff=only` wants no merge commits either. */
  private get wantsRebase(): boolean {
    const { config } = this.repo;
    const key = [`branch.${this.branch}.rebase`, "pull.rebase"].find((name) => config.get(name) !== undefined);
    return key ? config.isOn(key) : config.get("pull.ff") === "only";
  }

  /** Whether no remote has any of our commits. Only then may they be rebased, or the push would need force. */
  private async isUnpublished(): Promise<boolean> {
    const own = await listCommits(this.repo.git, this.ownCommits);
    return (await listCommits(this.repo.git, { ...this.ownCommits, exceptRemote: true })).length === own.length;
  }

  /** Only what is new since the purged commits goes on top of the new history. */
  private async afterPurge(base: string): Promise<Integration> {
    const { repo, head, theirs } = this;
    await this.requireNoCode({ tips: [head], except: [theirs, base] });
    const ours = await withoutPurgedText(repo, base, head, theirs);
    const { tree, hasPrivateEdit } = await new TreeMerger(repo, async () => null).merge(base, ours, theirs);
    return { target: await this.asOneCommit(tree), hasPrivateEdit };
  }

  /** Makes each of our commits anew on top of theirs, with its author and message. The last gets `finalTree`. */
  private async rebase(finalTree: string): Promise<string> {
    const { repo, head, theirs } = this;
    await this.requireNoCode(this.ownCommits);
    const refusal = await runHooks(repo.git, ["pre-rebase", theirs]);
    if (refusal !== null) throw new HookRefusal(refusal, "rebase");
    let tip = theirs;
    for (const { commit } of await listWithParents(repo.git, { ...this.ownCommits, firstParent: true })) {
      const step = commit === head ? null : await this.mergeTrees(await mergeBase(repo.git, commit, theirs), commit);
      const tree = step?.tree ?? finalTree;
      const isEmpty = (await diffTrees(repo.git, tip, tree)).length === 0;
      if (!isEmpty && !step?.hasPrivateEdit) tip = await repo.committer.recreate(commit, tree, [tip]);
    }
    return tip;
  }

  /** Squashes our changes into one commit on top of theirs. Our maps' lists go, since they may quote what was withdrawn. */
  private async asOneCommit(merged: string): Promise<string> {
    const { repo, head, theirs } = this;
    const { git } = repo;
    await keepBackup(repo, head);
    const maps: TreeEdits = new Map();
    for (const { path, before, after } of await diffTrees(git, theirs, merged)) {
      if (!isRegularFile(after) || !repo.isMap(path)) continue;
      const published = isRegularFile(before) ? await readBlob(git, before.oid) : null;
      const map = withListOf(published, await readBlob(git, after.oid));
      maps.set(path, { mode: after.mode, oid: await writeBlob(git, map) });
    }
    const tree = await repo.treeWith(merged, maps);
    const isEmpty = (await diffTrees(git, theirs, tree)).length === 0;
    return isEmpty ? theirs : repo.committer.create(tree, [theirs], withCommitPrefix(repo.brain, FOLDED_MESSAGE));
  }

  private mergeTrees(base: string | null, ours: string): Promise<TreeMerge> {
    const { repo, theirs } = this;
    const askGit = once(() => mergeAsGitWould(repo.git, ours, theirs));
    return new TreeMerger(repo, askGit).merge(base, ours, theirs);
  }

  /** Throws if these commits change a file outside the brain, since sync never rewrites the user's code commits. */
  private async requireNoCode(range: CommitRange): Promise<void> {
    const [path] = await codeChangedIn(this.repo, range);
    if (!path) return;
    if (!this.incoming.purged) throwNeedsGitMerge(path);
    const message = `the history of ${displayName(this.incoming.from)} was rewritten, and your commits change ${path}, outside the brain`;
    throw new VaultError("git", message, "Run `git pull --rebase`, then sync again.");
  }

  private async requireSignature(): Promise<void> {
    const { repo, theirs, incoming } = this;
    if (!repo.config.isOn("merge.verifysignatures") || (await isSignedWell(repo.git, theirs))) return;
    const cause = `${displayName(incoming.from)} has no good signature, which merge.verifySignatures asks for`;
    throw new VaultError("refused", cause, "Check it with `git log --show-signature`.");
  }
}
