import type { WriteOptions } from "../../brain/plan/plan.js";
import { isWithin } from "../../brain/tiers.js";
import { mayBeNote } from "../../brain/walk.js";
import { refreshMaps, type Workspace } from "../../edit/change.js";
import { HookRefusal } from "../../git/commit.js";
import { withCommitPrefix } from "../../git/commit-prefix.js";
import { isBlobOf, readBlob } from "../../git/objects.js";
import { headCommit } from "../../git/refs.js";
import { refreshIndex } from "../../git/staging.js";
import { editsOf, listTree, type TreeChange } from "../../git/trees.js";
import { type CommittedCard, type Held, writeHeld } from "../../maps/held.js";
import { decode } from "../../note/decode.js";
import { isMapPath } from "../../note/generated.js";
import { parseNote } from "../../note/parse.js";
import { SEALED_FOLDER } from "../../privacy/seal/sealed-id.js";
import { ADVICE } from "../../privacy/secrets/rules.js";
import { isBlocking, Scanner } from "../../privacy/secrets/scan.js";
import { isDryRun } from "../../system/dry-run.js";
import { mapsAreStale, markMapsStale } from "../checkout/record.js";
import { Disk } from "../disk.js";
import type { BrainRepo } from "../repo.js";
import { onlyConverted } from "./conversions.js";
import { massDeletions } from "./deletions.js";
import { findLocalChanges } from "./local-changes.js";
import { describeChanges } from "./message.js";
import { warnOfNames } from "./names.js";

export interface CommitOptions extends WriteOptions {
  message?: string;
  allowDeletions?: boolean;
}

export interface LocalCommit {
  committed: number;
  held: Held[];
  warnings: string[];
}

const DELETIONS_HELD = "one of many deletions; pass --allow-deletions if they are meant, or restore them with git";
const MARKERS_HELD = "it holds git's conflict markers; keep what you want of both versions, and remove them";
const ONLY_CONVERTED = "was not edited, but git would now store it differently. `git add` it to commit that.";
const ALTERED_HELD = "git would alter this sealed file; see which rule applies with `git check-attr --all`";

interface Staged {
  ready: TreeChange[];
  held: (Held & { change?: TreeChange })[];
  /** Paths that `git status` lists, though they equal the last commit. */
  unchanged: string[];
  warnings: string[];
}

/** Commits the brain's changes, all but those that must be held back, together with the maps that follow from them. */
export async function commitLocal(repo: BrainRepo, workspace: Workspace, options: CommitOptions): Promise<LocalCommit> {
  const head = await headCommit(repo.git);
  const stageNow = (passed: TreeChange[]): Promise<Staged> =>
    Disk.use(repo, (disk) => stage(repo, workspace, disk, head, { ...options, passed }));
  let staged = await stageNow([]);
  if (isDryRun()) return { committed: staged.ready.length, held: sortedHeld(staged.held), warnings: staged.warnings };

  // Recorded before the maps are made, since they must leave out what is held.
  writeHeld(repo.brain, { held: sortedHeld(staged.held), cards: await committedCards(repo, staged.held) });
  const skipped: string[] = [];
  const noteSkipped = (message: string): void => void skipped.push(message);
  const maps = needsNewMaps(repo, staged) ? await refreshMaps(workspace, undefined, noteSkipped) : [];
  markMapsStale(repo.brain, false);
  // All files are looked at again, since one may have been saved meanwhile. Only new versions are scanned again.
  if (maps.length > 0) staged = await stageNow(staged.ready);
  await unstage(repo, head, staged.unchanged);

  const { ready, held } = staged;
  const warnings = [...staged.warnings, ...skipped];
  if (ready.length === 0) return { committed: 0, held: sortedHeld(held), warnings };
  const inBrain = ready.map((change) => ({
    ...change,
    path: repo.shown(change.path),
    from: change.from && repo.shown(change.from),
  }));
  const heldPaths = held.map(({ file }) => repo.inRepository(file));
  try {
    await repo.committer.commit(
      head,
      editsOf(ready),
      options.message || withCommitPrefix(repo.brain, describeChanges(inBrain)),
      heldPaths,
    );
  } catch (error) {
    if (!(error instanceof HookRefusal)) throw error;
    const refused = inBrain.map(({ path }) => ({ file: path, reason: error.message }));
    return { committed: 0, held: sortedHeld([...held, ...refused]), warnings };
  }
  const added = inBrain.filter(({ before, from }) => from || !before).map(({ path }) => path);
  warnings.push(...(await warnOfNames(repo, "HEAD", added)));
  return { committed: ready.length, held: sortedHeld(held), warnings };
}

function needsNewMaps(repo: BrainRepo, { ready, held }: Staged): boolean {
  if (held.some(({ reason }) => reason === DELETIONS_HELD)) return false;
  return (
    mapsAreStale(repo.brain) ||
    ready.some(({ path }) => !isWithin(repo.shown(path), SEALED_FOLDER)) ||
    held.some(({ file, reason }) => reason === MARKERS_HELD && isMapPath(file))
  );
}

async function stage(
  repo: BrainRepo,
  workspace: Workspace,
  disk: Disk,
  head: string | null,
  options: CommitOptions & { passed: TreeChange[] },
): Promise<Staged> {
  const { files, edits, unstaged, held, warnings } = await findLocalChanges(repo, disk, head);
  if (files.length + edits.size === 0) return { ready: [], held, unchanged: [], warnings };

  const { changes: snapshot, refused } = await repo.committer.snapshot(head, files, edits);
  for (const [path, { message }] of refused) held.push({ file: repo.shown(path), reason: message });
  const differing = editsOf(snapshot);
  const listed = [...new Set([...files, ...edits.keys()])];
  const unchanged = listed.filter((path) => !differing.has(path) && !refused.has(path));
  const unstagedChanges = snapshot.filter(({ path }) => unstaged.has(path));
  const converted = await onlyConverted(repo, disk, unstagedChanges);
  for (const { path } of converted) warnings.push(`${repo.shown(path)} ${ONLY_CONVERTED}`);
  const changes = snapshot.filter((change) => !converted.includes(change));

  const reasons = new Map<TreeChange, string>();
  const scanner = await Scanner.of(repo.brain, () => workspace.view({ tier: "vault" }));
  for (const change of changes.filter((one) => isAlteredCiphertext(repo, disk, one))) reasons.set(change, ALTERED_HELD);
  const passed = new Set(options.passed.map(versionKey));
  const unscanned = changes.filter((change) => !passed.has(versionKey(change)));
  const blocked = (await scanner.changes(unscanned)).filter(isBlocking).reverse();
  for (const { change, rule, line } of blocked)
    reasons.set(change, ADVICE[rule] ? `${rule}: ${ADVICE[rule]}` : `${rule} on line ${line}; see \`vault scan\``);
  for (const change of await scanner.newConflicts(unscanned)) reasons.set(change, MARKERS_HELD);
  const deletions = head && !options.allowDeletions ? await massDeletions(repo, head, changes) : [];
  for (const change of deletions) reasons.set(change, DELETIONS_HELD);

  // The path of a private note's copy may itself be private, so the name is taken from the finding, which masks it.
  const names = new Map(blocked.map(({ change, file }) => [change, file]));
  const nameOf = (change: TreeChange): string => names.get(change) ?? repo.shown(change.path);
  const heldChanges = [...reasons].map(([change, reason]) => ({ file: nameOf(change), reason, change }));
  const ready = changes.filter((change) => !reasons.has(change));
  return { ready, held: [...held, ...heldChanges], unchanged, warnings };
}

function versionKey({ path, before, after }: TreeChange): string {
  return `${before?.oid} ${after?.mode} ${after?.oid} ${path}`;
}

function isAlteredCiphertext(repo: BrainRepo, disk: Disk, { path, after }: TreeChange): boolean {
  const bytes = after && repo.isSealed(path) && disk.read(path);
  return bytes ? !isBlobOf(bytes, after.oid) : false;
}

/** Resets these paths in the index, as `git add` would have, so that git stops listing them. */
async function unstage(repo: BrainRepo, head: string | null, paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  const tree = await listTree(repo.git, head);
  await repo.stage(new Map(paths.map((path) => [path, tree.get(path) ?? null])));
  await refreshIndex(repo.git);
}

/** The title and description that each held note has in git, for the maps to show in place of what is held. */
async function committedCards(repo: BrainRepo, held: Staged["held"]): Promise<[string, CommittedCard][]> {
  const cards: [string, CommittedCard][] = [];
  for (const { file: shown, reason, change } of held) {
    const file = change ? repo.shown(change.path) : shown;
    if (reason === DELETIONS_HELD || isMapPath(file) || !(mayBeNote(file) || file.endsWith("/"))) continue;
    const committed = change
      ? !change.from && change.before
      : (await listTree(repo.brainGit, await headCommit(repo.git), [file])).get(file);
    const note = committed && parseNote(file, decode(await readBlob(repo.git, committed.oid)).text, repo.brain.dialect);
    cards.push([file, note ? { title: note.title, description: note.description } : null]);
  }
  return cards;
}

function sortedHeld(held: Held[]): Held[] {
  return held.map(({ file, reason }) => ({ file, reason })).sort((a, b) => (a.file < b.file ? -1 : 1));
}
