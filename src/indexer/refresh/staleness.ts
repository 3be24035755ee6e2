import { folderOf } from "../../brain/paths.js";
import { mayBeNote } from "../../brain/walk.js";
import { COLUMN_COUNT, Column, Flag, type Stamp } from "../segment/records.js";
import type { Segment } from "../segment/segment.js";
import { type FileFacts, factsOf, isSettled } from "./file-facts.js";
import type { CheckedListing } from "./folder-cache.js";
import type { SourceFile } from "./index-note.js";
import { factsOfAll } from "./parallel-facts.js";
import type { LiveSegment } from "./segment-files.js";

/** How an index differs from the files. */
export interface Staleness {
  /** The segments, with every outdated note marked dead. Those with nothing outdated are the same objects. */
  segments: LiveSegment[];
  /** The files that are new or have changed. */
  pending: SourceFile[];
  /** How many notes were added, edited or removed. */
  changed: number;
  /** Whether a note can be written by a path that no watch of its folder sees. */
  hasHardLinks: boolean;
}

/**
 * Compares the stamp of every listed note with the one that it was indexed with. `verified` is what the last refresh
 * ended with. Another process may have published segments since, of whose notes no event says anything.
 */
export function findStale(
  root: string,
  { files, checkedFolders }: CheckedListing,
  segments: LiveSegment[],
  verified: LiveSegment[] = [],
): Staleness {
  const now = Date.now();
  const unindexed = new Set(files);
  const pending: SourceFile[] = [];
  let changed = 0;
  let hasHardLinks = false;
  const queue = (path: string, stats: FileFacts): void => {
    hasHardLinks ||= stats.nlink > 1;
    const stamp: Stamp = [stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino];
    pending.push({ path, stamp, unsettled: !isSettled(stats, now) });
  };

  // Dead notes are among these, but they are few. With `checkedFolders` few are looked at, so they get no threads.
  const indexed = checkedFolders ? [] : ([] as string[]).concat(...segments.map(({ segment }) => segment.paths));
  const factsAt = factsOfAll(root, indexed);
  let end = 0;
  const checked = segments.map((live) => {
    const { segment, dead } = live;
    const first = end;
    end += segment.paths.length;
    const wasDead = checkedFolders && verified.find((other) => other.segment === segment)?.dead;
    const outdated: number[] = [];
    for (let note = 0; note < segment.paths.length; note++) {
      if (dead.size > 0 && dead.has(note)) continue;
      const path = segment.paths[note]!;
      const isListed = unindexed.delete(path);
      const isVouchedFor = wasDead && isListed && !wasDead.has(note) && !checkedFolders.has(folderOf(path));
      if (isVouchedFor) continue;
      const stats = !isListed ? undefined : checkedFolders ? factsOf(`${root}/${path}`) : factsAt(first + note);
      const flags = segment.column(note, Column.flags);
      const same = stats !== undefined && hasStamp(segment, note, stats);
      hasHardLinks ||= same && stats.nlink > 1;
      if (same && !(flags & Flag.unsettled)) continue;
      outdated.push(note);
      if (!same && !(flags & Flag.ignored)) changed++;
      if (stats) queue(path, stats);
    }
    return outdated.length > 0 ? { ...live, dead: new Set([...dead, ...outdated]) } : live;
  });

  for (const path of unindexed) {
    const isConfig = path === "brainvault.yml" || path === "kluris.yml";
    const stats = mayBeNote(path) && !isConfig && factsOf(`${root}/${path}`);
    if (!stats) continue;
    queue(path, stats);
    changed++;
  }
  return { segments: checked, pending, changed, hasHardLinks };
}

function hasStamp({ columns }: Segment, note: number, { size, mtimeMs, ctimeMs, ino }: FileFacts): boolean {
  const at = note * COLUMN_COUNT + Column.stamp;
  return columns[at] === size && columns[at + 1] === mtimeMs && columns[at + 2] === ctimeMs && columns[at + 3] === ino;
}
