// One note made of two. Nothing of the second is dropped: what cannot become a property stays as text.

import { isDeepStrictEqual } from "node:util";
import { VaultError } from "../errors.js";
import type { Dialect } from "../note/dialect.js";
import { nameOf } from "../note/kinds/kinds.js";
import type { Heading } from "../note/markdown/body.js";
import { markdownText } from "../note/markdown/escape.js";
import { type Note, parseNote } from "../note/parse.js";
import { FrontmatterEditor } from "../note/properties/edit-frontmatter.js";
import { property, texts } from "../note/properties/values.js";
import { yamlText } from "../note/properties/yaml-text.js";
import { applySplices, type Splice } from "../note/splice.js";

/** They say something about the file, which goes. */
const DROPPED = /^(?:title|alias(?:es)?|tags?|parent|created|updated|verified(?:_at)?|(?:proposed|approved)_by)$/i;
/** They would change what the other note is, or how it acts. */
const NOT_ADOPTED =
  /^(?:type|status|replaced_by|deprecated_at|archived|expires|scope|must_read|source(?:_\w+)?|id|slug|permalink|publish|draft)$/i;
const FOOTNOTE = /\[\^([^\]\s]+)\]/g;
const DEFINITION = /^ {0,3}\[([^\]^][^\]]*)\]:[ \t]*(\S+)/gm;

export interface Version {
  path: string;
  text: string;
}

export function mergedText(from: Version, into: Version, dialect: Dialect, warn: (message: string) => void): string {
  const [source, target] = [from, into].map(({ path, text }) => parseNote(path, text, dialect)) as [Note, Note];
  requireDistinctDefinitions(source, target);
  const section = sectionOf(source, target);
  if (into.text.includes(section) && section.includes("\n"))
    throw new VaultError("exists", `${into.path} already has the text of ${from.path}`, "Nothing was changed.");
  const editor = new FrontmatterEditor(into.path, into.text, dialect);
  const add = (key: string, items: string[], known: string[]): void => {
    const seen = new Set(known.map((item) => item.toLowerCase()));
    for (const item of items) {
      if (!seen.has(item.toLowerCase())) editor.append(key, item);
      seen.add(item.toLowerCase());
    }
  };
  add(
    "aliases",
    [...source.aliases, source.title, nameOf(from.path)],
    [...target.aliases, target.title, nameOf(into.path)],
  );
  const stated = new FrontmatterEditor(from.path, from.text, dialect).data;
  add("tags", property(stated, "tags") || property(stated, "tag") ? source.tags : [], target.tags);

  const others: string[] = [];
  for (const [key, value] of Object.entries(stated).filter(([name]) => !DROPPED.test(name))) {
    const own = property(editor.data, key.toLowerCase());
    const areLists = Array.isArray(value) && Array.isArray(own) && value.every((item) => typeof item === "string");
    if (value === null || isDeepStrictEqual(own, value)) continue;
    if (areLists) add(key, texts(value), texts(own));
    else if (own === undefined && !NOT_ADOPTED.test(key)) editor.set(key, value);
    else others.push(`    ${key}: ${yamlText(value)}\n`);
  }

  const repeated = source.headings
    .slice(hasTitleHeading(source) ? 1 : 0)
    .filter(({ text }) => target.headings.some((other) => other.text === text));
  if (repeated.length > 0)
    warn(`Both notes have the heading "${repeated[0]?.text}". A link to it now leads to the first.`);
  const properties = others.length > 0 ? `\n\nIts other properties were:\n\n${others.join("")}` : "";
  return `${editor.text.trimEnd()}\n\n${(section + properties).trimEnd()}\n`;
}

function hasTitleHeading({ headings: [first], text, frontmatter }: Note): boolean {
  return first?.level === 1 && text.slice(frontmatter.bodyStart, first.start).trim() === "";
}

/** Its body under its title, one level down. Footnotes whose labels are taken get new ones. */
function sectionOf(source: Note, target: Note): string {
  const { text, headings, frontmatter } = source;
  const lowered = applySplices(
    text,
    headings.flatMap((heading) => lowering(text, heading)),
  );
  const defined = (note: Note): string[] =>
    Array.from(note.text.matchAll(/^\[\^([^\]\s]+)\]:/gm), ([, label = ""]) => label);
  const [own, taken] = [defined(source), defined(target)];
  const relabelled = (label: string): string => (taken.includes(label) ? relabelled(`${label}b`) : label);
  const body = lowered
    .slice(frontmatter.bodyStart)
    .replace(FOOTNOTE, (mark, label) => (own.includes(label) ? `[^${relabelled(label)}]` : mark));
  return (
    hasTitleHeading(source) ? body.trimStart() : `## ${markdownText(source.title)}\n\n${body.replace(/^\n+/, "")}`
  ).trimEnd();
}

function lowering(text: string, { level, start, end }: Heading): Splice[] {
  if (text[start] === "#") return level < 6 ? [{ start, end: start, text: "#" }] : [];
  const underline = /^[ \t]*\n {0,3}(?:=+|-+)[ \t]*$/m.exec(text.slice(end));
  if (underline?.index !== 0 || /^[\s>]|\n/.test(text.slice(start, end))) return [];
  return [{ start, end: end + underline[0].length, text: `${"#".repeat(level + 1)} ${text.slice(start, end)}` }];
}

/** Markdown takes the first of two definitions or ids, so the second note's links would silently lead elsewhere. */
function requireDistinctDefinitions(source: Note, target: Note): void {
  const id = source.anchors.find((anchor) => target.anchors.includes(anchor));
  if (id)
    throw new VaultError("refused", `both notes have the id ${id}`, "Rename one of them first. Nothing was changed.");
  const known = new Map(
    Array.from(target.text.matchAll(DEFINITION), ([, label = "", url]) => [label.toLowerCase(), url]),
  );
  for (const [, label = "", url] of source.text.matchAll(DEFINITION)) {
    if ((known.get(label.toLowerCase()) ?? url) === url) continue;
    throw new VaultError(
      "refused",
      `both notes define the link [${label}], each in its own way`,
      "Rename one of them first. Nothing was changed.",
    );
  }
}
