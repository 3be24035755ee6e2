import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { OWN_LOBE } from "../brain/tiers.js";
import { VaultError } from "../errors.js";
import { listFolder } from "../system/files.js";

/** Every source's path starts with this. All that is drawn from sources lies in there too, so `lock` encrypts it with them. */
export const SOURCES = "sources";
export const LOCKED_SOURCES = "locked-sources";

/** A path below `sources/`, where this machine keeps it. No commit can write or include that folder. */
export function localPath({ stateFolder }: BrainFolder, ...names: string[]): string {
  return join(stateFolder, SOURCES, ...names);
}

/** The folder that holds `sources/` for those that are sealed and synced. It is hidden, so no view of the brain has them. */
export function keptRoot({ root, privateFolder }: BrainFolder): string | null {
  return privateFolder && join(root, privateFolder, OWN_LOBE, ".kept");
}

export function lockedFolder({ stateFolder }: BrainFolder): string {
  return join(stateFolder, LOCKED_SOURCES);
}

export function lockedBundles(brain: BrainFolder): string[] {
  const folder = lockedFolder(brain);
  return listFolder(folder).flatMap((name) => (name.endsWith(".age") ? join(folder, name) : []));
}

export function requireUnlockedSources(brain: BrainFolder): void {
  if (lockedBundles(brain).length > 0) throw new VaultError("refused", "the sources are locked", "Run `vault unlock`.");
}
