import type { Syntax } from "../dialect.js";
import { scanInline } from "../markdown/inline.js";
import { isExternal, type Link } from "../markdown/link.js";
import { isLocal, type LinkSpan } from "../markdown/span.js";
import type { Range } from "../splice.js";
import { type Properties, texts } from "./values.js";

/** Properties whose values are links even when written as bare paths. */
const PATH_KEYS = new Set(["related", "replaced_by", "parent"]);

/** Properties that name the note itself, or files of a project. A value there that looks like a path is no link. */
const NAMING_KEYS =
  /^(?:title|name|description|summary|tags?|alias(?:es)?|id|slug|permalink|url|redirect_from|files|paths|source_id)$/;
/** One line that ends in an extension, as `img/c.png` does. */
const FILE_NAME = /^[^\n:*<>|{}[\]]{1,300}\.[a-z][a-z\d]{1,9}(?:#[^\n]*)?$/i;

/** A link inside one property value, with the offsets of its target in that value. */
export type ValueLink = Range & Pick<LinkSpan, "style" | "form" | "isGuess">;

/** The links in one text value of the property `key`. */
export function linksInValue(key: string, value: string, syntax: Syntax): ValueLink[] {
  const found: ValueLink[] = [];
  const link = (span: LinkSpan): void => {
    const { style, form, isGuess, targetStart: start, targetEnd: end } = span;
    if (isLocal(value, span)) found.push({ style, form, isGuess, start, end });
  };
  if (value.includes("[")) scanInline(value, 0, syntax, { link });
  // To Logseq, a tag is a link to the page of that name.
  if (found.length === 0 && syntax.outline && key === "tags") {
    return [{ style: "wiki", isGuess: true, start: value.startsWith("#") ? 1 : 0, end: value.length }];
  }
  if (found.length > 0 || isExternal(value) || value.includes("](")) return found;
  // In a property such as `related`, any file name is a link. Elsewhere only `./a.md` or `../a.md` is sure to be one.
  const isPath = PATH_KEYS.has(key)
    ? key === "replaced_by" || /\.\w+(?:#|$)/.test(value)
    : /^\.\.?\/.*\.md(?:#|$)/.test(value);
  const whole = { style: "path", start: 0, end: value.length } as const;
  if (isPath) return [whole];
  return value.includes(".") && FILE_NAME.test(value) && !NAMING_KEYS.test(key) ? [{ ...whole, isGuess: true }] : [];
}

/** The links in a note's properties. `source` is their YAML, and `firstLine` the line on which that starts. */
export function propertyLinks(data: Properties, source: string, firstLine: number, syntax: Syntax): Link[] {
  const links: Link[] = [];
  let lines: string[] | undefined;
  for (const written in data) {
    const key = written.toLowerCase();
    const isKeyLine = (line: string): boolean => line.replace(/^["']/, "").startsWith(written);
    let at: number | undefined;
    for (const text of texts(data[written])) {
      // A link has a bracket or an extension, and most values have neither.
      if (!/[[.]/.test(text) && key !== "replaced_by" && key !== "tags") continue;
      for (const { style, isGuess, start, end } of linksInValue(key, text, syntax)) {
        const target = text.slice(start, end);
        lines ??= source.split("\n");
        at ??= Math.max(0, lines.findIndex(isKeyLine));
        at = nextLineWith(lines, at, target);
        links.push({ style, target, line: firstLine + at, key, ...(isGuess && { isGuess }) });
      }
    }
  }
  return links;
}

function nextLineWith(lines: string[], from: number, target: string): number {
  for (let i = from; i < lines.length; i++) if (lines[i]?.includes(target)) return i;
  return from;
}
