import type { LinksResult } from "../search/links.js";
import type { ShowResult } from "../search/show.js";
import type { StatusResult } from "../sync/status.js";

interface Page {
  offset?: number;
  limit?: number;
}

/** `next_offset` is where the next page starts; null on the last. */
export type Paged<Result> = Result & { next_offset: number | null };
type NotePage = Paged<ShowResult & { total_chars: number }>;

const MOST_ENTRIES = 50;
const LONGEST_PROPERTY = 2000;

export function withNextOffset<Result>(result: Result, end: number, total: number): Paged<Result> {
  return { ...result, next_offset: end < total ? end : null };
}

export function pageOfNote(shown: ShowResult, page: Page): NotePage {
  const { offset = 0, limit = Infinity } = page;
  const body = shown.body.slice(offset, offset + limit);
  return withNextOffset({ ...shown, body, total_chars: shown.body.length }, offset + limit, shown.body.length);
}

export function pageOfLinks(all: LinksResult, { offset = 0, limit = Infinity }: Page): Paged<LinksResult> {
  const end = offset + limit;
  const page = { ...all, outgoing: all.outgoing.slice(offset, end), backlinks: all.backlinks.slice(offset, end) };
  return withNextOffset(page, end, Math.max(all.outgoing.length, all.backlinks.length));
}

export function withFewProperties(shown: NotePage): NotePage {
  const short = Object.entries(shown.frontmatter).filter(
    ([, value]) => JSON.stringify(value).length < LONGEST_PROPERTY,
  );
  return { ...shown, frontmatter: Object.fromEntries(short.slice(0, MOST_ENTRIES)) };
}

export function withShortLists(status: StatusResult): StatusResult {
  const brains = status.brains.map((brain) => ({
    ...brain,
    tree: brain.tree.slice(0, MOST_ENTRIES).map((lobe) => ({ ...lobe, lobes: [] })),
    uncommitted: brain.uncommitted.split("\n", MOST_ENTRIES).join("\n"),
    conflicts: brain.conflicts.slice(0, MOST_ENTRIES),
    held: brain.held.slice(0, MOST_ENTRIES),
  }));
  return { ...status, brains };
}
