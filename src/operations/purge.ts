import { rmSync } from "node:fs";
import { join } from "node:path";
import { purgeVectors } from "../search/semantic/stores.js";
import { listFolder } from "../system/files.js";
import type { View } from "../view/view.js";

/** What else the cache may hold of a note that has moved into the vault tier: its vectors, its imported text, and pages made by `mri`. */
export function purgeDerived(view: View): void {
  const { cacheFolder } = view.brain;
  for (const name of listFolder(cacheFolder))
    if (/^(?:mri-\w+\.html|imported)$/.test(name)) rmSync(join(cacheFolder, name), { recursive: true, force: true });
  if (view.isWhole) purgeVectors(view);
}
