import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { isAbove, tierOf } from "../brain/tiers.js";
import { type Listing, outsideBrain } from "../brain/walk.js";
import { ChangeDetector } from "../indexer/refresh/change-detector.js";
import { FOLDERS_FILE, FolderCache } from "../indexer/refresh/folder-cache.js";
import { IndexStore, isRoutine, type RefreshOptions, type StoreState } from "../indexer/refresh/store.js";
import { cached } from "../system/cached.js";
import { type Scope, View } from "./view.js";

const MAX_KEPT_VIEWS = 16;

/** How far an index reaches. That of the shareable tier is made from the notes without their comments. */
export type PlainTier = "shareable" | "internal";

export function indexFolderOf({ cacheFolder }: BrainFolder, tier: PlainTier): string {
  return join(cacheFolder, tier === "shareable" ? "index-shareable" : "index");
}

/** The index of the plain tiers up to `tier`, with all that makes a refresh of it cheap. */
export class PlainIndex {
  private readonly store: IndexStore;
  private readonly folders: FolderCache;
  readonly detector: ChangeDetector | undefined;
  /** The result of the latest refresh, if it holds but for the changes that the detector has seen since. */
  private reusable: StoreState | undefined;
  private latestListing: Listing | undefined;
  private readonly views = new WeakMap<StoreState, Map<string, View>>();

  constructor(
    brain: BrainFolder,
    private readonly tier: PlainTier,
    watchFiles: boolean,
  ) {
    const { root, dialect } = brain;
    const folder = indexFolderOf(brain, tier);
    this.store = new IndexStore({ root, dialect, hidesComments: tier === "shareable" }, folder);
    this.folders = new FolderCache(root, join(folder, FOLDERS_FILE));
    this.detector = watchFiles ? new ChangeDetector(root) : undefined;
  }

  async refresh(brain: BrainFolder, options: RefreshOptions): Promise<StoreState> {
    const { detector } = this;
    const settings = JSON.stringify([brain.privateFolders, brain.settings.get("exclude")]);
    await detector?.catchUp();
    if (isRoutine(options) && this.reusable && detector?.isUnchanged(settings)) return this.reusable;

    const outside = outsideBrain(brain);
    const skip = (name: string, path: string): boolean =>
      outside(name, path) || (name === path && isAbove(tierOf(brain, path), this.tier));
    let isFullCheck = false;
    const list = (): Listing => {
      const changes = detector?.takeChanges(settings);
      isFullCheck = !changes || !this.reusable || !isRoutine(options);
      this.reusable = undefined;
      if (options.rebuild) this.folders.forget();
      this.latestListing = this.folders.walk(skip, detector, isFullCheck ? undefined : changes);
      return this.latestListing;
    };
    const state = await this.store.refresh(list, options);
    if (isFullCheck) detector?.noteFullCheck(state.checkTime);
    // Not if a later walk has begun, notes were left out, or a note can change without an event.
    const isReusable = state.files === this.latestListing?.files && state.skipped === 0 && !state.hasHardLinks;
    if (isReusable) this.reusable ??= state.changed === 0 ? state : { ...state, changed: 0 };
    return state;
  }

  /** Queries that share a state share its notes, and all that has been worked out from those alone. */
  viewOf(brain: BrainFolder, scope: Scope, state: StoreState): View {
    const views = cached(this.views, state, () => new Map());
    const key = JSON.stringify(scope);
    const view = new View(brain, scope, [state], views.get(key));
    if (views.size < MAX_KEPT_VIEWS) views.set(key, view.original);
    return view;
  }
}
