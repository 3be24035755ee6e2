import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bodyByGrayMatter } from "../../../bench/scanner-oracle.js";
import { parseNote } from "../../../src/note/parse.ts";
import { readFrontmatter } from "../../../src/note/properties/frontmatter.ts";
import { parseSimpleYaml } from "../../../src/note/properties/simple-yaml.ts";
import { parseFullYaml, parseYaml } from "../../../src/note/properties/yaml.ts";
import { yamlText } from "../../../src/note/properties/yaml-text.ts";

const note = (yaml, body = "Body\n") => parseNote("a.md", `---\n${yaml}\n---\n${body}`);

describe("values", () => {
  test.each([
    ["date: {{date}}", { date: "{{date}}" }],
    [
      "d: 2024-01-05\nzip: 0123\nv: 1.10\nt: 12:30\nok: no",
      { d: "2024-01-05", zip: "0123", v: "1.10", t: "12:30", ok: "no" },
    ],
    ["n: 7\nb: true\nempty:", { n: 7, b: true, empty: null }],
    ["up: [[Some page]]", { up: "[[Some page]]" }],
    ['{"title": "As JSON"}', { title: "As JSON" }],
    ["f: !!js/function 'function () {}'", { f: "function () {}" }],
  ])("%s", (yaml, data) => {
    expect(note(yaml).frontmatter).toMatchObject({ data });
    expect(note(yaml).frontmatter.problem).toBeUndefined();
  });

  test("a number is a title", () => expect(note("title: 0.88").title).toBe("0.88"));

  test.each([
    ["tags: [null, 7]", ["7"]],
    ["tags: a, b", ["a", "b"]],
    ["Tags: [a]", ["a"]],
    ['tags:\n- "#a/b"\n- A/B', ["A/B"]],
  ])("%s", (yaml, tags) => expect(note(yaml).tags).toEqual(tags));

  test("a key named __proto__ is an ordinary key", () => {
    const { data } = note("__proto__:\n  polluted: true").frontmatter;
    expect(Object.keys(data)).toEqual(["__proto__"]);
    expect(data.polluted).toBeUndefined();
  });
});

describe("bad frontmatter", () => {
  test("a ---js block is text, and is never run", () => {
    const parsed = parseNote("a.md", "---js\n{ title: (globalThis.ran = 'yes') }\n---\nBody");
    expect(globalThis.ran).toBeUndefined();
    expect(parsed.frontmatter).toMatchObject({ range: null, bodyStart: 0 });
  });

  test("one bad line is reported by number, and costs no other key", () => {
    const { frontmatter, title, aliases } = note("title: Kept\naliases: - @sam");
    expect(frontmatter.problem.line).toBe(3);
    expect({ title, aliases }).toEqual({ title: "Kept", aliases: ["@sam"] });
  });

  test.each([
    ["a: 1\na: 2", /appears twice/],
    [`a: ${"[".repeat(40)}1, 2${"]".repeat(40)}`, /deeper than 32/],
    [`a: ${"[".repeat(100_000)}`, /deeper than 32/],
    [`a: &x 1\nb: [${"*x, ".repeat(101)}]`, /more than 100 aliases/],
    ["a: &x [*x]", /deeper than 32/],
    [`a: ${"x".repeat(256 * 1024)}`, /larger than 256 KB/],
  ])("limit %#", (yaml, message) => expect(note(yaml).frontmatter.problem.message).toMatch(message));

  test("a fence that never closes is reported", () => {
    expect(readFrontmatter("---\ntitle: A\n\nBody").problem).toMatchObject({
      line: 1,
      message: expect.stringContaining("never closed"),
    });
  });

  test("prose between two rules is not frontmatter", () => {
    expect(readFrontmatter("---\nJust a thought.\n---\n")).toEqual({
      data: {},
      syntax: "yaml",
      range: null,
      bodyStart: 0,
    });
  });
});

test.each([
  "---\na: 1\n---\nBody\n---\nMore",
  "---\r\na: 1\r\n---\r\nBody",
  "---\n---\nBody",
  "---\na: 1\n---",
  "Body\n---\na: 1\n---\n",
])("splits %j where gray-matter does", (text) =>
  expect(text.slice(readFrontmatter(text).bodyStart)).toBe(bodyByGrayMatter(text)),
);

test("whatever the quick reader accepts, it reads as the yaml package does", () => {
  const pieces = [
    "a",
    "b c",
    "1",
    "01",
    "-",
    " ",
    ":",
    "#",
    '"',
    "'",
    "[",
    "]",
    ",",
    "{",
    "}",
    "true",
    "~",
    "é",
    "\u3000",
    "\\",
    "&",
    "|",
    "\t",
    "[[",
    "]]",
    "}}",
    'n"',
    "[[a",
    "\n",
  ];
  const value = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((parts) => parts.join(""));
  const start = fc.constantFrom(
    "a: ",
    "b: ",
    "c:",
    "d e: ",
    "- ",
    "  - ",
    "  x: ",
    "  y:",
    "    - ",
    "# ",
    "",
    "作用 é: ",
    "f: >-\n  ",
    "h: >\n  a\n  ",
    "i: >-\n",
    "j: >\n",
    'k: "a\\',
    "l: {{a",
    "g: [[",
  );
  const source = fc
    .array(
      fc.tuple(start, value).map((parts) => parts.join("")),
      { maxLength: 4 },
    )
    .map((lines) => lines.join("\n"));
  let accepted = 0;
  fc.assert(
    fc.property(source, (yaml) => {
      const quick = parseSimpleYaml(yaml);
      if (quick === null) return;
      accepted++;
      expect(parseFullYaml(yaml)).toEqual({ data: quick });
    }),
    { numRuns: 20_000 },
  );
  expect(accepted).toBeGreaterThan(2000);
});

test("any text that is written as YAML reads back as that text", () => {
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.string(),
    fc.constantFrom("no", "1.5", "---", "a: b", "[[x]]", "{{x}}"),
  );
  fc.assert(
    fc.property(text, (value) => {
      expect(parseYaml(`a: ${yamlText(value)}\nb: ${yamlText([value])}`)).toEqual({ data: { a: value, b: [value] } });
    }),
    { numRuns: 2000 },
  );
});
