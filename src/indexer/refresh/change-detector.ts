import { type FSWatcher, readFileSync, watch } from "node:fs";
import { inFolder } from "../../brain/paths.js";
import { systemCode } from "../../errors.js";
import { attempt } from "../../system/attempt.js";
import { statIfPresent } from "../../system/files.js";

/** A write through a memory map or a new hard link causes no event, so after a while all files are checked anyway. */
const LEAST_TRUST_MS = 10_000;
/** In a large brain, that check may take this share of the time. */
const CHECKING_SHARE = 0.01;

/** All watches of a process share one queue in the kernel. When it is full, events are lost, and Node does not say so. */
let eventsInProcess = 0;

/** For any other code that watches files, so that a flood of its events is known to have filled the queue. */
export function countEvent(): void {
  eventsInProcess++;
}

/** What has happened since the last walk. */
export interface Changes {
  /** The folders in which something has changed. */
  folders: Set<string>;
  /** What the events named. If that is a folder, all below it may be new. */
  paths: Set<string>;
}

/**
 * Knows which folders may have changed since the last walk. Linux queues an inotify event before the write that causes
 * it returns, so once the queue has been read, no event means no change.
 */
export class ChangeDetector {
  /** Called at each event for a file that is not hidden, and when it gives up. */
  readonly listeners = new Set<() => void>();
  hasGivenUp = false;
  /** How many milliseconds the last check of all files took. */
  fullCheckTime = 0;
  private readonly watchers = new Map<string, FSWatcher>();
  private changes: Changes = { folders: new Set(), paths: new Set() };
  private walked = { circumstances: "", events: 0 };
  private trustedUntil = 0;
  /** The user's editors need watches too, so half of them are left. */
  private readonly maxWatches = inotifyLimit("max_user_watches", 8192) / 2;
  private readonly maxEvents = inotifyLimit("max_queued_events", 16_384) / 2;

  constructor(private readonly root: string) {}

  /** Resolves once every event from before this call has been seen. */
  async catchUp(): Promise<void> {
    // Two turns of the event loop, since the first may end a poll for events that began before this call.
    await new Promise(setImmediate);
    await new Promise(setImmediate);
  }

  /** `settings` is whatever else decides which files are listed. */
  isUnchanged(settings: string): boolean {
    return this.changes.folders.size === 0 && this.isTrusted(settings);
  }

  /** Begins a walk. Returns undefined if the events may not tell everything, so that all files have to be checked. */
  takeChanges(settings: string): Changes | undefined {
    const changes = this.isTrusted(settings) ? this.changes : undefined;
    this.changes = { folders: new Set(), paths: new Set() };
    this.walked = { circumstances: this.circumstances(settings), events: eventsInProcess };
    return changes;
  }

  noteFullCheck(milliseconds: number): void {
    this.fullCheckTime = milliseconds;
    this.trustedUntil = performance.now() + Math.max(LEAST_TRUST_MS, milliseconds / CHECKING_SHARE);
  }

  /** Has the next walk check all files, if that is due within this many milliseconds. Returns whether it is. */
  expireIfDue(within: number): boolean {
    if (this.trustedUntil < performance.now() + within) this.trustedUntil = 0;
    return this.trustedUntil === 0 && !this.hasGivenUp;
  }

  /** To be called before a folder is looked at. With `anew`, it may be another folder than the one that had its name. */
  watchFolder(folder: string, anew = false): void {
    const old = this.watchers.get(folder);
    if (this.hasGivenUp || (old && !anew)) return;
    if (this.watchers.size > this.maxWatches) return void this.giveUp();
    const onEvent = (_event: unknown, name: string | null): void => this.record(folder, name ?? "");
    try {
      const watcher = watch(`${this.root}/${folder}`, { persistent: false }, onEvent);
      this.watchers.set(folder, watcher.on("error", this.giveUp));
    } catch (error) {
      this.watchers.delete(folder);
      // The folder above sees one come back or become readable.
      if (folder === "" || !["ENOENT", "EACCES"].includes(systemCode(error) ?? "")) this.giveUp();
    }
    old?.close();
  }

  keepWatching(folders: { has(folder: string): boolean; size: number }): void {
    if (folders.size === this.watchers.size) return;
    for (const [folder, watcher] of this.watchers) {
      if (folders.has(folder)) continue;
      watcher.close();
      this.watchers.delete(folder);
    }
  }

  /** From now on, every query checks all files. */
  readonly giveUp = (): void => {
    if (this.hasGivenUp) return;
    this.hasGivenUp = true;
    this.keepWatching(new Set());
    for (const listener of this.listeners) listener();
  };

  private record(folder: string, name: string): void {
    countEvent();
    // Past that limit all files are checked, so the names would only fill the memory.
    if (eventsInProcess - this.walked.events <= this.maxEvents) {
      this.changes.folders.add(folder);
      this.changes.paths.add(inFolder(folder, name));
    }
    if (!name.startsWith(".")) for (const listener of this.listeners) listener();
  }

  private isTrusted(settings: string): boolean {
    const { circumstances, events } = this.walked;
    if (this.hasGivenUp || eventsInProcess - events >= this.maxEvents) return false;
    return performance.now() < this.trustedUntil && circumstances === this.circumstances(settings);
  }

  /** The inode shows a folder above the brain being swapped, which no watch inside it would. */
  private circumstances(settings: string): string {
    return `${statIfPresent(this.root)?.ino} ${settings}`;
  }
}

function inotifyLimit(name: string, otherwise: number): number {
  return Number(attempt(() => readFileSync(`/proc/sys/fs/inotify/${name}`, "utf8"))) || otherwise;
}
