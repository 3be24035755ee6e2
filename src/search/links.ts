import { destinationOf } from "../note/markdown/link.js";
import { checkedLinks, isBroken, isUncheckable } from "../view/broken-links.js";
import type { Doc } from "../view/doc.js";
import { linksTo } from "../view/link-map.js";
import { linksFrom, type Synapse } from "../view/synapse.js";
import type { View } from "../view/view.js";
import { findNote } from "./find-note.js";

export interface LinksResult {
  ok: true;
  file: string;
  /** `target` is as written, and `file` is null if it leads nowhere. `line` is in the note `from`. */
  outgoing: ({ target: string; file: string | null; line: number; from: string } & Step)[];
  backlinks: ({ file: string; line: number; to: string } & Step)[];
}

interface Step {
  /** The property or inline field that holds the link, or `body`. */
  via: string;
  /** 1 for the note's own links. */
  depth: number;
}

export interface LinksOptions {
  depth?: number;
  via?: string[];
}

export interface BrokenLink {
  file: string;
  line: number;
  target: string;
  suggestions: string[];
}

export interface BrokenLinksResult {
  ok: true;
  broken: BrokenLink[];
  /** How many more reach no file here, but may well work on a website, a git host or in another vault. */
  unchecked: number;
}

/** Follows links forwards, and apart from that backwards. Beyond the first step, each note is given once. */
export async function links(view: View, wanted: string, options: LinksOptions = {}): Promise<LinksResult> {
  const doc = await findNote(view, wanted);
  const forwards = walk(
    view,
    doc,
    options,
    (from) => linksFrom(view, from),
    ({ to }) => to,
  );
  const backwards = walk(
    view,
    doc,
    options,
    ({ path }) => linksTo(view, path),
    ({ from }) => from.path,
  );
  const outgoing = forwards.map(({ target, to, line, from, via, depth }) => ({
    target,
    file: to,
    line,
    from: from.path,
    via,
    depth,
  }));
  const incoming = backwards.map(({ from, line, to, via, depth }) => ({
    file: from.path,
    line,
    to: to as string,
    via,
    depth,
  }));
  const onePerLine = new Map(incoming.map((link) => [`${link.line}:${link.file}`, link]));
  return { ok: true, file: doc.path, outgoing, backlinks: [...onePerLine.values()] };
}

function walk(
  view: View,
  start: Doc,
  options: LinksOptions,
  linksOf: (doc: Doc) => Synapse[],
  endOf: (link: Synapse) => string | null,
): (Synapse & Step)[] {
  const wanted = options.via?.map((name) => name.toLowerCase());
  const seen = new Set<string | null>([null, start.path]);
  const found: (Synapse & Step)[] = [];
  let reached = [start];
  for (let depth = 1; depth <= (options.depth ?? 1) && reached.length > 0; depth++) {
    const next: Doc[] = [];
    for (const link of reached.flatMap(linksOf)) {
      const [via, end] = [viaOf(link), endOf(link)];
      if ((wanted && !wanted.includes(via)) || (depth > 1 && seen.has(end))) continue;
      found.push({ ...link, via, depth });
      // A map links to all its lobe, so by way of it everything would be near everything.
      const doc = view.doc(end);
      if (doc && !seen.has(end) && !doc.is("generated")) next.push(doc);
      seen.add(end);
    }
    reached = next;
  }
  return found;
}

function viaOf({ key, from, target }: Synapse): string {
  if (key) return key;
  const names = (value: string): boolean =>
    [`[[${target}]]`, `[[${target}|`, `](${target})`].some((form) => value.includes(form));
  return Object.entries(from.card.fields ?? {}).find(([, values]) => values.some(names))?.[0] ?? "body";
}

export async function brokenLinks(view: View): Promise<BrokenLinksResult> {
  const all = checkedLinks(view);
  const broken = all.filter((link) => isBroken(view, link));
  const unchecked = all.filter((link) => isUncheckable(view, link)).length;
  return { ok: true, broken: await withSuggestions(view, broken), unchecked };
}

export async function withSuggestions(view: View, broken: Synapse[]): Promise<BrokenLink[]> {
  if (broken.length === 0) return [];
  const suggester = new (await import("./suggest.js")).Suggester(view);
  return broken.map((link) => ({
    file: link.from.path,
    line: link.line,
    target: link.target,
    suggestions: suggester.suggest(destinationOf(link).path).filter((path) => path !== link.from.path),
  }));
}
