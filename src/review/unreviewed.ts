// Searches the proposals that wait. They are indexed in memory, so a query means here what it means for notes.
import { escapeReason, fileNameOf, folderOf, inFolder } from "../brain/paths.js";
import { indexText } from "../indexer/refresh/index-note.js";
import { Segment } from "../indexer/segment/segment.js";
import { SegmentWriter } from "../indexer/segment/segment-writer.js";
import { requireDay } from "../note/dates.js";
import { type SearchOptions, search } from "../search/search.js";
import type { Doc } from "../view/doc.js";
import { View } from "../view/view.js";
import type { Proposal } from "./proposal-store.js";
import { withNewLinesOnly } from "./proposed-change.js";

const MOST_HITS = 5;

/** A proposal that matches a search. Nobody has checked it. */
export interface UnreviewedHit {
  id: string;
  /** The note that it would create or change. */
  file: string;
  title: string;
  snippet: string;
}

export async function searchProposals(
  view: View,
  proposals: Proposal[],
  query: string,
  { since, ...filters }: SearchOptions,
): Promise<UnreviewedHit[]> {
  const firstDay = since === undefined ? 0 : requireDay(since, view.brain.host.now(), "past", "usage");
  const isSearched = ({ feedback, file, created }: Proposal): boolean =>
    !feedback && !escapeReason(file) && !(Date.parse(created) < firstDay);
  // Several proposals may be for one note, so each stands in a folder named after its id.
  const pathOf = ({ file, id }: Proposal): string => inFolder(folderOf(file), `${id}/${fileNameOf(file)}`);
  const byPath = new Map(proposals.filter(isSearched).map((proposal) => [pathOf(proposal), proposal]));
  const textOf = ({ file, base, text }: Proposal): string =>
    withNewLinesOnly({ base: base && view.visibleText(file, base), text: view.visibleText(file, text) });
  const texts = new Map([...byPath].map(([path, proposal]) => [path, textOf(proposal)]));

  // With so few words to choose from, every query would be "corrected" into one of them.
  const options = { ...filters, exact: true, mode: "keyword", limit: MOST_HITS, offset: 0 } as const;
  const { results } = await search(new MemoryView(view, texts), query, options);
  return results.map(({ file: path, title, snippet }) => {
    const { id, file } = byPath.get(path) as Proposal;
    return { id, file, title, snippet };
  });
}

/** A view of texts that are in no file. */
class MemoryView extends View {
  constructor(
    { brain, scope }: View,
    private readonly texts: Map<string, string>,
  ) {
    const writer = new SegmentWriter();
    const source = { root: brain.root, dialect: brain.dialect, hidesComments: false };
    for (const [path, text] of texts)
      indexText(writer, source, { path, stamp: [text.length, Date.now(), 0, 0], unsettled: false }, { text });
    const segments = [{ segment: Segment.fromBytes(writer.finish()), dead: new Set<number>(), file: null }];
    const listing = { files: [...texts.keys()], problems: [], skippedFiles: [] };
    super(brain, scope, [{ ...listing, segments, changed: 0, skipped: 0, checkTime: 0, hasHardLinks: false }]);
  }

  override textWithComments(doc: Doc): string | null {
    return this.texts.get(doc.path) ?? null;
  }
}
