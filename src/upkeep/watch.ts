import type { Workspace } from "../edit/change.js";
import { type Watcher, watchBrain } from "../indexer/refresh/watcher.js";
import { keepEmbedded } from "../search/semantic/embed.js";
import { type IndexResult, indexResult } from "../view/index-result.js";
import type { ReadOptions, View } from "../view/view.js";

export interface WatchOptions extends ReadOptions {
  /** Also keep the maps current. No note is changed, since someone may be typing in it. */
  dream?: boolean;
  /** Called once at the start, and after each refresh that found a change. */
  onRefresh?(result: IndexResult): void;
  onWarning?(message: string): void;
}

/** Keeps the index, the vectors and the sealed files up to date as notes are saved, until it is closed. */
export async function watch(workspace: Workspace, options: WatchOptions): Promise<Watcher> {
  const onWarning = (message: string): void => options.onWarning?.(message);
  let seen: string | undefined;
  // A model is slow, so it has a queue of its own, and the index never waits for it.
  let embedding = Promise.resolve();
  let unembedded: View | undefined;
  const embedLatest = async (): Promise<void> => {
    const view = unembedded;
    unembedded = undefined;
    if (!view || workspace.isLimited) return;
    const shareable = (): Promise<View> => workspace.view({ tier: "shareable" });
    await keepEmbedded(view, shareable).catch((error: Error) => onWarning(error.message));
  };
  const watcher = await watchBrain(workspace, {
    onWarning,
    async refresh() {
      await sealIfPossible(workspace, options);
      const refreshed = await workspace.view(options);
      const { changed } = refreshed;
      if (options.dream)
        await (await import("./dream.js")).dream(workspace.unlimited(), { tier: options.tier, fix: false });
      const view = options.dream ? await workspace.view(options) : refreshed;
      // Another process may have indexed the change first, so `changed` alone would miss it.
      const state = `${view.docs.length} ${view.docs.reduce((sum, doc) => (sum + Math.round(doc.modified)) % 2 ** 50, 0)}`;
      if (changed > 0 || state !== seen) options.onRefresh?.({ ...indexResult(view), changed });
      seen = state;
      unembedded = view;
      embedding = embedding.then(embedLatest);
    },
  });
  return {
    async close() {
      await watcher.close();
      unembedded = undefined;
      await embedding;
    },
  };
}

async function sealIfPossible(workspace: Workspace, options: WatchOptions): Promise<void> {
  const brain = workspace.folder();
  if (!brain.privateFolder || brain.origin !== "brainvault" || workspace.isLimited) return;
  const { describeNotSealed, sealUnattended } = await import("../privacy/seal/vault.js");
  for (const unsealed of await sealUnattended(brain)) options.onWarning?.(describeNotSealed(unsealed));
}
