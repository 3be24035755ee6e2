import { readFileSync } from "node:fs";
import type { BrainFolder } from "../brain/folder.js";
import { byCodeUnit } from "../brain/paths.js";
import { isAbove, isInLobe, type Tier, tierOf } from "../brain/tiers.js";
import type { FileNotice, FileProblem } from "../brain/walk.js";
import type { LiveSegment } from "../indexer/refresh/segment-files.js";
import type { StoreState } from "../indexer/refresh/store.js";
import type { Postings } from "../indexer/segment/postings.js";
import { COLUMN_COUNT, Column, Flag } from "../indexer/segment/records.js";
import type { Segment } from "../indexer/segment/segment.js";
import { type Facet, facetTerm } from "../indexer/text/terms.js";
import { decode, looksBinary } from "../note/decode.js";
import { canvasText } from "../note/kinds/canvas.js";
import { kindOf } from "../note/kinds/kinds.js";
import { MAX_NOTE_BYTES } from "../note/limits.js";
import { withoutComments } from "../note/markdown/comments.js";
import { attempt } from "../system/attempt.js";
import { DecisionLog } from "./decision-log.js";
import { Doc } from "./doc.js";
import { withCurrentEntries } from "./map-entries.js";
import { Resolver } from "./resolver.js";

/** What a reader may see. */
export interface Scope {
  /** The highest tier. */
  tier: Tier;
  /** If given, only these lobes. */
  lobes?: readonly string[];
  /** The reader is not at this machine, so its other brains and its projects are hidden too. */
  isGuest?: boolean;
}

export interface ReadOptions {
  /** The highest tier to show. The default is `internal`, which hides the vault tier. */
  tier?: Tier;
}

/** A term's postings in one segment. Note `n` of it is `slots[base + n]`. */
export interface TermPostings {
  term: string;
  segment: Segment;
  base: number;
  postings: Postings;
}

/**
 * A brain as one reader may see it at one moment. Every read goes through here, and what lies outside the scope
 * does not exist: it has no doc, resolves no link, and counts in no statistic. At the shareable tier, nor do comments.
 */
export class View {
  /** Every note in scope, generated maps included, in no particular order. */
  readonly docs: Doc[];
  /** Docs by id. A slot is empty if its note is dead or out of scope. */
  readonly slots: (Doc | undefined)[];
  /** How many notes had changed since the index was last refreshed. */
  readonly changed: number;
  /** How many notes are missing because the refresh was told not to wait for them. */
  readonly skipped: number;
  readonly decisions: DecisionLog;
  readonly original: View;
  private readonly bases: Map<Segment, number>;
  private readonly narrower: Partial<Record<Tier, View>> = {};
  private docsByPath: Map<string, Doc> | undefined;
  private cachedResolver: Resolver | undefined;

  /**
   * `original` is the first view of the same states and scope. A server makes a view for each caller, who has a working
   * folder of their own. What follows from the notes alone is worked out once, and kept with the original.
   */
  constructor(
    readonly brain: BrainFolder,
    readonly scope: Scope,
    private readonly states: StoreState[],
    original?: View,
  ) {
    this.original = original ?? this;
    this.docs = original?.docs ?? [];
    this.slots = original?.slots ?? [];
    this.bases = original?.bases ?? new Map();
    this.decisions = original?.decisions ?? new DecisionLog(this);
    if (!original) for (const live of states.flatMap((state) => state.segments)) this.addSegment(live);
    this.changed = states.reduce((sum, state) => sum + state.changed, 0);
    this.skipped = states.reduce((sum, state) => sum + state.skipped, 0);
  }

  private addSegment({ segment, dead }: LiveSegment): void {
    const { isWhole, slots, docs, decisions } = this;
    const { paths, columns } = segment;
    this.bases.set(segment, slots.length);
    for (let number = 0; number < paths.length; number++) {
      const path = paths[number]!;
      const isDead = dead.size > 0 && dead.has(number);
      const flags = columns[number * COLUMN_COUNT + Column.flags]! | 0;
      const isNote = !isDead && !(flags & Flag.ignored);
      const isVisible = isNote && (isWhole || this.allows(path));
      const doc = isVisible ? new Doc(slots.length, path, segment, number, flags, decisions) : undefined;
      slots.push(doc);
      if (doc) docs.push(doc);
    }
  }

  /** This view, limited to a lower tier. At the shareable tier it has files and no docs, since these hold comments. */
  narrowed(tier: Tier): View {
    if (!isAbove(this.scope.tier, tier)) return this;
    const states = this.states.slice(0, 1).map((state) => (tier === "shareable" ? { ...state, segments: [] } : state));
    const original = this.original === this ? undefined : this.original.narrowed(tier);
    this.narrower[tier] ??= new View(this.brain, { ...this.scope, tier }, states, original);
    return this.narrower[tier];
  }

  /** Whether it holds every note of the plain tiers. */
  get isWhole(): boolean {
    return this.scope.tier !== "shareable" && !this.scope.lobes;
  }

  get hidesComments(): boolean {
    return this.scope.tier === "shareable";
  }

  allows(path: string): boolean {
    const { tier, lobes } = this.scope;
    return !isAbove(this.tierOf(path), tier) && (lobes?.some((lobe) => isInLobe(this.brain, path, lobe)) ?? true);
  }

  tierOf(path: string): Tier {
    return tierOf(this.brain, path);
  }

  /** Every file in scope, attachments included. */
  get files(): string[] {
    const all = ([] as string[]).concat(...this.states.map((state) => state.files));
    return this.isWhole ? all : all.filter((path) => this.allows(path));
  }

  /** What people and agents wrote: every doc but the generated maps. */
  get notes(): Doc[] {
    return this.docs.filter((doc) => !doc.hasAny(Flag.generated));
  }

  get resolver(): Resolver {
    const notesNamed = (key: string): string[] => this.withFacet("linkedAs", key).map(({ path }) => path);
    this.original.cachedResolver ??= new Resolver(this.files, this.brain.dialect, notesNamed);
    return this.original.cachedResolver;
  }

  get problems(): FileProblem[] {
    const unread = this.states.flatMap((state) => state.problems).filter(({ file }) => this.allows(file));
    const flawed = this.docs.filter((doc) => doc.is("hasProblems"));
    const found = flawed.flatMap((doc) => doc.card.problems.map((problem) => ({ file: doc.path, ...problem })));
    return [...unread, ...found].sort((a, b) => byCodeUnit(a.file, b.file));
  }

  /** What was passed over while the files were listed, and what was guessed while they were read. */
  get notices(): FileNotice[] {
    const skipped = this.states.flatMap((state) => state.skippedFiles).filter(({ file }) => this.allows(file));
    const doubted = this.docs.filter((doc) => doc.is("hasNotices"));
    return [
      ...skipped,
      ...doubted.flatMap(({ path, card }) => card.notices?.map((notice) => ({ file: path, ...notice })) ?? []),
    ];
  }

  doc(path: string | null): Doc | undefined {
    if (path === null) return undefined;
    const { original } = this;
    if (!original.docsByPath) {
      original.docsByPath = new Map();
      for (const doc of this.docs) original.docsByPath.set(doc.path, doc);
    }
    return original.docsByPath.get(path);
  }

  /** A note's text as it is now, as far as this reader may see it; null if it has gone, is too large or is not text. */
  text(doc: Doc): string | null {
    const text = this.textWithComments(doc);
    if (text === null) return null;
    const isStale = this.hidesComments && doc.is("generated");
    return this.visibleText(doc.path, isStale ? withCurrentEntries(this, doc, text) : text);
  }

  /** What this reader may see of some version of a note, such as a past or a proposed one. Of a canvas, its cards. */
  visibleText(path: string, text: string): string {
    const markdown = kindOf(path) === "canvas" ? canvasText(path, text) : text;
    return this.hidesComments ? withoutComments(path, markdown) : markdown;
  }

  /** The text as it is on disk. It is for hashing and redacting, and must not be passed on to the reader. */
  textWithComments(doc: Doc): string | null {
    if (doc.size > MAX_NOTE_BYTES) return null;
    const text = attempt(() => decode(readFileSync(`${this.brain.root}/${doc.path}`)).text);
    return text === undefined || looksBinary(text) ? null : text;
  }

  /** A note's text below its frontmatter. The index knows where that ends, so no parser has to be loaded. */
  body(doc: Doc): string {
    return (this.text(doc) ?? "").slice(doc.outline.sections[1]?.[1]);
  }

  /** The postings of the terms that start with `prefix` and pass `accept`. Terms of notes out of scope are left out. */
  postings(prefix: string, accept?: (term: string) => boolean): TermPostings[] {
    const found: TermPostings[] = [];
    for (const [segment, base] of this.bases) {
      for (const { term, postings } of segment.postings(prefix, accept)) {
        const isVisible = postings.notes.subarray(0, postings.count).some((note) => this.slots[base + note]);
        if (isVisible) found.push({ term, segment, base, postings });
      }
    }
    return found;
  }

  docsIn(lists: TermPostings[]): Doc[] {
    const docs: Doc[] = [];
    for (const { base, postings } of lists) {
      for (let i = 0; i < postings.count; i++) {
        const doc = this.slots[base + postings.notes[i]!];
        if (doc) docs.push(doc);
      }
    }
    return lists.length > 1 ? [...new Set(docs)] : docs;
  }

  /** The notes with this exact name, tag or link, whatever its case. */
  withFacet(facet: Facet, value: string): Doc[] {
    return this.docsIn(this.postings(facetTerm(facet, value)));
  }
}
