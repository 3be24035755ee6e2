import type { Tier } from "../brain/tiers.js";
import { FIELDS, type Field } from "../indexer/segment/records.js";
import { replacementLink } from "../view/synapse.js";
import type { View } from "../view/view.js";
import { bestSections, openingOf, type Passage, sectionAround, sectionName } from "./best-section.js";
import type { Clause } from "./clauses.js";
import { changedSinceVerified } from "./described-files.js";
import type { Match } from "./ranking/scoreboard.js";
import { isExpired } from "./ranking/signals.js";
import { searchedText } from "./searched-text.js";
import type { ResolvedMode } from "./semantic/mode.js";
import { excerptOf, Snipper, type Snippet } from "./snippet.js";

export interface SearchHit extends Snippet {
  /** Set when several brains were searched. */
  brain?: string;
  file: string;
  title: string;
  /** The heading of the best section; empty if that stands above the first heading. */
  heading: string;
  /** What follows `NOTE#` to read that section. Set only if an earlier one has the same heading. */
  section?: string;
  /** The line on which that section starts. */
  line: number;
  score: number;
  tier: Tier;
  matched_fields: Field[];
  deprecated: boolean;
  replaced_by: string | null;
  /** Set for a decision record, as `accepted` or `superseded`. */
  status?: string;
  /** Set if its `expires` date has passed. */
  expired?: true;
  /** Set inside a project in which files that the note describes have changed since it was verified. */
  changed_files?: string[];
  excerpt?: string;
  explain?: Explanation;
}

/** The score is the sum of `terms`, multiplied by each of `factors`. */
export interface Explanation {
  terms: Record<string, number>;
  factors: Record<string, number>;
}

const IN_BODY = 1 << FIELDS.indexOf("body");

/** Turns the matches of one query in one brain into results. */
export class HitWriter {
  private readonly snipper: Snipper;

  constructor(
    private readonly view: View,
    private readonly clauses: Clause[],
    private readonly idfs: number[],
    private readonly options: { explain?: boolean; excerpt?: number } & Pick<ResolvedMode, "similarities">,
  ) {
    this.snipper = new Snipper(clauses, idfs);
  }

  async describe(page: Match[]): Promise<SearchHit[]> {
    const docs = page.map(({ doc }) => doc);
    const changed = await changedSinceVerified(this.view, docs);
    return page.map((match) => this.hitOf(match, changed.get(match.doc)));
  }

  private hitOf(match: Match, changedFiles: string[] | undefined): SearchHit {
    const { view, options } = this;
    const { doc } = match;
    // A map matches only by its lobe's description.
    const text = doc.is("generated") ? doc.card.description : searchedText(view, doc);
    const { passage, isInAddress } = this.passageOf(match, text);
    const snippet = this.snipper.cut(text, passage, isInAddress);
    const section = sectionName(doc, passage);
    return {
      file: doc.path,
      title: (doc.is("glossary") && passage.heading) || doc.card.title,
      heading: passage.heading,
      ...(section && { section }),
      line: passage.line,
      ...snippet,
      ...(options.excerpt && { excerpt: excerptOf(text, passage, snippet, options.excerpt) }),
      score: rounded(match.score),
      tier: view.tierOf(doc.path),
      matched_fields: FIELDS.filter((_, field) => match.fields & (1 << field)),
      deprecated: doc.is("deprecated"),
      replaced_by: replacementLink(view, doc)?.to ?? null,
      ...(doc.status && { status: doc.status }),
      ...(isExpired(view, doc) && { expired: true }),
      ...(options.explain && { explain: explanation(match, this.clauses) }),
      ...(changedFiles && { changed_files: changedFiles }),
    };
  }

  /** The best section in which the match shows. Failing that, a note that matches by its name or tags gives its opening. */
  private passageOf({ doc, fields }: Match, text: string): { passage: Passage; isInAddress: boolean } {
    if (doc.is("generated")) return { passage: { heading: "", line: 1, start: 0 }, isInAddress: false };
    const near = fields === 0 && this.options.similarities?.get(doc);
    if (near) return { passage: sectionAround(doc, near.start), isInAddress: false };
    const candidates = bestSections(doc, this.clauses, this.idfs);
    const shown = candidates.find((passage) => this.snipper.showsMatch(text, passage));
    const hidden = !shown && fields === IN_BODY ? candidates[0] : undefined;
    return { passage: shown ?? hidden ?? openingOf(doc), isInAddress: hidden !== undefined };
  }
}

function explanation({ contributions, semanticScore: semantic, factors = {} }: Match, clauses: Clause[]): Explanation {
  // `flatMap` skips the holes that clauses without a match leave in the list.
  const terms = Object.fromEntries(contributions.flatMap((score, i) => [[clauses[i]!.label, rounded(score)]]));
  if (semantic !== undefined) terms["(meaning)"] = rounded(semantic);
  const roundedFactors = Object.entries(factors).map(([reason, factor]) => [reason, rounded(factor)]);
  return { terms, factors: Object.fromEntries(roundedFactors) };
}

function rounded(score: number): number {
  return Number(score.toPrecision(5));
}
