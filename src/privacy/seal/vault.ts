import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type BrainFolder, PRIVATE_SCRATCH } from "../../brain/folder.js";
import { misspeltAdvice, misspeltFolders } from "../../brain/misspelt.js";
import { inFolder, tidyPath } from "../../brain/paths.js";
import { applyPlan, withWriteLock } from "../../brain/plan/apply.js";
import { replaceFile, type WriteOptions } from "../../brain/plan/plan.js";
import { isOwn, isPrivate, isWithin, type Tier } from "../../brain/tiers.js";
import type { FileProblem } from "../../brain/walk.js";
import { VaultError } from "../../errors.js";
import { Committer } from "../../git/commit.js";
import { withCommitPrefix } from "../../git/commit-prefix.js";
import { Git } from "../../git/git.js";
import { uncommittedChanges } from "../../git/status.js";
import { isFolder, listFolder, readIfPresent, statIfPresent } from "../../system/files.js";
import { OWNERS_FILE } from "../keys/owners.js";
import { RECIPIENTS_FILE } from "../keys/recipients.js";
import { LockedNames } from "./locked-names.js";
import { ownFolder, readerWarnings } from "./readers.js";
import { type Reconciled, Reconciliation } from "./reconcile.js";
import { checkSealedChanges } from "./sealed-commits.js";
import { isLocalOnly, Sealer } from "./sealed-file.js";
import { SealedHistory } from "./sealed-history.js";
import { sealedIdOf } from "./sealed-id.js";
import { mendSealedRules } from "./sealed-rules.js";
import { VaultState } from "./vault-state.js";

/** So many deletions at once are more often an accident, such as an unmounted disk, than a decision. */
export const MANY_DELETIONS = 5;

export interface VaultOptions extends WriteOptions {
  /** Private files are named in the result only with `vault`. */
  tier?: Tier;
}

export interface SealOptions extends VaultOptions {
  mine?: string[];
}

export interface SealResult extends Reconciled {
  ok: true;
  locked: boolean;
}

export interface LockResult extends SealResult {
  /** Plain files removed. */
  cleared: number;
  /** Files that stay, because no sealed file that the key opens has their bytes. */
  kept: number;
  committed: boolean;
  /** Places outside the private folder where Obsidian or its plugins may keep private names or text. */
  remnants: string[];
}

/** Seals what has changed. Unless locked, it also restores what has changed in `.sealed/`. */
export async function seal(brain: BrainFolder, options: SealOptions = {}): Promise<SealResult> {
  const places = (options.mine ?? []).map((typed) => placeInOwnLobe(brain, typed));
  if (places.length === 0 || options.dryRun) return reconciled(brain, options, (run) => run.run());
  return withWriteLock(brain, async () => {
    const taken = await new Reconciliation(brain).takeAsOwn((path) => places.some((place) => isWithin(path, place)));
    if (taken === 0)
      throw new VaultError("not_found", "the team has no sealed file there", "`vault status` says who can read what.");
    const result = await seal(brain, { ...options, mine: [] });
    const files = taken === 1 ? "1 file" : `${taken} files`;
    const notice = `Sealed ${files} in ${ownFolder(brain)} to your keys alone. They go from any machine with another person's key or an earlier release, though git's history keeps what was sealed before.`;
    return { ...result, warnings: [notice, ...result.warnings] };
  });
}

function placeInOwnLobe(brain: BrainFolder, typed: string): string {
  const path = tidyPath(typed);
  if (isOwn(brain, `${path}/`)) return path.slice(path.indexOf("/") + 1);
  const hint = `To make another note your own, move it there.`;
  throw new VaultError("usage", `--mine takes a path in ${ownFolder(brain)}`, hint);
}

export function unlock(brain: BrainFolder, options: VaultOptions = {}): Promise<SealResult> {
  return reconciled(brain, options, async (run) => {
    await run.sealer.requireKey();
    const { ledger, pathOf } = run.state;
    for (const id of ledger.files.keys()) if (ledger.locked && !pathOf.has(id)) ledger.files.delete(id);
    ledger.locked = false;
    const result = await run.run();
    new LockedNames(brain).clear();
    return result;
  });
}

export async function lock(brain: BrainFolder, options: VaultOptions = {}): Promise<LockResult> {
  const outcome = { cleared: 0, kept: 0, committed: false };
  const result = await reconciled(brain, options, async (run) => {
    if (run.state.plain.size > 0) await run.sealer.identity?.decrypter();
    const sealed = await run.run();
    outcome.committed = await commitSealed(brain);
    outcome.cleared = await clearPlainText(run, () => true);
    for (const file of remainingFiles(brain, run.state.folder)) {
      if (sealed.problems.some((problem) => problem.file === file)) continue;
      sealed.problems.push({ file, message: "stays, because no sealed file in git has these bytes" });
    }
    outcome.kept = [run.state.folder, ...run.state.renamed].flatMap((folder) => remainingFiles(brain, folder)).length;
    return sealed;
  });
  const misspelt = misspeltFolders(brain).map((folder) => `${folder}/… stays: ${misspeltAdvice(brain)}`);
  return { ...result, ...outcome, remnants: [...misspelt, ...findRemnants(brain)] };
}

/** Locks the folder, and removes each chosen plain file whose very bytes have just come out of the last commit. */
export async function clearPlainText(
  { state, sealer }: Reconciliation,
  isChosen: (path: string) => boolean,
): Promise<number> {
  const chosen = new Map([...state.pathOf].filter(([, path]) => isChosen(path)));
  const verified: [string, Buffer][] = [];
  for await (const [id, ciphertext] of new SealedHistory(state.brain, sealer).lastCommitted([...chosen.keys()])) {
    const path = chosen.get(id);
    const opened = await sealer.tryOpen(ciphertext);
    if (!opened || opened.path !== path || !state.readPlain(path)?.equals(opened.bytes)) continue;
    verified.push([path, opened.bytes]);
    state.ledger.files.delete(id);
  }
  // Recorded before anything is removed, so that a kill cannot make the gaps look like deletions.
  state.ledger.locked = true;
  new LockedNames(state.brain).add(verified);
  state.ledger.save();

  let cleared = 0;
  for (const [path, bytes] of verified) {
    // A file that was saved just now fails the plan's check, and stays.
    const removed = await applyPlan(state.brain, replaceFile(state.inBrain(path), bytes, null)).catch(() => []);
    cleared += removed.length;
  }
  removeLeftovers(join(state.brain.root, state.folder), "", state.ledger.files.size > 0);
  return cleared;
}

/** Removes private indexes, temporary files and empty folders, since they all show what the vault held. */
function removeLeftovers(root: string, folder: string, keepsMark: boolean): void {
  for (const name of listFolder(join(root, folder))) {
    const path = inFolder(folder, name);
    if (path === ".gitignore" || (keepsMark && path === `${PRIVATE_SCRATCH}/mark`)) continue;
    const isDirectory = statIfPresent(join(root, path))?.isDirectory();
    if (isDirectory) removeLeftovers(root, path, keepsMark);
    if (isDirectory ? listFolder(join(root, path)).length === 0 : isLocalOnly(path))
      rmSync(join(root, path), { recursive: true, force: true });
  }
}

function remainingFiles({ root }: BrainFolder, folder: string): string[] {
  if (!isFolder(join(root, folder))) return [];
  const files = readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => !isLocalOnly(path) && !statIfPresent(join(root, folder, path))?.isDirectory());
  return files.map((path) => `${folder}/${path}`).sort();
}

/** Commits only `.sealed/` and the lists of keys, and returns whether it did. Many deletions are left for sync to judge. */
export async function commitSealed(brain: BrainFolder): Promise<boolean> {
  const { host, root, repository } = brain;
  if (!repository) return false;
  await mendSealedRules(brain);
  const { vouched } = await checkSealedChanges(brain, await uncommittedChanges(new Git(host, root), brain));
  const deletions = vouched.filter(({ code, path }) => sealedIdOf(path) && code.includes("D"));
  const changes = deletions.length < MANY_DELETIONS ? vouched : vouched.filter((change) => !deletions.includes(change));
  const paths = changes
    .filter(({ path }) => sealedIdOf(path) || path === RECIPIENTS_FILE || path === OWNERS_FILE)
    .map(({ path }) => repository.prefix + path);
  if (paths.length === 0) return false;
  return new Committer(new Git(host, root), repository).commitPaths(
    paths,
    withCommitPrefix(brain, "seal the vault tier"),
  );
}

async function reconciled(
  brain: BrainFolder,
  options: VaultOptions,
  work: (run: Reconciliation) => Promise<Reconciled>,
): Promise<SealResult> {
  if (options.dryRun) {
    const { ledger, notSealedCount, incoming, unsealable } = new VaultState(brain);
    const sealer = new Sealer(brain);
    // Only to learn which keys are this person's: a preview needs no key.
    await sealer.isMember();
    const restored = incoming.filter((id) => !sealer.isOthers(id)).length;
    const preview = { sealed: notSealedCount, removed: 0, restored, conflicts: [], problems: unsealable, warnings: [] };
    return withNamesHidden(brain, options, { ok: true, ...preview, locked: ledger.locked });
  }
  return withWriteLock(brain, async () => {
    const run = new Reconciliation(brain);
    const result = await work(run);
    result.warnings.push(...(await readerWarnings(brain)));
    return withNamesHidden(brain, options, { ok: true, ...result, locked: run.state.ledger.locked });
  });
}

function withNamesHidden(brain: BrainFolder, { tier }: VaultOptions, result: SealResult): SealResult {
  const shown = (path: string): string => shownPath(brain, tier, path);
  const conflicts = result.conflicts.map(({ file, copy }) => ({ file: shown(file), copy: shown(copy) }));
  const problems = result.problems.map((problem) => ({ ...problem, file: shown(problem.file) }));
  return { ...result, warnings: [...new Set(result.warnings)], conflicts, problems };
}

/** A path as a reader of this tier may see it: of a private one, only that it is private. */
export function shownPath(brain: BrainFolder, tier: Tier | undefined, path: string): string {
  return tier !== "vault" && isPrivate(brain, path) ? `${path.split("/")[0]}/…` : path;
}

function findRemnants({ root, privateFolder }: BrainFolder): string[] {
  const settings = listFolder(join(root, ".obsidian"))
    .filter((name) => name.endsWith(".json"))
    .map((name) => `.obsidian/${name}`);
  const naming = settings.filter((file) => readIfPresent(join(root, file))?.includes(`"${privateFolder}/`));
  const stores = [".trash", ".smart-env", ".copilot-index"].filter(
    (folder) => listFolder(join(root, folder)).length > 0,
  );
  return [
    ...naming.map((file) => `${file} names private files`),
    ...stores.map((folder) => `${folder}/ may hold copies of private notes`),
    ...(settings.includes(".obsidian/workspace.json")
      ? ["Obsidian's File recovery plugin keeps snapshots outside this folder: clear them in its settings"]
      : []),
  ];
}

/** Something that sealing skipped. `isHeld` if it is a change on this machine, which therefore does not reach the remote. */
export interface NotSealed extends FileProblem {
  isHeld: boolean;
}

/** A warning about no file in particular has an empty `file`. */
export function describeNotSealed({ file, message }: NotSealed): string {
  return `${file} ${message}`.trimStart();
}

/** Seals, and returns what it skipped, naming no private file. A missing key is no error, so other tiers can still sync. */
export async function sealUnattended(brain: BrainFolder): Promise<NotSealed[]> {
  if (!brain.privateFolder) return [];
  const shown = (path: string): string => shownPath(brain, undefined, path);
  try {
    const { problems, warnings } = await withWriteLock(brain, () => new Reconciliation(brain).run());
    return [
      ...problems.map(({ file, message }) => ({ file: shown(file), message, isHeld: !sealedIdOf(file) })),
      ...warnings.map((message) => ({ file: "", message, isHeld: false })),
    ];
  } catch (error) {
    if (!(error instanceof VaultError) || error.code !== "no_key") throw error;
    const message = `was not sealed: ${error.message}. ${error.hint}`;
    return new VaultState(brain).notSealedCount > 0
      ? [{ file: `${brain.privateFolder}/…`, message, isHeld: true }]
      : [];
  }
}
