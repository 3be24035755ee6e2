import { isDeepStrictEqual } from "node:util";
import { VaultError } from "../../errors.js";
import { lineEndOf, withLineFeeds } from "../decode.js";
import { type Dialect, PLAIN_MARKDOWN } from "../dialect.js";
import { withoutLoneReturns } from "../lines.js";
import { applySplices, type Range, type Splice } from "../splice.js";
import type { Block } from "./block.js";
import { type Frontmatter, formatOf, type PropertySyntax, readFrontmatter } from "./frontmatter.js";
import { repairYaml } from "./loose-yaml.js";
import { PageBlock } from "./page-block.js";
import { TomlBlock } from "./toml-block.js";
import { asList, isProperties, keyOf, type Properties, texts, type Value } from "./values.js";
import { YamlBlock } from "./yaml-block.js";

type Edit = (block: Block) => Splice | Splice[];

/**
 * Edits a note's properties by splicing its text, in the syntax that it has, so that every other byte stays. Each edit
 * is read back, and throws `refused` unless it gave exactly the values that were meant.
 */
export class FrontmatterEditor {
  constructor(
    private readonly path: string,
    public text: string,
    private readonly dialect: Dialect = PLAIN_MARKDOWN,
  ) {}

  get data(): Properties {
    const { data, problem } = this.read(this.text);
    if (problem) throw this.refusal(`line ${problem.line}: ${problem.message}`);
    return data;
  }

  set(name: string, value: Value): this {
    const key = keyOf(this.data, name) ?? name;
    if (isDeepStrictEqual(this.data[key], value)) return this;
    return this.edit({ ...this.data, [key]: value }, (block) => block.set(key, value));
  }

  /** Adds an item to a list, in the style in which the list is written. A lone value becomes a list. */
  append(name: string, item: string): this {
    const key = keyOf(this.data, name) ?? name;
    const current = this.data[key];
    if (isProperties(current)) throw this.refusal(`${key} is not a list`);
    const list = [...asList(current), item];
    const edit = (block: Block): Splice => (Array.isArray(current) && block.append(key, item)) || block.set(key, list);
    return this.edit({ ...this.data, [key]: list }, edit);
  }

  removeItem(name: string, index: number): this {
    const key = keyOf(this.data, name) ?? name;
    const list = asList(this.data[key]).toSpliced(index, 1);
    return this.edit({ ...this.data, [key]: list }, (block) => block.removeItem?.(key, index) ?? block.set(key, list));
  }

  remove(name: string): this {
    const key = keyOf(this.data, name);
    if (key === undefined) return this;
    const others = Object.entries(this.data).filter(([other]) => other !== key);
    return this.edit(Object.fromEntries(others), (block) => block.remove(key));
  }

  /** Changes text values wherever they are. `change` gets each with its top-level key in lower case. */
  mapTexts(change: (value: string, key: string) => string): this {
    const mapped = (value: Value, key: string): Value => {
      if (typeof value === "string") return change(value, key);
      if (Array.isArray(value)) return value.map((item) => mapped(item, key));
      if (!isProperties(value)) return value;
      return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, mapped(item, key)]));
    };
    const entries = Object.entries(this.data).map(([key, value]) => [key, mapped(value, key.toLowerCase())]);
    const expected = Object.fromEntries(entries);
    return isDeepStrictEqual(expected, this.data) ? this : this.edit(expected, (block) => block.mapTexts(change));
  }

  private edit(expected: Properties, edit: Edit): this {
    const { text, range, syntax, hasSlips } = this.withBlock();
    const source = withoutLoneReturns(text).slice(range.start, range.end);
    const lineEnd = lineEndOf(text);
    const isCommented = formatOf(this.path) === "yaml";
    const splices = hasSlips ? editLooseYaml(source, edit) : splicesIn(source, syntax, isCommented, edit);
    const inText = splices.map((splice) => ({
      start: range.start + splice.start,
      end: range.start + splice.end,
      text: splice.text.replace(/\r?\n/g, lineEnd),
    }));

    const edited = applySplices(text, inText);
    const result = this.read(edited);
    const isAsMeant = isDeepStrictEqual(comparable(result.data, syntax), comparable(expected, syntax));
    if (result.problem || !isAsMeant) throw this.refusal(`its ${SYNTAX_NAMES[syntax]} is too unusual to edit safely`);
    this.text = edited;
    return this;
  }

  /** The text with a place for properties, which is made if it has none. */
  private withBlock(): { text: string; range: Range; syntax: PropertySyntax; hasSlips: boolean } {
    const { text } = this;
    const format = formatOf(this.path);
    const { range, syntax, slips } = this.read(text);
    if (range) return { text, range, syntax, hasSlips: slips !== undefined && format === "markdown" };
    if (format === "canvas") {
      throw new VaultError("refused", `${this.path} is a canvas, which has no properties`, "Name a Markdown note.");
    }
    if (slips || /^\s*(?:---\w|\+\+\+)/.test(text)) throw this.refusal("its frontmatter is not YAML");
    const lineEnd = lineEndOf(text);
    if (this.dialect.pageProperties) {
      return { text: text && lineEnd + text, range: { start: 0, end: 0 }, syntax: "page", hasSlips: false };
    }
    const fence = `---${lineEnd}`;
    return { text: fence + fence + text, range: { start: fence.length, end: fence.length }, syntax, hasSlips: false };
  }

  private read(text: string): Frontmatter {
    return readFrontmatter(withoutLoneReturns(text), formatOf(this.path), this.dialect);
  }

  private refusal(reason: string): VaultError {
    const hint = "Correct them by hand. The note was left as it is.";
    return new VaultError("refused", `cannot edit the properties of ${this.path}: ${reason}`, hint);
  }
}

const SYNTAX_NAMES = { yaml: "YAML", toml: "TOML", json: "JSON", page: "first block" };

function splicesIn(source: string, syntax: PropertySyntax, isCommented: boolean, edit: Edit): Splice[] {
  if (syntax === "toml") return [edit(new TomlBlock(source))].flat();
  if (syntax === "page") return [edit(new PageBlock(source))].flat();
  if (!isCommented) return [edit(new YamlBlock(source, ""))].flat();
  // With spaces for its comment marks, a YAML neuron's block is indented YAML with the same offsets.
  return [edit(new YamlBlock(source.replace(/^#/gm, " "), "  "))].flat().map((splice) => {
    const startsLine = splice.start === 0 || source[splice.start - 1] === "\n";
    return { ...splice, text: splice.text.replace(startsLine ? /^ /gm : /(?<=\n) /g, "#") };
  });
}

/** Edits the corrected YAML, and then puts back each line that the edit did not concern as it was typed. */
function editLooseYaml(source: string, edit: Edit): Splice[] {
  const typed = withLineFeeds(source);
  const corrected = repairYaml(typed).source;
  const typedLines = typed.split("\n");
  const asTyped = new Map(corrected.split("\n").map((line, i) => [line, typedLines[i]]));
  const edited = applySplices(corrected, splicesIn(corrected, "yaml", false, edit));
  const lines = edited.split("\n").map((line) => asTyped.get(line) ?? line);
  return [{ start: 0, end: source.length, text: lines.join("\n") }];
}

/** Page properties have no types, and cannot tell a list of one from its item. */
function comparable(data: Properties, syntax: PropertySyntax): Properties {
  return syntax === "page" ? Object.fromEntries(Object.entries(data).map(([key, value]) => [key, texts(value)])) : data;
}
