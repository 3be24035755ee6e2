// Inputs made from an operation's declaration, so that a test which goes through all of them covers a new one too.
import { OPERATIONS } from "../../src/operations/index.ts";
import { spell } from "../../src/operations/input.ts";

/** The brains that these run on have notes called `plan` and `post`, and hide one whose name ends in `deal`. */
const VALUES = {
  text: ["merger plan"],
  note: ["plan", "deal"],
  path: ["plan", "deal"],
  lobe: ["internal", "elsewhere"],
  template: ["decision"],
  layout: ["blank"],
  brain: ["notes"],
  flag: [true],
  count: [5000, 1],
  list: [["plan"]],
};

/** Texts that have to be of some form, by their label. */
const TEXTS = {
  date: ["1y"],
  revision: ["HEAD"],
  "key=value": [["pinned=true"]],
  condition: [["pinned=true"], ["tags contains b"], ["tags>5"]],
};

function valuesOf(field) {
  return field.choices ?? TEXTS[field.label] ?? VALUES[field.kind] ?? [];
}

/**
 * The plainest input comes first. Each of the others differs from it in one argument. None asks for a tier.
 * `given` has the values that cannot be made up, such as the id of a proposal.
 */
export function samplesOf({ input }, given = {}) {
  const fields = Object.entries(input).filter(([key, { only }]) => !only && !(key in given) && key !== "dryRun");
  const plainest = { ...given };
  const notes = ["plan", "post"];
  for (const [key, field] of fields.filter(([, { required, from }]) => required || from)) {
    plainest[key] = field.kind === "note" ? notes.shift() : valuesOf(field)[0];
  }
  const changes = fields.flatMap(([key, field]) => valuesOf(field).map((value) => [key, value]));
  const others = changes.filter(([key, value]) => value !== plainest[key]);
  return [plainest, ...others.map(([key, value]) => ({ ...plainest, [key]: value }))];
}

/** An input as the arguments and the standard input of the command. */
export function commandLine({ command, input: fields }, input) {
  // A flag that chooses the operation and takes a value is added with that, below.
  const args = command
    .replace(/[[\]]/g, "")
    .split(" ")
    .filter((word) => !(word.startsWith("--") && word.slice(2) in fields));
  let stdin = "";
  for (const [key, field] of Object.entries(fields).filter(([name]) => input[name] !== undefined)) {
    const values = [input[key]].flat().map(String);
    if (field.from === "stdin") stdin = input[key];
    else if (field.from) args.push(...values);
    else if (field.kind === "flag") args.push(`--${field.help ? "" : "no-"}${spell(key, "-")}`);
    else args.push(...values.flatMap((value) => [`--${spell(key, "-")}`, value]));
  }
  return { args, stdin };
}

/** An input as MCP and HTTP take it. */
export function asJson(input) {
  return Object.fromEntries(Object.entries(input).map(([key, value]) => [spell(key, "_"), value]));
}

/** The path and the body of an HTTP request. */
export function httpRequest({ http, effect }, input) {
  if (effect !== "read") return [http.path, asJson(input)];
  const pairs = Object.entries(asJson(input)).flatMap(([name, value]) => [value].flat().map((item) => [name, item]));
  return [`${http.path}?${new URLSearchParams(pairs)}`];
}

export function toolName(name) {
  return OPERATIONS[name].mcp.name ?? spell(name, "_");
}
