import { lowerBound } from "../indexer/bytes.js";
import { localDay } from "../note/dates.js";
import { cached } from "../system/cached.js";
import { type CommitDates, commitDates } from "./commit-dates.js";
import type { Doc } from "./doc.js";
import type { View } from "./view.js";

/** Files that are written within this many milliseconds of each other were copied or generated, not edited by hand. */
const WRITTEN_TOGETHER = 20;

const fileTimes = new WeakMap<View, Float64Array>();

/** A hook passes false for `mayRunGit`, since it must not wait for a long history. */
export async function loadDates(view: View, mayRunGit = true): Promise<NoteDates> {
  return new NoteDates(view, await commitDates(view.brain, mayRunGit));
}

/** The true dates of notes. After a clone or a copy, a file's own time says nothing about its text. */
export class NoteDates {
  private readonly edited: Set<string>;

  constructor(
    private readonly view: View,
    private readonly commits: CommitDates | null,
  ) {
    this.edited = new Set(commits?.edited);
  }

  /** The day that a note gives itself, or else that of its last commit, or else that of its file. */
  updated(doc: Doc): number {
    const committed = doc.is("dated") ? undefined : this.lastCommit(doc);
    return committed ? Date.parse(committed[0]) : doc.updated;
  }

  /** The same, unless it has been edited since the day that it gives. Being added or imported is no edit. */
  changed(doc: Doc): number {
    if (!doc.is("dated")) return this.updated(doc);
    const committed = this.lastCommit(doc);
    if (committed) return committed[1] ? Math.max(doc.updated, Date.parse(committed[0])) : doc.updated;
    const isEdit = this.commits?.changes[doc.path] !== undefined || this.wasWrittenAlone(doc);
    return isEdit ? Math.max(doc.updated, localDay(new Date(doc.modified))) : doc.updated;
  }

  /** Undefined if git has none, or the file has changed since. */
  private lastCommit(doc: Doc): CommitDates["changes"][string] | undefined {
    const { commits } = this;
    if (!commits || this.edited.has(doc.path)) return undefined;
    // A time in the future, as an archive from another time zone leaves, is no edit.
    const isNewer = doc.modified > commits.askedAt && doc.modified <= Date.now() + 1;
    return isNewer ? undefined : commits.changes[doc.path];
  }

  private wasWrittenAlone({ modified }: Doc): boolean {
    const { view } = this;
    const times = cached(fileTimes, view.original, () =>
      new Float64Array(view.notes.map((doc) => doc.modified)).sort(),
    );
    const first = lowerBound(times.length, (i) => times[i]! < modified - WRITTEN_TOGETHER);
    return (times[first + 1] ?? Infinity) > modified + WRITTEN_TOGETHER;
  }
}
