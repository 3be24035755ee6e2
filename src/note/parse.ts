import type { Decision } from "./decision/record.js";
import { type Dialect, PLAIN_MARKDOWN } from "./dialect.js";
import { type GlossaryEntry, isGlossary, readGlossary } from "./glossary.js";
import { isDrawing, readDrawing } from "./kinds/drawing.js";
import { skillNameOf } from "./kinds/skill.js";
import { Lines, withoutLoneReturns } from "./lines.js";
import { type Body, scanBody } from "./markdown/body.js";
import { findComments } from "./markdown/comments.js";
import type { Link } from "./markdown/link.js";
import { isLocal } from "./markdown/span.js";
import { syntaxOf } from "./markdown/syntax.js";
import { blanked, certainComments } from "./markdown/unsearched.js";
import { type Frontmatter, formatOf, readFrontmatter, yamlSource } from "./properties/frontmatter.js";
import { propertyLinks } from "./properties/property-links.js";
import { type Properties, property, texts } from "./properties/values.js";
import type { Range } from "./splice.js";
import { summarise } from "./summary.js";

/** A note taken apart, before anything is concluded from it. */
export interface Parts extends Body {
  /** The text that all offsets refer to. They fit the original too. Of a drawing, only its words and links are left. */
  text: string;
  lines: Lines;
  frontmatter: Frontmatter;
}

export interface Note extends Parts {
  /** Neither this nor the description holds anything from a comment, since maps repeat them. */
  title: string;
  description: string;
  /** Set if it is a decision record. Comments have no say in this either. */
  decision?: Decision;
  aliases: string[];
  links: Link[];
  glossary: GlossaryEntry[];
  /** The comments that search passes over. */
  comments: Range[];
}

/** Reads everything that Brainvault knows about a note from its path and text. Never throws. */
export function parseNote(path: string, original: string, dialect = PLAIN_MARKDOWN): Note {
  const parts = takeApart(path, withoutLoneReturns(original), dialect);
  const { text, frontmatter } = parts;
  const { data, bodyStart } = frontmatter;
  const possible = findComments(path, text, frontmatter.syntax === "page" ? {} : { frontmatter });
  const comments = certainComments(path, text, possible);
  const visible = withoutRanges(path, parts, possible, dialect);
  const bodyTags = comments === possible ? visible.tags : parts.tags;
  const { title, description, decision } = summarise(path, visible, dialect);
  // Spreading the two objects instead takes a fiftieth of the time of a whole index.
  return {
    text,
    frontmatter,
    lines: parts.lines,
    headings: parts.headings,
    spans: parts.spans,
    anchors: parts.anchors,
    lead: parts.lead,
    title,
    description,
    decision,
    aliases: aliasesOf(path, data),
    tags: distinctTags(listOf(data, "tags", tagSeparator).concat(listOf(data, "tag", tagSeparator), bodyTags)),
    links: linksIn(path, parts, comments, dialect),
    glossary: isGlossary(path) ? readGlossary(text, bodyStart) : [],
    comments,
  };
}

function withoutRanges(path: string, parts: Parts, comments: Range[], dialect: Dialect): Parts {
  const { text, frontmatter } = parts;
  if (comments.length === 0) return parts;
  // The scanner has passed over an HTML comment that is a whole line, so the usual note needs no second scan.
  const isWholeLine = ({ start, end }: Range): boolean =>
    start >= frontmatter.bodyStart && /^\n?<!--[^\n>]*-->[\r\n]?$/.test(text.slice(Math.max(0, start - 1), end + 1));
  if (comments.every(isWholeLine)) return { ...parts, text: blanked(text, comments) };
  return takeApart(path, blanked(text, comments, ""), dialect);
}

function takeApart(path: string, written: string, dialect: Dialect): Parts {
  const format = formatOf(path);
  const frontmatter = readFrontmatter(written, format, dialect);
  const drawing = isDrawing(path, frontmatter.data) ? readDrawing(written, frontmatter.bodyStart) : null;
  const text = drawing?.text ?? written;
  const lines = new Lines(text);
  const body = scanBody(
    text,
    format === "yaml" ? text.length : frontmatter.bodyStart,
    lines,
    syntaxOf(dialect, path, text),
  );
  const { headings, spans, tags, lead } = body;
  const anchors = drawing ? body.anchors.concat(drawing.anchors) : body.anchors;
  return { headings, spans, tags, anchors, lead, text, lines, frontmatter };
}

/** A link in a comment counts as a guess: it follows its file, and is never broken. */
function linksIn(
  path: string,
  { text, lines, frontmatter, spans }: Parts,
  comments: Range[],
  dialect: Dialect,
): Link[] {
  const { data, range } = frontmatter;
  const source = range && yamlSource(text.slice(range.start, range.end), formatOf(path));
  const links = range && source ? propertyLinks(data, source, lines.at(range.start), dialect) : [];
  const isInComment = comments.length > 0 && spans.length > 0 ? coveredBy(comments, text.length) : null;
  for (const span of spans) {
    if (!isLocal(text, span)) continue;
    const { style, targetStart, targetEnd } = span;
    const link = { style, target: text.slice(targetStart, targetEnd), line: lines.at(targetStart), key: "" };
    links.push(span.isGuess || isInComment?.[targetStart] ? { ...link, isGuess: true } : link);
  }
  return links;
}

function coveredBy(ranges: Range[], length: number): Uint8Array {
  const isCovered = new Uint8Array(length);
  for (const { start, end } of ranges) isCovered.fill(1, start, end);
  return isCovered;
}

/** Every skill's file has the same name, so it also goes by that of its folder. */
function aliasesOf(path: string, data: Properties): string[] {
  const aliases = listOf(data, "aliases").concat(listOf(data, "alias")).map(bareName);
  const skill = skillNameOf(path);
  if (skill) aliases.push(skill);
  return aliases.length > 1 ? [...new Set(aliases)] : aliases;
}

/** A list property, also when it is written as one string, as in `tags: a, b`. */
function listOf(data: Properties, key: string, separatorOf?: (value: string) => RegExp): string[] {
  const value = property(data, key);
  return texts(typeof value === "string" ? value.split(separatorOf?.(value) ?? ",") : value);
}

/** `tags: a b` are two tags, and so are `tags: machine learning, ops` and `tags: "#a #b"`. */
export function tagSeparator(value: string): RegExp {
  return /[,，]|\[\[/.test(value) ? /[,，]|\s(?=#)|(?<=\]\])\s/ : /\s/;
}

function bareName(written: string): string {
  return written.startsWith("[[") ? written.replace(/^\[\[(.*)\]\]$/, "$1") : written;
}

function distinctTags(tags: string[]): string[] {
  const byLowerCase = new Map<string, string>();
  for (const written of tags) {
    const tag = bareName(written.startsWith("#") ? written.slice(1) : written);
    if (tag) byLowerCase.set(tag.toLowerCase(), tag);
  }
  return [...byLowerCase.values()];
}
