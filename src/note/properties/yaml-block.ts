import type * as Yaml from "yaml";
import type { Splice } from "../splice.js";
import { type Block, insertion } from "./block.js";
import type { Value } from "./values.js";
import { parseYamlTree, yamlLibrary } from "./yaml.js";
import { quotedYaml, yamlText } from "./yaml-text.js";

type Pair = Yaml.Pair<Yaml.ParsedNode, Yaml.ParsedNode | null>;

/** YAML, or JSON. */
export class YamlBlock implements Block {
  private readonly root: Yaml.YAMLMap.Parsed | null;

  constructor(
    private readonly source: string,
    private readonly defaultIndent: string,
  ) {
    const { contents } = parseYamlTree(source);
    this.root = yamlLibrary().isMap(contents) ? contents : null;
  }

  /** Frontmatter that is JSON stays JSON. */
  private spell(value: Value): string {
    if (!this.root?.flow) return yamlText(value);
    return typeof value === "string" ? quotedYaml(value) : JSON.stringify(value);
  }

  set(key: string, value: Value): Splice {
    const written = this.spell(value);
    const pair = this.pairOf(key);
    if (!pair) return this.addPair(key, written);
    const afterColon = this.source.indexOf(":", pair.key.range[1]) + 1;
    const [start = afterColon, end = afterColon] = pair.value?.range ?? [];
    if (start === end) return { start: afterColon, end: afterColon, text: ` ${written}` };
    const isOnKeyLine = !this.source.slice(afterColon, start).includes("\n");
    if (isOnKeyLine) return { start, end: this.trimmed(end), text: written };
    return { start: afterColon, end: this.trimmed(end), text: ` ${written}` };
  }

  append(key: string, item: string): Splice | null {
    const written = this.spell(item);
    const list = this.pairOf(key)?.value;
    if (!yamlLibrary().isSeq(list)) return null;
    const last = list.items.at(-1) as Yaml.ParsedNode | undefined;
    const [start = 0] = list.range ?? [];
    if (list.flow) return insertion(last ? last.range[1] : start + 1, last ? `, ${written}` : written);
    return insertion(this.nextLine(this.trimmed(last?.range[1] ?? start)), `${this.indentAt(start)}- ${written}\n`);
  }

  removeItem(key: string, index: number): Splice | null {
    const list = this.pairOf(key)?.value;
    if (!yamlLibrary().isSeq(list)) return null;
    const [before, item, after] = [-1, 0, 1].map((step) => (list.items[index + step] as Yaml.ParsedNode)?.range);
    if (!item || !(before || after)) return null;
    if (list.flow) return { start: before?.[1] ?? item[0], end: before ? item[1] : (after?.[0] ?? item[1]), text: "" };
    return { start: this.source.lastIndexOf("\n", item[0]) + 1, end: this.nextLine(this.trimmed(item[1])), text: "" };
  }

  remove(key: string): Splice {
    const pair = this.pairOf(key);
    const [start = 0, keyEnd = 0] = pair?.key.range ?? [];
    if (pair && this.root?.flow) return this.removeFromJson(pair, this.root.items);
    const end = this.nextLine(this.trimmed(pair?.value?.range[1] ?? keyEnd));
    return { start: start - this.indentAt(start).length, end, text: "" };
  }

  mapTexts(change: (value: string, key: string) => string): Splice[] {
    const { isCollection, isPair, isScalar } = yamlLibrary();
    const visit = (node: Yaml.ParsedNode | Pair | null, key: string): Splice[] => {
      if (node === null) return [];
      if (isPair(node)) return visit(node.value, key);
      const [start, end] = node.range;
      const written = this.source.slice(start, end);
      if (isCollection(node) && !/^(?:\[\[[^[\]]*\]\]|\{\{[^{}]*\}\})$/.test(written))
        return node.items.flatMap((item) => visit(item as Pair, key));
      const value = isScalar(node) ? String(node.source) : written;
      const changed = change(value, key);
      return changed === value ? [] : [{ start, end, text: rewritten(written, value, changed) }];
    };
    return (this.root?.items ?? []).flatMap((pair) => visit(pair.value, String(pair.key).toLowerCase()));
  }

  private addPair(key: string, written: string): Splice {
    const { root } = this;
    const indent = root ? this.indentAt(root.range[0]) : this.defaultIndent;
    if (!root?.flow) return insertion(this.source.length, `${indent}${yamlText(key)}: ${written}\n`);
    const end = root.items.at(-1)?.value?.range[1];
    return insertion(end ?? root.range[0] + 1, `${end === undefined ? "" : ", "}${quotedYaml(key)}: ${written}`);
  }

  /** One comma goes with the pair: that before it, or for the first pair that after it. */
  private removeFromJson(pair: Pair, pairs: Pair[]): Splice {
    const endOf = ({ key, value }: Pair): number => (value ?? key).range[1];
    const index = pairs.indexOf(pair);
    const [before, after] = [pairs[index - 1], pairs[index + 1]];
    if (before) return { start: endOf(before), end: endOf(pair), text: "" };
    return { start: pair.key.range[0], end: after?.key.range[0] ?? endOf(pair), text: "" };
  }

  private pairOf(key: string): Pair | undefined {
    return this.root?.items.find((pair) => yamlLibrary().isScalar(pair.key) && pair.key.source === key);
  }

  private indentAt(offset: number): string {
    return " ".repeat(offset - (offset === 0 ? 0 : this.source.lastIndexOf("\n", offset - 1) + 1));
  }

  /** A block value's range takes in the line break after it. */
  private trimmed(end: number): number {
    return this.source.slice(0, end).trimEnd().length;
  }

  private nextLine(offset: number): number {
    return this.source.indexOf("\n", offset) + 1;
  }
}

/** A changed value, written the way the old one was if that can hold it. */
function rewritten(written: string, value: string, changed: string): string {
  if (written.startsWith("'") && !changed.includes("\n")) return `'${changed.replaceAll("'", "''")}'`;
  if (written.startsWith('"')) return quotedYaml(changed);
  if (/^\[\[[^[\]{}:,#]+\]\]$/.test(changed) && written.startsWith("[[")) return changed;
  if (!/^[|>]/.test(written)) return yamlText(changed);
  if (written.startsWith(">")) return `${quotedYaml(changed)}\n`;
  const [oldLines, newLines] = [value.split("\n"), changed.split("\n")];
  return oldLines.reduce((text, line, i) => (line ? text.replace(line, () => newLines[i] ?? line) : text), written);
}
