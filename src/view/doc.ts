import { type Card, Column, Flag, type Outline } from "../indexer/segment/records.js";
import type { Segment } from "../indexer/segment/segment.js";
import { isRetired } from "../note/decision/status.js";
import type { Link } from "../note/markdown/link.js";

/** Ends the stamp of a note whose comments were cut. */
export const WITHOUT_COMMENTS = ",without comments";

/** One indexed note. Its records are read from the segment on first use. */
export class Doc {
  private cachedCard: Card | undefined;

  constructor(
    /** Its place in `View.slots`. */
    readonly id: number,
    readonly path: string,
    readonly segment: Segment,
    /** Its number within the segment. */
    readonly number: number,
    private readonly flags: number,
    private readonly decisions: { claimant(doc: Doc): Doc | undefined },
  ) {}

  /** A decision record is also deprecated if only its successor says so. */
  is(flag: keyof typeof Flag): boolean {
    const { flags } = this;
    if (flags & Flag[flag]) return true;
    return flag === "deprecated" && (flags & Flag.decision) !== 0 && this.decisions.claimant(this) !== undefined;
  }

  /** Tests several `Flag`s at once, for a pass over every note. */
  hasAny(flags: number): boolean {
    return (this.flags & flags) !== 0;
  }

  /** The status of a decision record; undefined for other notes, and for a record that has none. */
  get status(): string | undefined {
    if (!this.is("decision")) return undefined;
    const stated = this.card.decision?.status ?? "";
    return this.is("deprecated") && !isRetired(stated) ? "superseded" : stated || undefined;
  }

  /** The day that it gives itself, or else that of its file. To ask git in between, use `loadDates`. */
  get updated(): number {
    return this.segment.column(this.number, Column.updated);
  }

  get modified(): number {
    return this.segment.column(this.number, Column.stamp + 1);
  }

  /** Differs whenever its text does: when the file changes, and between a view with its comments and one without. */
  get stamp(): string {
    const ofFile = [0, 1, 2, 3].map((part) => this.segment.column(this.number, Column.stamp + part)).join();
    return this.is("commentsCut") ? ofFile + WITHOUT_COMMENTS : ofFile;
  }

  get size(): number {
    return this.segment.column(this.number, Column.stamp);
  }

  get card(): Card {
    this.cachedCard ??= this.segment.record(this.number, "card");
    return this.cachedCard;
  }

  get outline(): Outline {
    return this.segment.record(this.number, "outline");
  }

  get links(): Link[] {
    const stored = this.segment.record(this.number, "links");
    return stored.map(([style, target, line, key, isGuess]) => ({
      style,
      target,
      line,
      key,
      ...(isGuess && { isGuess: true }),
    }));
  }
}
