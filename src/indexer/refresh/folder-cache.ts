import { lstatSync, statfsSync } from "node:fs";
import { folderOf } from "../../brain/paths.js";
import { type Listing, readFolder, type Skip, walk } from "../../brain/walk.js";
import { readCache, removeCache, writeCache } from "../../system/cache-file.js";
import type { ChangeDetector, Changes } from "./change-detector.js";
import { type FileFacts, factsOf, isSettled } from "./file-facts.js";
import { factsOfAll } from "./parallel-facts.js";

export interface CheckedListing extends Listing {
  /** If set, no file outside these folders has changed since the last refresh. */
  checkedFolders?: Set<string>;
}

type FolderListing = [changed: number, inode: number, names: string[]];

export const FOLDERS_FILE = "folders-3.json";
/** With fewer folders than this, listing them is quicker than reading the file. */
const MIN_FOLDERS_TO_STORE = 30;
/** Stands for a change time that may not show the next change. */
const UNRELIABLE = -1;
/** ext, XFS, Btrfs, tmpfs, overlay, ZFS and F2FS. A network or FAT disk may leave a folder's times as they were. */
const LOCAL_DISKS = [0xef53, 0x58465342, 0x9123683e, 0x01021994, 0x794c7630, 0x2fc12fc1, 0xf2f52010];

/** Spares listing a folder again while its change time says that nothing in it was added, removed or renamed. */
export class FolderCache {
  private known: Map<string, FolderListing> | undefined;
  private isUnsaved = false;

  constructor(
    private readonly root: string,
    private readonly path: string,
  ) {}

  /** With `changes`, the folders that they do not touch are taken to be as they were. */
  walk(skip: Skip, detector?: ChangeDetector, changes?: Changes): CheckedListing {
    const device = localDevice(this.root);
    const known = this.known ?? new Map<string, FolderListing>(JSON.parse(readCache(this.path)?.toString() ?? "[]"));
    const now = Date.now();
    const seen = new Map<string, FolderListing>();
    const touched = changes && touchedTest(changes);
    const checked = new Set<string>();
    // A detector has to watch each folder before it is looked at.
    const factsOfFolder = detector
      ? (folder: string) => factsOf(`${this.root}/${folder}`)
      : inOrder(this.root, [...known.keys()]);
    let hits = 0;
    const listing = walk(this.root, "", skip, (folder) => {
      const before = known.get(folder);
      if (touched && !touched(folder) && before) {
        hits++;
        seen.set(folder, before);
        return before[2];
      }
      if (changes) checked.add(folder);
      detector?.watchFolder(folder);
      const path = `${this.root}/${folder}`;
      // `factsOf` hides why it failed, so `lstatSync` is called to throw the reason.
      const stats = factsOfFolder(folder) ?? lstatSync(path);
      if (stats.dev !== device) detector?.giveUp();
      else if (before?.[0] === stats.ctimeMs && before[1] === stats.ino) {
        hits++;
        seen.set(folder, before);
        return before[2];
      }
      detector?.watchFolder(folder, true);
      const names = readFolder(path);
      const isReliable = stats.dev === device && isSettled(stats, now);
      seen.set(folder, [isReliable ? stats.ctimeMs : UNRELIABLE, stats.ino, names]);
      return names;
    });
    this.known = seen;
    detector?.keepWatching(seen);
    this.isUnsaved ||= hits !== known.size || hits !== seen.size;
    // A watcher does not write a large file again at every edit.
    if (this.isUnsaved && !changes && device !== undefined) this.save(seen);
    return changes ? { ...listing, checkedFolders: checked } : listing;
  }

  forget(): void {
    this.known = new Map();
    this.save(this.known);
  }

  private save(folders: Map<string, FolderListing>): void {
    this.isUnsaved = false;
    if (folders.size < MIN_FOLDERS_TO_STORE) removeCache(this.path);
    else writeCache(this.path, JSON.stringify([...folders]));
  }
}

/** Looks at all folders of the last walk at once. This one meets them in the same order, but for those that have changed. */
function inOrder(root: string, expected: string[]): (folder: string) => FileFacts | undefined {
  const factsAt = factsOfAll(root, expected);
  let indexes: Map<string, number> | undefined;
  let next = 0;
  return (folder) => {
    if (expected[next] !== folder) {
      indexes ??= new Map(expected.map((path, index) => [path, index]));
      const index = indexes.get(folder);
      if (index === undefined) return factsOf(`${root}/${folder}`);
      next = index;
    }
    return factsAt(next++);
  };
}

/** Tells the folders with an event in them, and all at or below one that an event named. Ask about parents first. */
function touchedTest({ folders, paths }: Changes): (folder: string) => boolean {
  const replaced = new Set<string>();
  return (folder) => {
    const isReplaced = paths.has(folder) || (replaced.size > 0 && replaced.has(folderOf(folder)));
    if (isReplaced) replaced.add(folder);
    return isReplaced || folders.has(folder);
  };
}

function localDevice(root: string): number | undefined {
  return process.platform === "linux" && LOCAL_DISKS.includes(statfsSync(root).type) ? lstatSync(root).dev : undefined;
}
