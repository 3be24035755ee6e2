import { type Properties, plainScalar, type Value } from "./values.js";

const ENTRY = /^[A-Za-z_\u00a1-\ufffd][\w.\u00a1-\ufffd-]*(?: [\w.\u00a1-\ufffd-]+)*:(?: |$)/;
/** Every line but blank ones and comments. */
const CONTENT_LINES = /^ *[^ #\n].*/gm;
const SINGLE_QUOTED = /^'((?:[^']|'')*)'$/;
/** With only those escapes that JSON has too. */
const DOUBLE_QUOTED = /^"[^"\\]*(?:\\["\\n][^"\\]*){0,100}"$/;
const NOT_PLAIN = /^[?,[\]{}#&*!|>'"%@`]|^-(?: |$)|: | #|:$/;
const BARE_LINK = /^\[\[([^[\]{},: ][^[\]{},:]*)\]\]$/;
const PLACEHOLDER = /^\{\{\w[\w.]*\}\}$/;
/** `>` or `>-` and any lines of one indent, as editors write a long value. */
const FOLDED = /^([^ :#\n]+): >(-?)\n(( +)[^ \n].*\n(?:\4[^ \n].*\n){0,100})?(?![ \n])/gm;
const UNUSUAL_CHARACTER = /[^\n -~\u00a1-\u2027\u202a-\ufefe\uff00-\ufffd]/;
const MAX_DEPTH = 3;

/**
 * Reads the YAML that nearly all notes hold: keys with one-line values, lists of those, and shallow maps.
 * Returns null for anything else, valid or not, and the `yaml` package decides. That package is slow to load
 * and to run, and this path spares most commands both.
 */
export function parseSimpleYaml(source: string): Properties | null {
  if (UNUSUAL_CHARACTER.test(source)) return null;
  const unfolded = source.includes(": >") ? source.replace(FOLDED, asQuoted) : source;
  return readMap(unfolded.match(CONTENT_LINES) ?? [], 0) ?? null;
}

function asQuoted(_entry: string, key: string, strip: string, lines = ""): string {
  const text = lines.slice(0, -1).replace(/^ +/gm, "").replaceAll("\n", " ");
  return `${key}: ${JSON.stringify(strip || !text ? text : `${text}\n`)}\n`;
}

function readMap(lines: string[], depth: number): Properties | undefined {
  const map: Properties = {};
  for (let i = 0; i < lines.length; ) {
    const line = lines[i++] as string;
    if (!ENTRY.test(line)) return undefined;
    const key = line.slice(0, line.indexOf(":"));
    if (key in map || key.length > 200) return undefined;
    const inline = trimSpaces(line.slice(key.length + 1));
    const first = i;
    while (i < lines.length && " -".includes((lines[i] as string).charAt(0))) i++;
    if (i > first && inline !== "") return undefined;
    const value = i > first ? readBlock(lines.slice(first, i), depth + 1) : readInline(inline);
    if (value === undefined) return undefined;
    map[key] = value;
  }
  return map;
}

function readBlock(lines: string[], depth: number): Value | undefined {
  const firstLine = lines[0] as string;
  const indent = firstLine.slice(0, firstLine.search(/[^ ]/));
  const bullet = `${indent}- `;
  if (firstLine.startsWith(bullet))
    return readEach(lines, (line) =>
      line.startsWith(bullet) ? readScalar(trimSpaces(line.slice(bullet.length))) : undefined,
    );
  if (depth > MAX_DEPTH || !lines.every((line) => line.startsWith(indent))) return undefined;
  const unindented = lines.map((line) => line.slice(indent.length));
  return readMap(unindented, depth);
}

function readInline(source: string): Value | undefined {
  if (!source.startsWith("[") || source.startsWith("[[") || !source.endsWith("]")) return readScalar(source);
  if (source === "[]") return [];
  return readEach(source.slice(1, -1).split(","), (item) =>
    /^ *$|[[\]{}:]/.test(item) ? undefined : readScalar(trimSpaces(item)),
  );
}

function readScalar(source: string): Value | undefined {
  if (source.startsWith('"')) return DOUBLE_QUOTED.test(source) ? JSON.parse(source) : undefined;
  if (source.startsWith("'")) return SINGLE_QUOTED.exec(source)?.[1]?.replaceAll("''", "'");
  if (!NOT_PLAIN.test(source)) return plainScalar(source);
  if (PLACEHOLDER.test(source)) return source;
  const linked = BARE_LINK.exec(source)?.[1];
  return linked === undefined || NOT_PLAIN.test(linked) ? undefined : source;
}

function readEach(sources: string[], read: (source: string) => Value | undefined): Value[] | undefined {
  const values = sources.map(read);
  return values.includes(undefined) ? undefined : (values as Value[]);
}

/** `trim` would also take ideographic spaces, which YAML keeps. */
function trimSpaces(text: string): string {
  let start = 0;
  let end = text.length;
  while (text[start] === " ") start++;
  while (end > start && text[end - 1] === " ") end--;
  return text.slice(start, end);
}
