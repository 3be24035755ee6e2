// A note's properties as conditions, sorting and counting see them.
import { folderOf, foldName } from "../../brain/paths.js";
import { parseDay } from "../../note/dates.js";
import { fieldName } from "../../note/properties/inline-fields.js";
import { isProperties, type Properties, property, texts, type Value } from "../../note/properties/values.js";
import { decisionValues } from "../../view/decision-log.js";
import type { Doc } from "../../view/doc.js";

const NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)$/;

/** What every note has, whether or not it says so. */
const IMPLIED: Record<string, (doc: Doc) => Value> = {
  file: (doc) => doc.path,
  lobe: (doc) => folderOf(doc.path),
  title: (doc) => doc.card.title,
};

/** What the note itself states under a key: a property, an inline field, or a decision's status. `a.b` reaches into `a`. */
export function statedValue(doc: Doc, key: string): Value | undefined {
  const name = key.toLowerCase();
  const { frontmatter, fields = {} } = doc.card;
  const decided = decisionValues(doc, name);
  if (decided) return decided.length > 1 ? decided : decided[0];
  const written = property(frontmatter, name) ?? nested(frontmatter, name.split("."));
  const inline = Object.hasOwn(fields, fieldName(name)) ? (fields[fieldName(name)] ?? []) : [];
  if (inline.length === 0) return written;
  const all = [...texts(written), ...inline];
  return all.length > 1 ? all : all[0];
}

/** The same, or else what it has by its place and its text. `tags` has those in the text too. */
export function noteValue(doc: Doc, key: string): Value | undefined {
  const name = key.toLowerCase();
  if (name === "tags" && doc.card.tags.length > 0) return doc.card.tags;
  const stated = statedValue(doc, key);
  return texts(stated).length === 0 && Object.hasOwn(IMPLIED, name) ? IMPLIED[name]?.(doc) : stated;
}

function nested(data: Properties, [first = "", ...rest]: string[]): Value | undefined {
  const value = property(data, first);
  if (rest.length === 0) return value;
  return isProperties(value) ? nested(value, rest) : undefined;
}

/** `[[Name|label]]` is `Name`. */
export function withoutBrackets(text: string): string {
  return text.trim().replace(/^\[\[([^|]*).*\]\]$/, "$1");
}

export function comparable(text: string): string {
  return foldName(withoutBrackets(text));
}

export type Typed = { type: "number" | "date"; value: number } | { type: "text"; value: string };

/** A date is its day. Digits alone are a number. */
export function typed(text: string): Typed {
  const bare = withoutBrackets(text);
  if (NUMBER.test(bare)) return { type: "number", value: Number(bare) };
  const day = /\d{4}/.test(bare) ? parseDay(bare) : null;
  return day === null ? { type: "text", value: foldName(bare) } : { type: "date", value: day };
}

/** Numbers come before dates, and those before texts. */
export function byTypedValue(a: Typed, b: Typed): number {
  const ranks = ["number", "date", "text"];
  if (a.type !== b.type) return ranks.indexOf(a.type) - ranks.indexOf(b.type);
  return a.value < b.value ? -1 : a.value > b.value ? 1 : 0;
}
