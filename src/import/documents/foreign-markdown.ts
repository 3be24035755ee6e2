import matter from "gray-matter";
import { type Properties, property, textProperty, texts } from "../../note/properties/values.js";
import { parseYaml } from "../../note/properties/yaml.js";
import { quotedYaml } from "../../note/properties/yaml-text.js";

/** gray-matter evaluates a fence that names a language, such as `---js`. It is given only this kind. */
const BARE_FENCES = /^---[ \t]*\n[\s\S]*?\n---[ \t]*(?:\n|$)/;
/** Agents' files have values that YAML refuses, as in `globs: *.ts,*.tsx` or `description: Use when: testing`. */
const LOOSE_VALUE = /^(globs|applyTo|paths|description|name):[ \t]+([^\s"'[>|].*)$/gm;
/** They only describe a note. `type`, `pinned` and the like would make it act, so those are not adopted. */
const ADOPTED = ["title", "description", "tags", "aliases"];

export interface ForeignMarkdown {
  /** All of its frontmatter. */
  data: Properties;
  title: string;
  properties: Properties;
  body: string;
  /** Its frontmatter as a block of text, if that has more than was adopted. */
  inert: string;
}

/** Reads another tool's Markdown file. Nothing in it is evaluated. */
export function readForeignMarkdown(text: string): ForeignMarkdown {
  const [head] = BARE_FENCES.exec(text) ?? [];
  const engines = { yaml: parseLoosely, javascript: () => ({}) };
  // With options, gray-matter keeps nothing in its cache.
  const data: Properties = head ? matter(head.replace(/^.*/, "---"), { engines }).data : {};
  if (!head || Object.keys(data).length === 0) return { data, title: "", properties: {}, body: text, inert: "" };

  const lists = ["tags", "aliases"].map((key) => [key, texts(property(data, key))] as const);
  const described = [["description", textProperty(data, "description")] as const, ...lists];
  const properties = Object.fromEntries(described.filter(([, value]) => value.length > 0));
  const hasMore = Object.keys(data).some((key) => !ADOPTED.includes(key));
  const inert = hasMore ? `\n\n## Properties of the original\n\n${head.trim().replace(/^/gm, "    ")}\n` : "";
  return { data, title: textProperty(data, "title"), properties, body: text.slice(head.length).trimEnd(), inert };
}

function parseLoosely(source: string): Properties {
  const strict = parseYaml(source);
  if (!strict.problem) return strict.data;
  const { data, problem } = parseYaml(
    source.replace(LOOSE_VALUE, (_, key, value) => `${key}: ${quotedYaml(value.trim())}`),
  );
  return problem ? {} : data;
}
