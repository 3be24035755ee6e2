import { join } from "node:path";
import type { Listing } from "../../brain/walk.js";
import { Column } from "../segment/records.js";
import type { Progress } from "./build.js";
import type { CheckedListing } from "./folder-cache.js";
import type { Source, SourceFile } from "./index-note.js";
import { type LiveSegment, SegmentFiles } from "./segment-files.js";
import { findStale, type Staleness } from "./staleness.js";

export interface RefreshOptions {
  /** Discard the index and read every note again. */
  rebuild?: boolean;
  /** Also drop every trace of notes that are gone, as after one has moved into the vault tier. */
  purge?: boolean;
  /** If more than this many bytes of notes need indexing, leave them out rather than wait. */
  maxBytes?: number;
  onProgress?: Progress;
}

/** Whether it is the refresh that any query does, so that one result can serve several callers. */
export function isRoutine({ rebuild, purge, maxBytes }: RefreshOptions): boolean {
  return !rebuild && !purge && maxBytes === undefined;
}

/** One index, as fresh as the moment at which the files were listed. */
export interface StoreState extends Listing, Omit<Staleness, "pending"> {
  /** How many notes were left out because of `maxBytes`. */
  skipped: number;
  /** How many milliseconds it took to list the files and compare them. */
  checkTime: number;
}

/** Above this much work, one process builds while the others wait for its result. */
const SHARED_BUILD_BYTES = 2 * 1024 * 1024;
/** This many segments of one size class are indexed again as one. */
const MERGE_FACTOR = 8;
/** Larger segments are left alone, so that merging never makes a query wait long. */
const MERGE_BELOW_BYTES = 1024 * 1024;

/** Keeps the index in one folder in step with the files that `list` finds. */
export class IndexStore {
  private readonly files: SegmentFiles;
  private segments: LiveSegment[] = [];
  /** A refresh that is queued and has not listed the files yet, so a new call can share its result. */
  private waiting: Promise<StoreState> | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly source: Source,
    folder: string,
  ) {
    this.files = new SegmentFiles(source, folder);
  }

  /** Refreshes run one after another, so that each sees every change made before it was called. */
  refresh(list: () => CheckedListing, options: RefreshOptions): Promise<StoreState> {
    if (isRoutine(options) && this.waiting) return this.waiting;
    const turn: Promise<StoreState> = this.queue
      .then(() => new Promise(setImmediate))
      .then(() => {
        if (this.waiting === turn) this.waiting = undefined;
        return this.refreshNow(list, options);
      });
    if (isRoutine(options)) this.waiting = turn;
    this.queue = turn.catch(() => undefined);
    return turn;
  }

  private async refreshNow(list: () => CheckedListing, options: RefreshOptions, locked = false): Promise<StoreState> {
    // `performance.now` would load a dozen of Node's modules.
    const startedAt = process.uptime();
    const listing = list();
    const verified = this.segments;
    const loaded = this.files.load(verified);
    this.segments = loaded;
    const { pending, ...stale } = findStale(this.source.root, listing, options.rebuild ? [] : loaded, verified);
    const { files, problems, skippedFiles } = listing;
    const state = {
      files,
      problems,
      skippedFiles,
      ...stale,
      skipped: 0,
      checkTime: (process.uptime() - startedAt) * 1000,
    };
    const isCurrent = pending.length === 0 && stale.segments.every((live, i) => live === loaded[i]);
    if (isCurrent && !options.purge && !options.rebuild) return state;

    const work = pending.reduce((bytes, file) => bytes + file.stamp[0], 0);
    if (work > (options.maxBytes ?? Infinity)) return { ...state, skipped: pending.length };
    if (work > SHARED_BUILD_BYTES && !locked) {
      const { withLock } = await import("../../system/lock.js");
      const build = (): Promise<StoreState> => {
        const wasBuiltMeanwhile = this.files.load(loaded) !== loaded;
        return wasBuiltMeanwhile ? this.refreshNow(list, options, true) : this.update(state, pending, options);
      };
      // The lock only saves work, and a read-only cache has none. An error of the build itself is thrown again below.
      const built = await withLock(join(this.files.folder, "build.lock"), build).catch(() => null);
      if (built) return built;
    }
    return this.update(state, pending, options);
  }

  private async update(state: StoreState, changedFiles: SourceFile[], options: RefreshOptions): Promise<StoreState> {
    // A caller that cannot wait leaves merging to a later refresh.
    const dropped = options.maxBytes === undefined ? segmentsToRewrite(state.segments, options.purge) : [];
    const segments = state.segments.filter((live) => !dropped.includes(live));
    const dropsLiveNotes = dropped.some(({ dead, segment }) => dead.size < segment.paths.length);
    // The notes that stay have just been checked, so this only finds the files that no segment has now.
    const listing = { ...state, checkedFolders: new Set<string>() };
    const pending = dropsLiveNotes ? findStale(this.source.root, listing, segments, segments).pending : changedFiles;
    if (pending.length > 0) {
      const { buildSegments } = await import("./build.js");
      await buildSegments(this.source, pending, (bytes) => segments.push(this.files.add(bytes)), options.onProgress);
    }
    this.files.save(segments, this.segments, options.purge ? 0 : undefined);
    this.segments = segments;
    return { ...state, segments };
  }
}

/** Picks the segments to index again: those that are mostly dead, and small ones that have piled up. */
function segmentsToRewrite(segments: LiveSegment[], purge = false): LiveSegment[] {
  const classes = segments.map(sizeClassOf);
  return segments.filter(({ dead, segment }, i) => {
    if (dead.size * 2 > segment.paths.length || (purge && dead.size > 0)) return true;
    return classes[i] !== null && classes.filter((other) => other === classes[i]).length >= MERGE_FACTOR;
  });
}

/** 0 for notes of 128 KB to 1 MB in all, 1 for an eighth of that, and so on. Null if the segment is too large to merge. */
function sizeClassOf({ segment }: LiveSegment): number | null {
  let bytes = 0;
  for (let note = 0; note < segment.paths.length && bytes < MERGE_BELOW_BYTES; note++) {
    bytes += segment.column(note, Column.stamp) + 500;
  }
  return bytes < MERGE_BELOW_BYTES ? Math.floor(Math.log(MERGE_BELOW_BYTES / bytes) / Math.log(MERGE_FACTOR)) : null;
}
