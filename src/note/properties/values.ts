import type { Problem } from "../limits.js";

/** A frontmatter value. Dates stay strings, and so do numbers whose spelling matters, such as `0123` and `1.10`. */
export type Value = string | number | boolean | null | Value[] | Properties;

export interface Properties {
  [key: string]: Value;
}

export interface ParsedProperties {
  data: Properties;
  /** Set when the source is invalid; `data` then holds the keys that could be read on their own. */
  problem?: Problem;
}

export function isProperties(value: unknown): value is Properties {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A lone value counts as a list of one, and a missing one as an empty list. */
export function asList(value: Value | undefined): Value[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? value : [value];
}

/** What an unquoted YAML scalar means. */
export function plainScalar(source: string): Value {
  // A shortcut: nearly all text is seen to be a string without trying the patterns below.
  if (!/^(?:$|[-\d~]|.{4,5}$)/.test(source) || source.length > 21) return source;
  if (/^(?:~|null|Null|NULL|)$/.test(source)) return null;
  if (/^(?:true|True|TRUE)$/.test(source)) return true;
  if (/^(?:false|False|FALSE)$/.test(source)) return false;
  const number = Number(source);
  return Number.isFinite(number) && String(number) === source ? number : source;
}

/** The key as the note spells it, so that `Tags:` serves for `tags`. */
export function keyOf(properties: Properties, name: string): string | undefined {
  if (Object.hasOwn(properties, name)) return name;
  for (const key in properties) if (key.length === name.length && key.toLowerCase() === name) return key;
  return undefined;
}

export function property(properties: Properties, name: string): Value | undefined {
  const key = keyOf(properties, name);
  return key === undefined ? undefined : properties[key];
}

/** Every scalar in a value, as trimmed text; nulls and blanks are dropped. */
export function texts(value: Value | undefined): string[] {
  const found: string[] = [];
  collectTexts(value, found);
  return found;
}

function collectTexts(value: Value | undefined, found: string[]): void {
  if (value === null || value === undefined) return;
  if (typeof value === "object") {
    for (const inner of Array.isArray(value) ? value : Object.values(value)) collectTexts(inner, found);
    return;
  }
  const text = String(value).trim();
  if (text) found.push(text);
}

/** A property as one line of text; empty if it is missing. */
export function textProperty(properties: Properties, name: string): string {
  const value = property(properties, name);
  return value === undefined || isProperties(value) ? "" : (texts(value)[0] ?? "").replace(/\s+/g, " ");
}

export function flagProperty(properties: Properties, name: string): boolean {
  const text = textProperty(properties, name);
  return text !== "" && /^(?:true|yes|on)$/i.test(text);
}
