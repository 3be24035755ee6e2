import { join } from "node:path";
import { type BrainFolder, PRIVATE_SCRATCH } from "../brain/folder.js";
import { type Listing, outsideBrain, walk } from "../brain/walk.js";
import type { ChangeDetector } from "../indexer/refresh/change-detector.js";
import { IndexStore, type RefreshOptions } from "../indexer/refresh/store.js";
import { cached } from "../system/cached.js";
import { statIfPresent } from "../system/files.js";
import { indexFolderOf, PlainIndex, type PlainTier } from "./plain-index.js";
import { type Scope, View } from "./view.js";

/**
 * The indexes of one brain. The user's cache has one of the plain tiers, and from its first use one of the shareable
 * tier without comments. The vault tier's lies inside the private folder.
 */
export class BrainIndex {
  private readonly plain = new Map<string, PlainIndex>();
  private readonly private = new Map<string, IndexStore>();

  /** With `watchFiles`, a query is spared the walk while nothing has changed. */
  constructor(private readonly watchFiles = false) {}

  /** Brings the index up to date, and returns what `scope` may see of it. Below the vault tier, that folder is not even listed. */
  async view(brain: BrainFolder, scope: Scope, options: RefreshOptions = {}): Promise<View> {
    const tier = scope.tier === "shareable" ? "shareable" : "internal";
    const plain = this.plainIndex(brain, tier);
    const state = await plain.refresh(brain, options);
    const alsoShareable = tier === "internal" && (options.purge || options.rebuild);
    if (alsoShareable && statIfPresent(indexFolderOf(brain, "shareable")))
      await this.plainIndex(brain, "shareable").refresh(brain, options);
    if (scope.tier !== "vault") return plain.viewOf(brain, scope, state);

    const states = [state];
    for (const folder of brain.privateFolders) {
      if (!statIfPresent(join(brain.root, folder))?.isDirectory()) continue;
      const list = (): Listing => walk(brain.root, folder, outsideBrain(brain));
      // A locked or empty vault gets no index: making one would leave a folder behind.
      const indexFolder = join(brain.root, folder, PRIVATE_SCRATCH, "index");
      if (!statIfPresent(indexFolder) && list().files.length === 0) continue;
      const source = { root: brain.root, dialect: brain.dialect, hidesComments: false };
      const store = cached(this.private, keyOf(brain, indexFolder), () => new IndexStore(source, indexFolder));
      states.push(await store.refresh(list, options));
    }
    return new View(brain, scope, states);
  }

  /** What watches the plain tiers, if anything does. */
  detector(brain: BrainFolder): ChangeDetector | undefined {
    return this.plainIndex(brain, "internal").detector;
  }

  private plainIndex(brain: BrainFolder, tier: PlainTier): PlainIndex {
    return cached(this.plain, keyOf(brain, tier), () => new PlainIndex(brain, tier, this.watchFiles));
  }
}

/** A server outlives a change of dialect, after which it needs other indexes. */
function keyOf({ root, dialect }: BrainFolder, part: string): string {
  return JSON.stringify([root, dialect, part]);
}
