import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { callTool, mcpClient } from "../support/mcp.js";
import { brain, folder } from "../support/sandbox.js";
import { SECRET_LINE } from "../support/team.js";

/** What `edit` makes of a note with this text. */
async function after(text, edit) {
  const box = folder({ "note.md": text });
  await edit(await box.open());
  return box.read("note.md");
}

const ENTRIES = {
  title: ["title: 'A: b'\n", 'title:   "x"   # kept\n'],
  tags: ["tags: [a,b ,  c]\n", "tags:\n- a\n-   b\n", "tags:\n    - a # first\n"],
  about: ["about: |\n  two\n\n  lines\n", "about: >-\n  folded\n", "about:\n"],
  meta: ["meta: {a: 1}\n", "meta:\n  a: 0x10\n  b: ~\n"],
  version: ["version: 1.10\n", "version: 007\n"],
};
const entries = fc
  .shuffledSubarray(Object.keys(ENTRIES), { minLength: 2 })
  .chain((keys) =>
    fc.tuple(
      ...keys.map((key) =>
        fc.tuple(fc.constant(key), fc.constantFrom(...ENTRIES[key]), fc.constantFrom("", "\n", "# said\n")),
      ),
    ),
  );
const value = fc.oneof(
  fc.constantFrom(
    "a: b",
    "#x",
    "[[Link|label]]",
    "- item",
    "null please",
    "*star",
    "é 日本",
    "a\nb",
    "---",
    "{a}",
    "x # y",
    "%",
  ),
  fc.stringMatching(/^[a-z][ -~]{0,12}[a-z]$/).filter((text) => !/^(?:true|false|null)$/i.test(text)),
  fc.integer(),
);

test("set gives the property its value, and no other byte changes", async () => {
  const box = folder();
  const notes = await box.open();
  const sets = async (written, key, wanted, lineEnd, mark, body) => {
    const asWritten = (text) => text.replaceAll("\n", lineEnd);
    const lines = written.map(([, entry, gap]) => entry + gap);
    const at = written.findIndex(([name]) => name === key);
    const above = `${mark}---\n${lines.slice(0, at < 0 ? undefined : at).join("")}`;
    const below = `${at < 0 ? "" : written[at][2] + lines.slice(at + 1).join("")}---\n${body}`;
    box.write({ "note.md": asWritten(above + (written[at]?.[1] ?? "") + below) });
    await notes.set("note", [`${key}=${wanted}`]);
    const text = box.read("note.md");
    // A new property may go above the blank lines and comments that end the block.
    const [start, end] = at < 0 ? [above.slice(0, above.length - written.at(-1)[2].length), below] : [above, below];
    expect(text.slice(0, asWritten(start).length)).toBe(asWritten(start));
    expect(text.slice(-asWritten(end).length)).toBe(asWritten(end));
    const block = text.replaceAll("\r", "").slice(mark.length + 4, -below.slice(below.indexOf("---")).length);
    expect(parse(block)).toEqual({ ...parse(lines.join("")), [key]: wanted });
    expect(text.replaceAll(lineEnd, "")).not.toMatch(/[\r\n]/);
  };
  const property = fc.asyncProperty(
    entries,
    fc.constantFrom(...Object.keys(ENTRIES), "status"),
    value,
    fc.constantFrom("\n", "\r\n"),
    fc.constantFrom("", "\uFEFF"),
    fc.constantFrom("", "Text  \n\n\n", "---\ntitle: no\n---\nno end"),
    sets,
  );
  await fc.assert(property, { numRuns: 200 });
});

test.each([
  ["Text", ["status=done"], "---\nstatus: done\n---\nText"],
  ["---\nstatus: done\n---\nText", ["status="], "Text"],
  ["---\nStatus: open # why\n---\n", ["status=done"], "---\nStatus: done # why\n---\n"],
  ["---\ntags: [a, b]\n---\n", ["tags+=c", "tags+=a", "tags-=b"], "---\ntags: [a, c]\n---\n"],
  ["---\nl:\n  - a\n  # mine\n  - 1.50 # too\n  - a\n---\n", ["l-=a"], "---\nl:\n  # mine\n  - 1.50 # too\n---\n"],
  ["---\nl: [3, 1.50, ~]\n---\n", ["l-=3"], "---\nl: [1.50, ~]\n---\n"],
  ["---\ntags: a, b\n---\n", ["tags+=c", "tags-=a"], "---\ntags: [b, c]\n---\n"],
  ["---\nn: 1\n---\n", ['n="2"', "m=[[[A]], b]"], '---\nn: "2"\nm: ["[[A]]", b]\n---\n'],
])("set on %j with %j", async (text, assignments, expected) => {
  expect(await after(text, (notes) => notes.set("note", assignments))).toBe(expected);
});

const SECTIONS = "# Deploy\n\n## Traps\n\n- One\n\n### Old\n\nGone.\n\n## Ports\n\n| a |\n|---|\n| 1 |\n";

test.each([
  ["note", "More.", `${SECTIONS}\nMore.\n`],
  ["note#Traps", "- Two", SECTIONS.replace("- One\n", "- One\n- Two\n")],
  ["note#old", "Really.", SECTIONS.replace("Gone.\n", "Gone.\n\nReally.\n")],
  ["note#Ports", "| 2 |", `${SECTIONS}| 2 |\n`],
])("append to %s", async (target, added, expected) => {
  const withReturns = (text) => text.replaceAll("\n", "\r\n");
  expect(await after(SECTIONS, (notes) => notes.append(target, added))).toBe(expected);
  expect(await after(withReturns(SECTIONS), (notes) => notes.append(target, added))).toBe(withReturns(expected));
});

test("replace takes its texts literally, and keeps mixed line ends and the encoding", async () => {
  const text = "one\r\ntwo (.*)\nthree\r\n";
  expect(await after(text, (notes) => notes.replace("note", { old: "(.*)", new: "$& $1" }))).toBe(
    "one\r\ntwo $& $1\nthree\r\n",
  );
  const box = folder({ "note.md": Buffer.from("\uFEFFcafé au lait", "utf16le") });
  expect(box.json(["replace", "note", "--old", " au lait", "--new", "", "--brain", "."]).changed).toEqual(["note.md"]);
  expect(box.snapshot()["note.md"]).toBe(Buffer.from("\uFEFFcafé", "utf16le").toString("latin1"));
});

test.each([
  ["ambiguous", ["set", "twin", "a=1"]],
  ["ambiguous", ["append", "note#Setup", "x"]],
  ["ambiguous", ["replace", "note", "--old", "Setup", "--new", "x"]],
  ["not_found", ["append", "note#Nowhere", "x"]],
  ["not_found", ["replace", "note", "--old", "nowhere", "--new", "x"]],
  ["usage", ["set", "note", "status"]],
  ["invalid", ["replace", "note", "--old", "a: 1", "--new", "a: ["]],
  ["refused", ["set", "fields", "meta.a=2"]],
  ["refused", ["set", "fields", "status=done"]],
  ["refused", ["append", "open", "x"]],
  ["refused", ["append", "note#Mac", "```js"]],
  ["refused", ["append", "note", SECRET_LINE]],
])("%s, and nothing changes: %j", async (code, args) => {
  const box = await brain({
    "internal/note.md": "---\na: 1\n---\n# Mac\n\n## Setup\n\n# Linux\n\n## Setup\n",
    "internal/open.md": "```\ncode",
    "internal/fields.md": "---\nmeta: {a: 1}\n---\nstatus:: open",
    "internal/a/twin.md": "A",
    "internal/b/twin.md": "B",
  });
  const before = box.snapshot("internal");
  expect(box.json(args)).toMatchObject({ ok: false, code });
  expect(box.snapshot("internal")).toEqual(before);
});

test("an agent's edits wait for review, and each is merged with what was accepted before it", async () => {
  const text = "---\nstatus: open\n---\n# Plan\n\nThree times.\n\nBetween.\n\n## Log\n\n- One\n";
  const box = await brain({ "internal/plan.md": text });
  const client = await mcpClient(box);
  const answers = [
    await callTool(client, "set", { note: "plan", properties: ["status=done"] }),
    await callTool(client, "replace", { note: "plan", old: "Three", new: "Five" }),
    await callTool(client, "append", { note: "plan#Log", text: "- Two" }),
    await callTool(client, "append", { note: "plan#Log", text: "- Three" }),
  ];
  expect(answers.filter(({ applied }) => applied === false)).toHaveLength(4);
  expect(box.read("internal/plan.md")).toBe(text);
  expect(box.json(["review", "accept", ...answers.map(({ id }) => id)]).exit).toBe(0);
  expect(box.read("internal/plan.md")).toMatch(/^---\nstatus: done\n.*Five times.*- One\n- Two\n- Three\n$/s);
});
