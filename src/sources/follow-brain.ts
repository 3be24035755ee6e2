// A brain's records are filed under its path. Most can be made again after a rename, but sources may be the only copy.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { attempt } from "../system/attempt.js";
import { isDryRun } from "../system/dry-run.js";
import { isFolder, listFolder, readStored, writeStored } from "../system/files.js";
import { configFolder } from "../system/host.js";
import { LOCKED_SOURCES, SOURCES } from "./places.js";

const RECORD = "sources-of.json";
const FORMAT = 1;

interface Owner {
  root: string;
  name: string;
}

/** Records whose sources these are. */
export function claimSources(brain: BrainFolder): void {
  writeStored(join(brain.stateFolder, RECORD), FORMAT, { root: brain.root, name: nameOf(brain) });
}

/** Fetches the sources that this brain had under an earlier path, or before it was in git. */
export function fetchStrandedSources(brain: BrainFolder): void {
  const { stateFolder, repository, host, root } = brain;
  const parents = [
    join(configFolder(host), "state"),
    ...(repository ? [join(repository.gitFolder, "brainvault")] : []),
  ];
  const candidates = parents.flatMap((parent) => [parent, ...listFolder(parent).map((name) => join(parent, name))]);
  for (const folder of isDryRun() ? [] : candidates.filter((one) => one !== stateFolder)) {
    const owner = attempt(() => readStored<Owner>(join(folder, RECORD), FORMAT));
    const isThis = owner && (owner.root === root || (owner.name === nameOf(brain) && !isFolder(owner.root)));
    if (!isThis) continue;
    for (const name of [SOURCES, LOCKED_SOURCES].filter((one) => isFolder(join(folder, one)))) {
      cpSync(join(folder, name), join(stateFolder, name), { recursive: true, force: false });
      rmSync(join(folder, name), { recursive: true });
    }
    claimSources(brain);
    rmSync(join(folder, RECORD));
  }
}

/** The one in its config stays when its folder is renamed. */
function nameOf({ settings, name }: BrainFolder): string {
  return settings.get("name") ?? name;
}
