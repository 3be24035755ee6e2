import type { Workspace } from "../edit/change.js";
import { VaultError } from "../errors.js";
import { tagSeparator } from "../note/parse.js";
import { FrontmatterEditor } from "../note/properties/edit-frontmatter.js";
import { fieldName } from "../note/properties/inline-fields.js";
import { asList, isProperties, plainScalar, property, texts, type Value } from "../note/properties/values.js";
import { parseYaml } from "../note/properties/yaml.js";
import type { AgentWriteOptions } from "../review/propose.js";
import type { Doc } from "../view/doc.js";
import { type Revised, revise } from "./revise.js";

const ASSIGNMENT = /^([^=\n]*?)\s*([+-]?=)(.*)$/s;
const FORMS = "Write KEY=VALUE to set it, KEY= to remove it, and KEY+=ITEM or KEY-=ITEM for a list.";

export function setProperties(
  workspace: Workspace,
  note: string,
  assignments: string[],
  options: AgentWriteOptions,
): Promise<Revised> {
  if (assignments.length === 0) throw new VaultError("usage", "no property was given", FORMS);
  return revise(workspace, note, options, (text, doc, { brain }) => {
    const editor = new FrontmatterEditor(doc.path, text, brain.dialect);
    for (const assignment of assignments) assign(doc, editor, assignment);
    // If the last property has gone, the empty frontmatter goes too.
    return editor.text === text ? text : editor.text.replace(/^---\n---\n(?!\s*---)/, "");
  });
}

function assign(doc: Doc, editor: FrontmatterEditor, assignment: string): void {
  const [, name = "", operator, written = ""] = ASSIGNMENT.exec(assignment.trim()) ?? [];
  if (name === "" || (written === "" && operator !== "="))
    throw new VaultError("usage", `"${assignment}" is not an assignment`, FORMS);
  const key = Object.hasOwn(editor.data, name) ? name : spellingOf(editor, name);
  requireOwnProperty(doc, editor, key);
  const value = parseValue(written.trim());
  if (written === "") editor.remove(key);
  else if (operator === "=") editor.set(key, value);
  else for (const item of asList(value)) changeList(editor, key, String(item), operator === "+=");
}

function changeList(editor: FrontmatterEditor, key: string, item: string, isAdded: boolean): void {
  const current = editor.data[key];
  // These are read as lists also when they are written as one text, as in `tags: a, b`.
  const isInOneText = typeof current === "string" && /^(?:tags?|alias(?:es)?)$/i.test(key);
  const items = isInOneText ? texts(current.split(/^tag/i.test(key) ? tagSeparator(current) : ",")) : asList(current);
  const places = items.flatMap((one, at) => (String(one) === item ? at : []));
  if (isAdded === places.length > 0) return;
  if (isInOneText) editor.set(key, items);
  if (isAdded) editor.append(key, item);
  for (const at of places.reverse()) editor.removeItem(key, at);
}

/** Throws if `--where` would read this key from another place, so that the note would then say two things. */
function requireOwnProperty({ path, card }: Doc, { data }: FrontmatterEditor, key: string): void {
  const isInMap = key.includes(".") && isProperties(property(data, key.toLowerCase().split(".")[0] ?? ""));
  if (Object.hasOwn(data, key) || !(isInMap || Object.hasOwn(card.fields ?? {}, fieldName(key)))) return;
  const place = isInMap ? "inside another property" : "a field in its text";
  throw new VaultError("refused", `in ${path}, ${key} is ${place}`, "Change it with `vault replace`.");
}

/** The key as the note spells it, in whatever case. Throws if it spells it in several ways, and none is the one typed. */
function spellingOf({ data }: FrontmatterEditor, name: string): string {
  const [key = name, another] = Object.keys(data).filter((other) => other.toLowerCase() === name.toLowerCase());
  if (another)
    throw new VaultError("ambiguous", `the note has both "${key}" and "${another}"`, "Spell it as the one you mean.");
  return key;
}

/** A number, true or false, a list in brackets, or else text. `[[a]]` is a link, and quotation marks make anything text. */
function parseValue(written: string): Value {
  if (!/^(?:\[(?!\[[^[]).*\]|".*"|'.*')$/s.test(written) || /^\[[^\]]*\]\(.*\)$/.test(written))
    return plainScalar(written) ?? written;
  // Links in a list would be read as lists in lists.
  const quoted = written.replace(/(?<=^\[\s*|,\s*)\[\[[^\]]*\]\]/g, (link) => JSON.stringify(link));
  const { data, problem } = parseYaml(`value: ${quoted}\n`);
  return problem || data.value === undefined ? written : data.value;
}
