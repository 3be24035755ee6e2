import { originalOf } from "../brain/conflict-names.js";
import { stalledChangeWarnings } from "../brain/plan/stalled.js";
import { isTierFolder, TIERS, type Tier } from "../brain/tiers.js";
import { Git } from "../git/git.js";
import { HOOKS_LOST, lostGitHooks } from "../git/hooks.js";
import { currentBranch } from "../git/refs.js";
import { recentSubjects, uncommittedChanges } from "../git/status.js";
import type { DialectName } from "../note/dialect.js";
import type { Recipient } from "../privacy/keys/recipients.js";
import { awaitingTrust } from "../privacy/policy.js";
import { readersOf, readerWarnings } from "../privacy/seal/readers.js";
import { VaultState } from "../privacy/seal/vault-state.js";
import { type Pending, pendingIn } from "../review/proposal-store.js";
import { trustWarnings } from "../rules/trust/differences.js";
import { type Conflict, conflictsIn } from "../view/conflicts.js";
import { type LobeTree, lobeTree, neuronsOf } from "../view/lobes.js";
import type { View } from "../view/view.js";
import { readSyncRecord, type SyncRecord } from "./record.js";

const RECENT_COMMITS = 10;
const TREE_DEPTH = 3;

export interface BrainStatus extends SyncRecord {
  name: string;
  path: string;
  /** Whose rules the notes are read by. */
  dialect: DialectName;
  /** Those at the top, where a tier's folder is no lobe and those directly in it are. */
  lobes: number;
  /** Three levels of folders. */
  tree: LobeTree[];
  neurons: number;
  /** Neurons in each tier that is in view. */
  tiers: Partial<Record<Tier, number>>;
  /** How many files could not be read in full; `index` lists them. */
  problems: number;
  /** Null if the brain has no vault tier. `unsealed` counts the private changes that `seal` has yet to take. */
  vault: { locked: boolean; unsealed: number } | null;
  /** The keys that open the vault tier, and of those the ones that open this person's `me/`. Null without a vault tier. */
  readers: { team: Recipient[]; own: Recipient[] } | null;
  warnings: string[];
  /** What has been loosened by a pull and waits for `keys trust`. */
  awaiting_trust: string[];
  conflicts: Conflict[];
  /** How many more there are in the vault tier, if that is not in view. */
  private_conflicts: number;
  /** How many wait for review. */
  proposals: number;
  pending: Pending;
  git_enabled: boolean;
  branch: string | null;
  /** As `git status --short` prints it. */
  uncommitted: string;
  recent_commits: string[];
}

export interface StatusResult {
  ok: true;
  brains: BrainStatus[];
}

export async function status(view: View, isLimited: boolean): Promise<StatusResult> {
  const { brain } = view;
  const neurons = neuronsOf(view);
  const tiers = TIERS.slice(0, TIERS.indexOf(view.scope.tier) + 1);
  const seesAll = view.isWhole && !isLimited;
  const vault = brain.privateFolder && seesAll ? new VaultState(brain) : null;
  const readers = vault && (await readersOf(brain));
  const warnings = vault ? await readerWarnings(brain, vault.sharedIds.length) : [];
  if (seesAll) warnings.push(...stalledChangeWarnings(brain));
  warnings.push(...trustWarnings(view));
  if (seesAll && (await lostGitHooks(brain)).length > 0) warnings.push(HOOKS_LOST);
  const pending = pendingIn(view);
  const tree = lobeTree(view);
  const countIn = (tier: Tier): number => neurons.filter(({ path }) => view.tierOf(path) === tier).length;
  const summary: BrainStatus = {
    name: brain.name,
    path: brain.root,
    dialect: brain.dialect.name,
    lobes: tree.flatMap((lobe) => (isTierFolder(brain, lobe.name) ? lobe.lobes : lobe)).length,
    tree: pruned(tree, TREE_DEPTH),
    neurons: neurons.length,
    tiers: Object.fromEntries(tiers.map((tier) => [tier, countIn(tier)])),
    problems: view.problems.length,
    vault: vault && { locked: vault.ledger.locked, unsealed: vault.notSealedCount },
    readers: readers && { team: readers.team, own: readers.own },
    warnings,
    awaiting_trust: seesAll ? awaitingTrust(brain) : [],
    conflicts: conflictsIn(view),
    private_conflicts: view.scope.tier === "vault" ? 0 : [...(vault?.plain.keys() ?? [])].filter(originalOf).length,
    ...(seesAll ? readSyncRecord(brain) : { last_sync: null, last_error: null, held: [] }),
    proposals: pending.count,
    pending,
    git_enabled: brain.repository !== null,
    ...(brain.repository ? await gitStatus(view, isLimited) : { branch: null, uncommitted: "", recent_commits: [] }),
  };
  return { ok: true, brains: [summary] };
}

function pruned(lobes: LobeTree[], depth: number): LobeTree[] {
  return depth === 0 ? [] : lobes.map((lobe) => ({ ...lobe, lobes: pruned(lobe.lobes, depth - 1) }));
}

type GitStatus = Pick<BrainStatus, "branch" | "uncommitted" | "recent_commits">;

async function gitStatus(view: View, isLimited: boolean): Promise<GitStatus> {
  const { brain } = view;
  const git = new Git(brain.host, brain.root);
  // Commit subjects name internal notes, so a reader who sees only part of those gets none.
  const [branch, changes, subjects] = await Promise.all([
    currentBranch(git),
    uncommittedChanges(git, brain),
    view.isWhole ? recentSubjects(git, brain, RECENT_COMMITS) : [],
  ]);
  const visible = changes.filter(({ path }) => view.allows(path) && !(isLimited && path.startsWith(".")));
  const uncommitted = visible.map(({ code, path }) => `${code} ${path}`).join("\n");
  const recent_commits = isLimited ? subjects.filter((subject) => !/\bseal\b/.test(subject)) : subjects;
  return { branch, uncommitted, recent_commits };
}
