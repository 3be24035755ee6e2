// The names under which the index files links and notes. A link can only lead to a file that shares a name with it,
// so backlinks are found without reading all links.
import { fileNameOf, folderOf, foldName } from "../../brain/paths.js";
import { dateInPath, formatDay, parseDay } from "../../note/dates.js";
import type { Dialect } from "../../note/dialect.js";
import { nameOf } from "../../note/kinds/kinds.js";
import { destinationOf, type Link } from "../../note/markdown/link.js";
import { pageNameOf } from "../../note/properties/page-properties.js";
import { textProperty } from "../../note/properties/values.js";
import type { Card } from "../segment/records.js";

/** A page that stands for its folder on a site. */
export const INDEX_PAGE = /(?:^|\/)(?:_?index|readme)$/i;
/** Docusaurus orders pages by `01-`, and leaves that out of their addresses. A date or a version stays. */
export const ORDER_PREFIX = /(?<=^|\/)\d+ *[-_.]+ *(?=[^\d\s/])/g;
/** zk's usual file name is an id and then a title. */
const ID_AND_TITLE = /^([a-z\d]+)[-_ ]+(.+)/i;

/** The last name in a path, without a Markdown extension. */
export function linkName(path: string): string {
  const name = fileNameOf(path.endsWith("/") ? path.replace(/\/+$/, "") : path);
  return name.includes(".") ? name.replace(/(?<=.)\.(?:md|markdown)$/i, "") : name;
}

/** The form in which two spellings of a page's name are equal: `Retry Policy` and `retry-policy`, or two of a date. */
export function nameKey(name: string, { names }: Dialect): string {
  const folded = foldName(name).trim();
  if (names !== "pages") return folded.replace(/[\s/_-]+/g, "-").replace(/[!-"$-*,.:-@[-`{-~]/g, "") || folded;
  const day = /^\D*\d+(?:\D{1,12}\d+){1,2}(?:,? [a-z]+day)?$/.test(folded) ? parseDay(folded) : null;
  return day === null ? folded : formatDay(day);
}

/** What a wikilink may call a file by its name alone, besides that name itself. */
export function pageNamesOf(path: string, { names }: Dialect): string[] {
  const name = nameOf(path);
  if (names === "exact" || name === fileNameOf(path)) return [];
  if (names === "hyphens") return [name.replaceAll("-", " ")];
  if (names === "ids") return ID_AND_TITLE.exec(name)?.slice(1) ?? [];
  const day = /^[\d_-]+$/.test(name) ? dateInPath(name) : null;
  return [typeof day === "number" ? formatDay(day) : pageNameOf(name)];
}

/** The keys by which a link may reach a note because of what it says in it: its title, or its slug on a site. */
export function statedNames(card: Pick<Card, "title" | "aliases" | "frontmatter">, dialect: Dialect): string[] {
  if (dialect.site === "none" && dialect.names !== "pages" && !dialect.titles) return [];
  const slugs = dialect.site === "none" ? [] : ["slug", "url", "id"].map((key) => textProperty(card.frontmatter, key));
  // Without a `title` property, a page of Logseq's has its file's name for a title, and loses that in a move.
  const ofPage = [textProperty(card.frontmatter, "title"), ...card.aliases];
  const titles = dialect.names === "pages" ? ofPage : dialect.titles ? [card.title] : [];
  return [...slugs.map(linkName), ...titles].filter(Boolean).map((name) => nameKey(name, dialect));
}

/** A wikilink's target as the name of a page. Logseq has no anchors, so there `C# tips` is a whole name. */
export function pageNamedBy(link: Pick<Link, "style" | "target">, dialect: Dialect): string {
  return dialect.names === "pages" ? link.target : destinationOf(link).path;
}

export function namesOfLink(link: Pick<Link, "style" | "target">, dialect: Dialect): string[] {
  const name = linkName(destinationOf(link).path);
  if (dialect.site !== "none") return [name, nameKey(name.replace(/\.html?$/i, ""), dialect)];
  return dialect.names === "exact" ? [name] : [name, nameKey(pageNamedBy(link, dialect), dialect)];
}

/** Every name that a link to this file can be filed under. `card` is missing if it is no note. */
export function namesOfFile(path: string, dialect: Dialect, card?: Card): string[] {
  const others = pageNamesOf(path, dialect);
  if (dialect.site !== "none") {
    const isIndex = INDEX_PAGE.test(nameOf(path));
    const page = isIndex ? fileNameOf(folderOf(path)) : nameOf(path);
    others.push(
      nameOf(path),
      page,
      page.replace(/\.[a-z]{2}$/, ""),
      page.replace(ORDER_PREFIX, ""),
      ...(isIndex ? ["", ".", ".."] : []),
    );
  }
  const keys = others.map((name) => nameKey(name, dialect));
  return [...new Set([linkName(path), nameOf(path), ...keys, ...(card ? statedNames(card, dialect) : [])])];
}
