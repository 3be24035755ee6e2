import { join } from "node:path";
import { type BrainFolder, PRIVATE_SCRATCH } from "../brain/folder.js";
import { Settings } from "../brain/settings.js";
import type { Tier } from "../brain/tiers.js";
import { walk } from "../brain/walk.js";
import type { Progress } from "../indexer/refresh/build.js";
import { IndexStore, type StoreState } from "../indexer/refresh/store.js";
import { PLAIN_MARKDOWN } from "../note/dialect.js";
import { isFolder, readIfPresent, statIfPresent } from "../system/files.js";
import type { Doc } from "../view/doc.js";
import { View } from "../view/view.js";
import { fetchStrandedSources } from "./follow-brain.js";
import { keptRoot, localPath, requireUnlockedSources, SOURCES } from "./places.js";

/** The sources, and nothing else. They have indexes of their own, so no view of the brain can show one. */
export async function viewOfSources(brain: BrainFolder, onProgress?: Progress): Promise<View> {
  fetchStrandedSources(brain);
  requireUnlockedSources(brain);
  const kept = keptRoot(brain);
  const isKept = (path: string): boolean => kept !== null && statIfPresent(join(kept, path)) !== undefined;
  const refresh = (root: string, index: string, skip: (path: string) => boolean): Promise<StoreState> =>
    new IndexStore({ root, dialect: PLAIN_MARKDOWN, hidesComments: false }, index).refresh(
      () => walk(root, SOURCES, (name, path) => name.startsWith(".") || skip(path)),
      { onProgress },
    );
  const states: StoreState[] = [];
  if (kept && isFolder(kept)) {
    const index = join(brain.root, brain.privateFolder as string, PRIVATE_SCRATCH, "sources-index");
    states.push(await refresh(kept, index, () => false));
  }
  const isCopy = (path: string): boolean => path.endsWith(".md") && isKept(path);
  if (isFolder(localPath(brain))) states.push(await refresh(brain.stateFolder, localPath(brain, ".index"), isCopy));
  return new SourcesView(brain, states, (path) => join(isKept(path) ? (kept as string) : brain.stateFolder, path));
}

class SourcesView extends View {
  constructor(
    brain: BrainFolder,
    states: StoreState[],
    private readonly fileOf: (path: string) => string,
  ) {
    // Without its repository and settings, nothing of the brain's history or ranking is applied to them.
    const bare = { repository: null, settings: new Settings(), dialect: PLAIN_MARKDOWN, privateFolder: null };
    super({ ...brain, ...bare, root: brain.stateFolder }, { tier: "vault" }, states);
  }

  override tierOf(): Tier {
    return "vault";
  }

  override textWithComments(doc: Doc): string | null {
    return readIfPresent(this.fileOf(doc.path))?.toString() ?? null;
  }
}
