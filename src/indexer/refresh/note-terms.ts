// What a note can be found by.
import type { Dialect } from "../../note/dialect.js";
import { nameOf } from "../../note/kinds/kinds.js";
import { CLOSED_COMMENTS } from "../../note/markdown/comment-marks.js";
import type { Note } from "../../note/parse.js";
import { textProperty, texts } from "../../note/properties/values.js";
import { namedSections } from "../../note/section.js";
import type { Section } from "../segment/records.js";
import type { SegmentWriter } from "../segment/segment-writer.js";
import { anchorTextIn } from "../text/anchor-text.js";
import { namesOfLink, statedNames } from "../text/link-names.js";

/** Properties that have a field of their own, or that are bookkeeping and say nothing about the subject. */
const UNSEARCHED_KEYS =
  /^(?:title|tags?|alias(?:es)?|parent|related|replaced_by|created|updated|deprecated_at|status|template|pinned|cssclass(?:es)?|auto_generated|archived|source_(?:hash|digest)|expires|verified(?:_at)?|(?:proposed|approved)_by|excalidraw-plugin)$/i;

/** Indexes the words, if there is a writer, and returns the sections that they fall into. `text` has no comments. */
export function addWords(writer: SegmentWriter | null, path: string, note: Note, text: string): Section[] {
  const { lines, frontmatter } = note;
  const sections: Section[] = [];
  const beginSection = (offset: number, heading = "", level = 0): void => {
    sections.push([writer?.position ?? 0, offset, lines.at(offset), heading, level]);
  };

  writer?.addText("title", note.title);
  for (const alias of note.aliases) writer?.addText("alias", alias);
  for (const tag of note.tags) writer?.addText("tag", tag);
  writer?.addText("path", path.replace(/\.\w+$/, ""));

  beginSection(0);
  for (const key in frontmatter.data) {
    if (UNSEARCHED_KEYS.test(key)) continue;
    for (const item of texts(frontmatter.data[key]))
      writer?.addText("body", note.comments.length > 0 ? item.replace(CLOSED_COMMENTS, " ") : item);
  }

  let offset = frontmatter.bodyStart;
  beginSection(offset);
  writer?.loadNote(text);
  // A glossary entry starts a section as a heading does, and its term counts as an alias.
  for (const heading of namedSections(note)) {
    writer?.addRange("body", offset, heading.start);
    beginSection(heading.start, heading.text, heading.level);
    if (heading.level === 0) writer?.addText("alias", heading.text);
    else if (heading.level > 1 || heading.text !== note.title) writer?.addRange("heading", heading.start, heading.end);
    offset = heading.end;
  }
  writer?.addRange("body", offset, text.length);
  return sections;
}

/** A lobe is found by its description. The rest of its map only repeats its notes. */
export function addMapDescription(writer: SegmentWriter, path: string, { frontmatter, description }: Note): void {
  const stated = textProperty(frontmatter.data, "description");
  if (path.includes("/") && stated !== "" && stated !== "(empty)") writer.addText("body", description);
}

export function addFacets(writer: SegmentWriter, path: string, note: Note, dialect: Dialect): void {
  const { data } = note.frontmatter;
  const names = new Set(note.aliases).add(nameOf(path)).add(note.title);
  for (const { term } of note.glossary) names.add(term);
  for (const name of names) writer.addFacet("name", name);
  const linked = new Set<string>();
  for (const link of note.links) for (const name of namesOfLink(link, dialect)) linked.add(name);
  for (const name of linked) writer.addFacet("link", name);
  const card = { title: note.title, aliases: note.aliases, frontmatter: data };
  for (const key of new Set(statedNames(card, dialect))) writer.addFacet("linkedAs", key);
  for (const value of anchorTextIn(note)) writer.addFacet("anchorText", value);
  for (const tag of note.tags) writer.addFacet("tag", tag);
  const sourceId = textProperty(data, "source_id");
  if (sourceId) writer.addFacet("source", sourceId);
}
