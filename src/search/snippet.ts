import { spellingOf, spellingsOf } from "../indexer/text/terms.js";
import { scanWords } from "../indexer/text/words.js";
import { withLineFeeds } from "../note/decode.js";
import { fenceOpenedBy } from "../note/markdown/fences.js";
import { clip } from "../note/markdown/plain-text.js";
import type { Range } from "../note/splice.js";
import type { Passage } from "./best-section.js";
import type { Clause } from "./clauses.js";

export interface Snippet {
  /** One line of the section's text, around its best matches. */
  snippet: string;
  /** The matched words, as start and end offsets into `snippet`. */
  highlights: [number, number][];
  /** The line of the first highlighted word, or of the snippet's start. */
  match_line: number;
}

interface Hit extends Range {
  clause: number;
}

const LENGTH = 220;
const LEAD_IN = 50;
const MAX_HITS = 500;
/** A short prefix can stand for thousands of spellings, and a pattern of them all would save nothing. */
const MAX_SPELLINGS = 200;
const SPACE = 32;

/** Cuts snippets for the results of one query. */
export class Snipper {
  private readonly clauseBySpelling = new Map<string, number>();
  private readonly clauseByWord = new Map<string, number | undefined>();
  /** Finds a spelling, or a character that may fold into one, and goes on to the next space. The rest is not split. */
  private readonly mayMatch: RegExp;

  constructor(
    clauses: Clause[],
    private readonly idfs: number[],
  ) {
    for (const [index, { lists }] of [...clauses.entries()].reverse()) {
      for (const { term } of lists) this.clauseBySpelling.set(spellingOf(term), index);
    }
    const spellings = [...this.clauseBySpelling.keys()].map((spelling) => spelling.replace(/[^\w]/g, "\\S"));
    const wanted = spellings.length > MAX_SPELLINGS ? ["\\w"] : spellings.filter((spelling) => /\w/.test(spelling));
    this.mayMatch = new RegExp(`(?:${[...wanted, "[^\\0-~]"].join("|")})[^\\0- ]*`, "gi");
  }

  /** Whether a reader would see a match in a passage. One in a link's address or an HTML tag does not show. */
  showsMatch(noteText: string, { start, end }: Passage): boolean {
    const text = noteText.slice(start, end);
    const shown = withoutAddresses(text);
    return shown === text || this.hitsIn(shown).length > 0;
  }

  /** With `keepsAddresses`, for a note that matches nowhere else, a match in an address is shown too. */
  cut(noteText: string, passage: Passage, keepsAddresses: boolean): Snippet {
    const section = withLineFeeds(noteText.slice(passage.start, passage.end));
    // The result names the heading already.
    const skipped = /^\s*(?:#{1,6} .*|#?---)\s+(?=\S)|^\s*/.exec(section)?.[0] ?? "";
    const text = section.slice(skipped.length);
    const anchor = this.densest(this.hitsIn(keepsAddresses ? text : withoutAddresses(text)))?.start ?? 0;

    const lineStart = text.lastIndexOf("\n", anchor) + 1;
    const start = anchor - lineStart <= LEAD_IN * 2 ? lineStart : wordStartAfter(text, anchor - LEAD_IN, anchor);
    const flat = withoutMarkup(text.slice(start, start + LENGTH * 3), keepsAddresses);
    const end = flat.length <= LENGTH ? flat.length : wordStartAfter(flat, LENGTH - 20, LENGTH);
    const isCut = end < flat.length || start + LENGTH * 3 < text.trimEnd().length;
    const snippet = `${start > lineStart ? "…" : ""}${flat.slice(0, end).trimEnd()}${isCut ? "…" : ""}`.toWellFormed();
    const linesAbove = section.slice(0, skipped.length + anchor).split("\n").length - 1;
    return { snippet, highlights: merged(this.hitsIn(snippet)), match_line: passage.line + linesAbove };
  }

  private hitsIn(text: string): Hit[] {
    const hits: Hit[] = [];
    const { mayMatch } = this;
    mayMatch.lastIndex = 0;
    for (let found = mayMatch.exec(text); found && hits.length < MAX_HITS; found = mayMatch.exec(text)) {
      let from = found.index;
      while (from > 0 && text.charCodeAt(from - 1) > SPACE) from--;
      const run = text.slice(from, mayMatch.lastIndex);
      scanWords(run, (start, end) => {
        const clause = hits.length < MAX_HITS ? this.clauseOf(run.slice(start, end)) : undefined;
        if (clause !== undefined) hits.push({ start: from + start, end: from + end, clause });
      });
    }
    return hits;
  }

  private clauseOf(word: string): number | undefined {
    if (!this.clauseByWord.has(word)) {
      const spelling = spellingsOf(word).find((candidate) => this.clauseBySpelling.has(candidate));
      this.clauseByWord.set(word, spelling === undefined ? undefined : this.clauseBySpelling.get(spelling));
    }
    return this.clauseByWord.get(word);
  }

  /** The first hit of the window that holds the rarest words. */
  private densest(hits: Hit[]): Hit | undefined {
    const worths = hits.map((first, index) => {
      const clauses = new Set<number>();
      for (let i = index; i < hits.length && hits[i]!.end - first.start < LENGTH - LEAD_IN * 2; i++)
        clauses.add(hits[i]!.clause);
      return [...clauses].sort().reduce((sum, clause) => sum + this.idfs[clause]!, 0);
    });
    return hits[worths.indexOf(Math.max(...worths))];
  }
}

/** A section's text. A long one starts at the line of its best match; if that line alone is too long, the snippet serves. */
export function excerptOf(noteText: string, passage: Passage, best: Snippet, length: number): string {
  const section = withLineFeeds(noteText.slice(passage.start, passage.end)).trimEnd();
  const lines = section.length <= length ? [section] : section.split("\n").slice(best.match_line - passage.line);
  return (lines[0]?.length ?? 0) > length ? best.snippet : clip(lines.join("\n").trim(), length);
}

/** Offsets stay. */
function withoutAddresses(text: string): string {
  return text.replace(/(?<=\])\([^()\s]{1,2000}(?: "[^"]*")?\)|\b(?:href|src)="[^"]*"/g, (found) =>
    " ".repeat(found.length),
  );
}

/** Drops only what hinders reading. Wikilinks and code stay as written, since they may be what matched. */
function withoutMarkup(text: string, keepsAddresses: boolean): string {
  const shown = keepsAddresses ? text : text.replace(/!?\[([^[\]]+)\]\([^()\s]*(?: "[^"]*")?(?:\)|$)/g, "$1");
  return shown
    .replace(/;base64,[\w+/=]+/g, ";base64,…")
    .replace(/^.+/gm, (line) => (fenceOpenedBy(line) ? "" : line))
    .replace(/^[ \t]*(?:#{1,6} |>+ ?|[|:-][ |:-]{2,}$)/gm, "")
    .replace(/\*\*(?=\S)([^*]+)\*\*/g, "$1")
    .replace(/\s+/g, " ")
    .trim();
}

/** The start of the first word between two offsets; the first offset if there is no space, as in Chinese. */
function wordStartAfter(text: string, from: number, to: number): number {
  const space = text.slice(from, to).search(/\s/);
  return space < 0 ? from : from + space + 1;
}

function merged(hits: Hit[]): [number, number][] {
  const ranges: [number, number][] = [];
  for (const { start, end } of hits) {
    const last = ranges.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else ranges.push([start, end]);
  }
  return ranges;
}
