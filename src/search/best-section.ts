import { lowerBound } from "../indexer/bytes.js";
import { headingNames } from "../note/heading-names.js";
import type { Doc } from "../view/doc.js";
import type { Clause } from "./clauses.js";
import { positionsIn } from "./phrases.js";
import { saturate } from "./ranking/scoreboard.js";

/** A stretch of a note's text; `end` is undefined for the last one. */
export interface Passage {
  heading: string;
  line: number;
  start: number;
  end?: number;
}

const PROPERTIES = 0;
const OPENING = 1;
/** Prose is better to read than a property that matches as well. */
const PROPERTIES_WEIGHT = 0.6;
const TYPICAL_SECTION_WORDS = 200;
const LENGTH_EFFECT = 0.3;
/** Words that the query has side by side, and the section too, say more than the same words far apart. */
const NEIGHBOUR_WEIGHT = 0.5;
const NEIGHBOUR_DISTANCE = 3;
const MAX_CANDIDATES = 5;

/** The sections that answer the query, best first, found from the index alone. */
export function bestSections(doc: Doc, clauses: Clause[], idfs: number[]): Passage[] {
  const { sections } = doc.outline;
  const sectionAt = (position: number): number => lowerBound(sections.length, (i) => sections[i]![0] <= position) - 1;
  const scores = new Map<number, number>();
  let before = new Set<number>();
  clauses.forEach((clause, index) => {
    if (clause.within?.has(doc) === false) return;
    const positions = positionsIn(doc, clause.lists);
    const counts = new Map<number, number>();
    const withNeighbour = new Set<number>();
    for (const position of positions) {
      const section = sectionAt(position);
      if (section >= 0) counts.set(section, (counts.get(section) ?? 0) + 1);
      for (let gap = 0; gap <= NEIGHBOUR_DISTANCE; gap++) if (before.has(position - gap)) withNeighbour.add(section);
    }
    for (const [section, count] of counts) {
      const words = (sections[section + 1]?.[0] ?? positions.at(-1)!) - sections[section]![0];
      const frequency = count / (1 - LENGTH_EFFECT + (LENGTH_EFFECT * Math.max(words, 50)) / TYPICAL_SECTION_WORDS);
      const worth = Math.sqrt(saturate(frequency)) + (withNeighbour.has(section) ? NEIGHBOUR_WEIGHT : 0);
      const score = idfs[index]! * worth * (section === PROPERTIES ? PROPERTIES_WEIGHT : 1);
      scores.set(section, (scores.get(section) ?? 0) + score);
    }
    before = new Set(positions);
  });

  const ranked = [...scores].sort(([a, scoreA], [b, scoreB]) => scoreB - scoreA || a - b);
  return ranked.slice(0, MAX_CANDIDATES).map(([index]) => {
    const [, start, line, heading] = sections[index]!;
    return { heading, line, start, end: sections[index + 1]?.[1] };
  });
}

export function openingOf(doc: Doc): Passage {
  const { sections } = doc.outline;
  const [, start = 0, line = 1] = sections[OPENING] ?? [];
  const [, headingStart = Infinity, headingLine = 1, heading = ""] = sections[OPENING + 1] ?? [];
  // An opening of a line break or two is only the gap above the first heading.
  if (headingStart - start < 5) return { heading, line: headingLine, start: headingStart };
  return { heading: "", line, start };
}

/** The name by which `show` gives the section that holds a passage, if its heading alone would give another. */
export function sectionName(doc: Doc, { start, heading }: Passage): string | undefined {
  const sections = doc.outline.sections.slice(OPENING + 1);
  const index = sections.findLastIndex(([, offset]) => offset <= start);
  if (index < 0 || sections.findIndex(([, , , text]) => text === heading) === index) return undefined;
  return headingNames(sections.map(([, , , text, level]) => ({ text, level })))[index];
}

/** From this offset to the end of the section that holds it. */
export function sectionAround(doc: Doc, offset: number): Passage {
  const { sections } = doc.outline;
  const next = lowerBound(sections.length, (i) => sections[i]![1] <= offset);
  const [, , line = 1, heading = ""] = sections[next - 1] ?? [];
  return { heading, line, start: offset, end: sections[next]?.[1] };
}
