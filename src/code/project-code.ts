import { findRepository } from "../brain/folder.js";
import { VaultError } from "../errors.js";
import { Git } from "../git/git.js";
import { headCommit, resolveCommit } from "../git/refs.js";
import { commitsChanging, lastCommitChanging } from "../git/renames.js";
import { cached } from "../system/cached.js";
import type { Host } from "../system/host.js";
import { languageOf } from "./languages.js";
import type { Reference } from "./reference.js";
import { Snapshot } from "./snapshot.js";
import { stepsOf } from "./symbols.js";
import { compared, filesMatching, symbolsAt, type Trace, trace } from "./trace.js";

const MOST_RENAMES = 20;

/** The repository around the working folder, with its snapshots. */
export class ProjectCode {
  private readonly snapshots = new Map<string, Promise<Snapshot | undefined>>();

  private constructor(
    readonly git: Git,
    /** The files on the disk. */
    readonly now: Snapshot,
  ) {}

  /** Throws outside a repository that has a commit. */
  static async open(host: Host): Promise<ProjectCode> {
    const git = new Git(host, findRepository(host.cwd)?.top ?? host.cwd);
    if (findRepository(host.cwd) && (await headCommit(git))) return new ProjectCode(git, await Snapshot.of(git, null));
    throw new VaultError(
      "usage",
      `${host.cwd} is not in a git repository that has a commit`,
      "Run this in your project.",
    );
  }

  /** Undefined if this clone has no such commit. */
  at(revision: string): Promise<Snapshot | undefined> {
    return cached(this.snapshots, revision, async () => {
      const commit = await resolveCommit(this.git, revision).catch(() => null);
      return commit ? Snapshot.of(this.git, commit) : undefined;
    });
  }

  /** Follows a symbol through each commit that moved or renamed it, since after many edits the two ends have no likeness left. */
  async follow(reference: Reference, before: Snapshot, after: Snapshot): Promise<Trace> {
    const original = await symbolsAt(reference, before);
    let [now, since] = [reference, before];
    for (let renames = 0; renames < MOST_RENAMES && original.length > 0; renames++) {
      if ((await symbolsAt(now, after)).length > 0) break;
      const [last, next] = await this.whereItLeft(now, since, after);
      const step = await trace(now, last, next);
      if (step.state.endsWith("gone") || step.fallback) break;
      [now, since] = [step.now, next];
    }
    const found = await trace(now, since, after);
    const present = await symbolsAt(found.now, after);
    return since !== before && present.length > 0 && !found.state.endsWith("gone")
      ? compared(original, present, found.now)
      : found;
  }

  /** The last snapshot that has the symbol in that place, and the one after it. */
  private async whereItLeft(reference: Reference, since: Snapshot, after: Snapshot): Promise<[Snapshot, Snapshot]> {
    const has = async (snapshot: Snapshot): Promise<boolean> => (await symbolsAt(reference, snapshot)).length > 0;
    const name = stepsOf(reference.symbol ?? "").at(-1) ?? "";
    for (const commit of await commitsChanging(this.git, since.commit ?? "HEAD", after.commit, reference.path, name)) {
      const [last, next] = [await this.at(`${commit}^`), await this.at(commit)];
      if (last && next && !(await has(next)) && (await has(last))) return [last, next];
    }
    const head = after.commit ? undefined : await this.at("HEAD");
    return [head && (await has(head)) ? head : since, after];
  }

  /**
   * For code that was never verified: it cannot have changed, but it may have been renamed since the last commit that had
   * it. `hasExisted` is false if no commit has.
   */
  async locate(reference: Reference, after: Snapshot): Promise<Trace & { hasExisted: boolean }> {
    const present = await trace(reference, after, after);
    const isThere = !present.state.endsWith("gone");
    if (isThere && !(present.fallback && languageOf(reference.path)))
      return { ...present, state: "same", hasExisted: true };
    const name = reference.symbol && stepsOf(reference.symbol).at(-1);
    const last = await lastCommitChanging(this.git, after.commit, reference.path, name).catch(() => null);
    for (const revision of [after.commit ?? "HEAD", ...(last ? [`${last}^`] : [])]) {
      const before = await this.at(revision);
      const then = before && (await trace(reference, before, before));
      // If only a mention is left, a definition that was there has gone.
      if (!before || !then || then.state.endsWith("gone") || (isThere && then.fallback)) continue;
      const found = await this.follow(reference, before, after);
      return { ...found, state: found.state === "changed" ? "same" : found.state, hasExisted: true };
    }
    return { ...present, hasExisted: last !== null || filesMatching(after, reference.path).length > 0 };
  }
}
