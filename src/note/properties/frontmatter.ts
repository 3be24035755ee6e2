import { withLineFeeds } from "../decode.js";
import { type Dialect, PLAIN_MARKDOWN } from "../dialect.js";
import { isJsonObject } from "../json.js";
import { kindOf } from "../kinds/kinds.js";
import { MAX_FRONTMATTER_BYTES, type Problem } from "../limits.js";
import { Lines } from "../lines.js";
import type { Range } from "../splice.js";
import { repairYaml } from "./loose-yaml.js";
import { pagePropertiesIn, pagePropertyValues } from "./page-properties.js";
import { parseToml } from "./toml.js";
import type { ParsedProperties, Properties } from "./values.js";
import { parseYaml } from "./yaml.js";

/** Markdown has frontmatter at its top. A YAML neuron keeps it in comments, between `#---` lines. A canvas has none. */
export type NoteFormat = "markdown" | "yaml" | "canvas";

/** `json` is Hugo's bare object, and `page` is Logseq's `key:: value` lines. JSON between `---` lines is YAML. */
export type PropertySyntax = "yaml" | "toml" | "json" | "page";

export interface Frontmatter {
  data: Properties;
  syntax: PropertySyntax;
  /** Where the properties lie in the text, without any fences; null if the note has no frontmatter. */
  range: Range | null;
  bodyStart: number;
  problem?: Problem;
  /** What was read by guessing, or looks like frontmatter and was not read. */
  slips?: Problem[];
}

interface Fence {
  syntax: PropertySyntax;
  mark: string;
  open: RegExp;
  close: RegExp;
  /** A line by which properties are told from prose between two rules. */
  keyLine: RegExp;
}

const YAML_FENCE: Fence = {
  syntax: "yaml",
  mark: "---",
  open: /^(?:[ \t]*\r?\n){0,20}---[ \t]*\r?\n/,
  close: /(?<=\n)(?:---|\.\.\.)[ \t]*(?:\r?\n|$)/g,
  keyLine: /^[ \t]*(?:\{|[^\s#:>*|!`[-][^:\n]{0,200}:(?:\s|$))/m,
};
const COMMENTED_FENCE: Fence = {
  ...YAML_FENCE,
  open: /^(?:[ \t]*\r?\n){0,20}#---[ \t]*\r?\n/,
  close: /(?<=\n)#---[ \t]*(?:\r?\n|$)/g,
};
const TOML_FENCE: Fence = {
  syntax: "toml",
  mark: "+++",
  open: /^(?:[ \t]*\r?\n){0,20}\+\+\+[ \t]*\r?\n/,
  close: /(?<=\n)\+\+\+[ \t]*(?:\r?\n|$)/g,
  keyLine: /^[ \t]*(?:\[[\w[]|[\w"'.-]{1,200}[ \t]*[=:])/m,
};
const CONTENT_LINE = /^[ \t]*[^\s#]/m;
/** An object that ends on its first line, or else with a brace at the start of a line. */
const JSON_OBJECT = /^(?:\{[ \t]*"[^\n]*\}|\{\s*"[\s\S]*?\n\})[ \t]*(?:\r?\n|$)/;
/** A fence of some other kind with a key below it: `---js`, `;;;`, `----`, or dashes that an editor has made long. */
const OTHER_FENCE =
  /^\s{0,40}(?:---[a-z]+|;;;|-{2,}|[–—][–—-]*)[ \t]*\r?\n\s{0,40}(?:\{|"?[\p{L}_][\p{L}\d_-]*"?[ \t]*(?:=|:(?!\/\/)))/u;
/** As below a licence header, where few tools look for it. */
const BELOW_COMMENT = /^\s{0,40}<!--[^>]{0,4000}-->\s{1,40}(?:---|\+\+\+)[ \t]*\r?\n[\w-]{1,60} ?[:=]/;
const UNREAD_BLOCK =
  "it has what looks like frontmatter, but is not `key: value` between two `---` lines at the very top";

export function formatOf(path: string): NoteFormat {
  const kind = kindOf(path);
  return kind === "yaml" || kind === "canvas" ? kind : "markdown";
}

/** Finds and reads a note's frontmatter. A fence that names a language, such as `---js`, is ordinary text. */
export function readFrontmatter(
  text: string,
  format: NoteFormat = "markdown",
  dialect: Dialect = PLAIN_MARKDOWN,
): Frontmatter {
  if (text.startsWith("<<<<<<< "))
    return none({ problem: { line: 1, message: "it starts with git's conflict markers" } });
  if (format === "canvas") return none();
  if (format === "yaml") return readFenced(text, COMMENTED_FENCE, format) ?? none();
  return (
    readFenced(text, YAML_FENCE, format) ??
    readFenced(text, TOML_FENCE, format) ??
    readJson(text) ??
    (dialect.pageProperties ? readPageProperties(text) : null) ??
    none(OTHER_FENCE.test(text) || BELOW_COMMENT.test(text) ? { slips: [{ line: 1, message: UNREAD_BLOCK }] } : {})
  );
}

/** The lines between the fences as plain YAML, line for line. */
export function yamlSource(block: string, format: NoteFormat): string {
  const source = withLineFeeds(block);
  return format === "yaml" ? source.replace(/^# ?/gm, "") : source;
}

function none(findings: Pick<Frontmatter, "problem" | "slips"> = {}): Frontmatter {
  return { data: {}, syntax: "yaml", range: null, bodyStart: 0, ...findings };
}

function readFenced(text: string, fence: Fence, format: NoteFormat): Frontmatter | null {
  const { syntax, mark, open, close, keyLine } = fence;
  const start = open.exec(text)?.[0].length;
  if (start === undefined) return null;
  const fault = (message: string, line = 0): Problem => ({
    line: new Lines(text.slice(0, start)).at(start - 1) + line,
    message,
  });

  close.lastIndex = start;
  const closing = close.exec(text);
  if (!closing) {
    const startsWithKey = keyLine.exec(text.slice(start, start + 300))?.index === 0;
    return startsWithKey
      ? none({ problem: fault(`the frontmatter is never closed: add a \`${mark}\` line below it`) })
      : null;
  }
  const found = { syntax, range: { start, end: closing.index }, bodyStart: closing.index + closing[0].length };
  const written = yamlSource(text.slice(start, closing.index), format);
  if (written.length * 3 > MAX_FRONTMATTER_BYTES && Buffer.byteLength(written) > MAX_FRONTMATTER_BYTES) {
    return { data: {}, ...found, problem: fault("the frontmatter is larger than 256 KB, so it was not read") };
  }
  const { source, repairs } = syntax === "yaml" ? repairYaml(written) : { source: written, repairs: [] };
  // Text without any key is no frontmatter, but prose between two horizontal rules.
  const isProse = !keyLine.test(written) && CONTENT_LINE.test(written);
  if (isProse && repairs.length === 0) return null;

  const { data, problem }: ParsedProperties = syntax === "toml" ? parseToml(source) : parseYaml(source);
  if (isProse && problem) return null;
  if (problem) {
    const message = `invalid ${syntax.toUpperCase()} in the frontmatter: ${problem.message}`;
    return { data, ...found, problem: fault(message, problem.line) };
  }
  if (repairs.length === 0) return { data, syntax, range: found.range, bodyStart: found.bodyStart };
  return { data, ...found, slips: repairs.map(({ line, slip }) => fault(`read although ${slip}`, line)) };
}

function readJson(text: string): Frontmatter | null {
  const source = text.startsWith("{") ? JSON_OBJECT.exec(text.slice(0, MAX_FRONTMATTER_BYTES))?.[0] : undefined;
  if (source === undefined) return null;
  const found = { syntax: "json" as const, range: { start: 0, end: source.length }, bodyStart: source.length };
  // JSON is YAML, and that reader keeps the spelling of numbers and bounds the depth.
  const { data, problem } = parseYaml(withLineFeeds(source));
  if (!problem && isJsonObject(source)) return { data, ...found };
  // Without a key that sites use, it is more likely a sample that someone pasted.
  if (!/"(?:title|date|draft)"\s*:/.test(source)) return null;
  return {
    data: problem ? {} : data,
    ...found,
    problem: { line: problem?.line ?? 1, message: "invalid JSON in the frontmatter" },
  };
}

function readPageProperties(text: string): Frontmatter | null {
  const lines = pagePropertiesIn(text);
  const [first, last] = [lines[0], lines.at(-1)];
  if (!first || !last) return null;
  const range = { start: first.start, end: last.end };
  return { data: pagePropertyValues(lines), syntax: "page", range, bodyStart: last.end };
}
