import type { BrainFolder } from "../brain/folder.js";
import { tidyPath } from "../brain/paths.js";
import { type ApplyOptions, applyPlan, withWriteLock } from "../brain/plan/apply.js";
import type { Plan, WriteOptions } from "../brain/plan/plan.js";
import { stalledChangeWarnings } from "../brain/plan/stalled.js";
import { isPrivate, OWN_LOBE, type Tier } from "../brain/tiers.js";
import type { ChangeDetector } from "../indexer/refresh/change-detector.js";
import type { RefreshOptions } from "../indexer/refresh/store.js";
import { findWithheld, hasMaps, Maps } from "../maps/maps.js";
import type { View } from "../view/view.js";

/** What a command that edits needs: the brain, and a fresh view of it whenever it asks. */
export interface Workspace {
  /** Whether it belongs to a reader who may see only part of the brain. */
  readonly isLimited: boolean;
  /** Returns this workspace, for work on the brain as a whole. Throws for a limited reader. */
  unlimited(): Workspace;
  folder(): BrainFolder;
  /** What tells of changes to the plain tiers, if this workspace watches its files. */
  detector(): ChangeDetector | undefined;
  parentViews(view: View, refresh?: RefreshOptions): Promise<View[]>;
  /** The imported conversations and commit messages. Throws for anyone but the owner. */
  sources(): Promise<View>;
  view(options: { tier?: Tier }, refresh?: RefreshOptions): Promise<View>;
}

export interface ChangeOptions extends WriteOptions {
  /** The highest tier in which notes are looked up and reported. A path typed into the vault tier implies `vault`. */
  tier?: Tier;
}

export interface ChangeResult {
  ok: true;
  /** The files that changed, maps included. A dry run leaves the maps out. */
  changed: string[];
  warnings: string[];
}

/** Adds a sentence to the `warnings` of a result. */
export type Warn = (message: string) => void;

/** The tier that a command works in, given the paths that the user typed. */
export function tierFor(
  brain: BrainFolder,
  { tier }: ChangeOptions,
  ...typed: (string | undefined)[]
): Tier | undefined {
  const namesPrivatePath = typed.some((path) => path && isPrivate(brain, tidyPath(path)));
  return tier ?? (namesPrivatePath ? "vault" : undefined);
}

/** Plans and applies one change under the write lock, and then brings the maps up to date. */
export async function change(
  workspace: Workspace,
  options: ChangeOptions & Pick<ApplyOptions, "mayName"> & { keepsMaps?: boolean },
  planner: (view: View, warn: Warn) => Plan | Promise<Plan>,
): Promise<ChangeResult> {
  const work = async (): Promise<ChangeResult> => {
    const warnings: string[] = [];
    const view = await workspace.view(options);
    const warn = (message: string): void => void warnings.push(message);
    if (!workspace.isLimited) warnings.push(...stalledChangeWarnings(view.brain));
    const mayName = (path: string): boolean => view.allows(path) && (options.mayName?.(path) ?? true);
    const edited = await applyPlan(view.brain, await planner(view, warn), { ...options, mayName });
    const skipsMaps = options.dryRun || options.keepsMaps || edited.length === 0;
    const maps = skipsMaps ? [] : await refreshMaps(workspace, options.tier, warn);
    return { ok: true, changed: [...new Set([...edited, ...maps])].filter((path) => view.allows(path)), warnings };
  };
  return options.dryRun ? work() : withWriteLock(workspace.folder(), work);
}

/** Regenerates the maps, if the brain has them. Returns those that changed. One that cannot be written stays as it is. */
export async function refreshMaps(workspace: Workspace, tier?: Tier, onSkipped: Warn = () => {}): Promise<string[]> {
  const widest = await workspace.view({ tier: tier === "vault" ? tier : "internal" });
  const { privateFolder } = widest.brain;
  const hasPrivateMaps = [privateFolder, `${privateFolder}/${OWN_LOBE}`].some((top) => widest.doc(`${top}/map.md`));
  const view = hasPrivateMaps ? widest : widest.narrowed("internal");
  // Maps made from part of a brain would drop the rest.
  if (!view.isWhole || !hasMaps(view)) return [];
  const plan = new Maps(view, await findWithheld(view.brain)).plan();
  // A warning about a map must not name a private lobe, or one that this reader cannot see.
  const named = view.narrowed(tier === "shareable" ? tier : "internal");
  return applyPlan(view.brain, plan, { repeatable: true, mayName: (path) => named.allows(path), onSkipped });
}
