import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { brain, filesOf, folder } from "../../support/sandbox.js";

const listed = async (notes, options) => (await notes.ls(options)).notes.map(({ file }) => file);

const word = fc.constantFrom("apple", "Apple", "pear", "pineapple", "red pear", "fig");
const number = fc.oneof(fc.integer({ min: -3, max: 12 }), fc.constantFrom(2.5, 100));
const date = fc.constantFrom("2025-12-31", "2026-01-01", "2026-02-10", "2026-10-02");
const scalar = fc.oneof(word, number, date);
const properties = fc.dictionary(
  fc.constantFrom("a", "b"),
  fc.oneof(scalar, fc.array(scalar, { maxLength: 3 }), fc.constant(null)),
  {
    noNullPrototype: true,
  },
);
const condition = fc.tuple(
  fc.constantFrom("a", "b"),
  fc.constantFrom("=", "!=", "<", "<=", ">", ">=", "contains", "is missing", "is not missing"),
  scalar,
);

/** What a person would make of a condition, with the note before them. */
function holds(data, [key, operator, wanted]) {
  const items = [data[key] ?? []].flat();
  const typeOf = (value) => (typeof value === "number" ? "number" : /^\d/.test(value) ? "date" : "text");
  const folded = (value) => (typeof value === "number" ? value : value.toLowerCase());
  const comparable = items.filter((item) => typeOf(item) === typeOf(wanted)).map(folded);
  const other = folded(wanted);
  const hasPart = !Array.isArray(data[key]) && items.some((item) => String(folded(item)).includes(other));
  return {
    "=": comparable.includes(other),
    "!=": !comparable.includes(other),
    "<": comparable.some((item) => item < other),
    "<=": comparable.some((item) => item <= other),
    ">": comparable.some((item) => item > other),
    ">=": comparable.some((item) => item >= other),
    contains: comparable.includes(other) || hasPart,
    "is missing": items.length === 0,
    "is not missing": items.length > 0,
  }[operator];
}

test("--where agrees with a naive reading of the files, in ls and in search", async () => {
  const all = fc.sample(properties, { numRuns: 60, seed: 5 }).map((data, at) => ({ file: `n${100 + at}.md`, data }));
  const styleOf = (at) => ({
    collectionStyle: at % 2 ? "block" : "any",
    defaultStringType: at % 3 ? "PLAIN" : "QUOTE_DOUBLE",
  });
  const textOf = (data, at) =>
    `---\n${stringify({ n: at, ...data }, styleOf(at))}---\nFruit.\n`.replaceAll("\n", at % 5 ? "\n" : "\r\n");
  const notes = await folder(Object.fromEntries(all.map(({ file, data }, at) => [file, textOf(data, at)]))).open();
  const agrees = async (conditions) => {
    const where = conditions.map(
      ([key, operator, value]) => `${key} ${operator} ${operator.endsWith("missing") ? "" : value}`,
    );
    const expected = all.filter(({ data }) => conditions.every((one) => holds(data, one))).map(({ file }) => file);
    expect(await listed(notes, { where })).toEqual(expected);
    expect(filesOf(await notes.search("fruit", { where, limit: 100 })).sort()).toEqual(expected);
  };
  await fc.assert(fc.asyncProperty(fc.array(condition, { minLength: 1, maxLength: 2 }), agrees), { numRuns: 400 });
});

const BOOKS = {
  "dune.md": '---\nrating: 9\nauthor: "[[Frank Herbert]]"\ngenres: [scifi, epic]\ndue: 2026-03-04\n---\n#read',
  "emma.md":
    '---\nrating: 10\nauthor: "[[people/Jane Austen|Jane]]"\ngenres: [Epic]\ndue: 2026-03-09T10:00\n---\n#Read #read/twice',
  "ulysses.md": "---\nrating: unread\nversion: 1.10\n---\nauthor:: [[Frank Herbert]]",
  "people/Jane Austen.md": "A writer.",
  "people/Frank Herbert.md": "A writer.",
  "templates/book.md": "---\nrating:\n---\n#template\n- [ ] Read it",
};

test.each([
  ["rating>9", ["emma.md"]],
  ["rating=9.0", ["dune.md"]],
  ["version=1.1", []],
  ["author=Jane Austen", ["emma.md"]],
  ["author=[[Frank Herbert]]", ["dune.md", "ulysses.md"]],
  ["due<today", ["dune.md"]],
  ["due=2026-03-09", ["emma.md"]],
  ["due>+3d", ["emma.md"]],
  ["tags contains read/twice", ["emma.md"]],
  ["file contains people/j", ["people/Jane Austen.md"]],
])("--where %s", async (where, expected) => {
  const notes = await folder(BOOKS).open({ now: () => new Date(2026, 2, 5) });
  expect(await listed(notes, { where: [where] })).toEqual(expected);
});

test("a comparison between unlike types matches nothing, and says so once", () => {
  const box = folder({ ...BOOKS, "more.md": "---\nrating: good\n---\n" });
  const warnings = ['In "rating>5", 5 is a number, so notes whose rating is text do not match.'];
  expect(box.json(["ls", "--where", "rating>5"])).toMatchObject({ total: 2, warnings });
  expect(box.json(["search", "--where", "rating>5"])).toMatchObject({ total: 2, warning: warnings[0] });
});

test.each([
  ["rating ~ 5", 8],
  ["rating>", 8],
  [">5", 1],
  ["rating>>5", 8],
  ["rating<>5", 7],
  ["rating=>5", 7],
  ["title not contains a", 7],
])("the filter %s is refused at column %i", async (where, column) => {
  await expect((await folder(BOOKS).open()).ls({ where: [where] })).rejects.toMatchObject({
    code: "usage",
    message: expect.stringContaining(`column ${column},`),
  });
});

test("ls sorts by type with the missing last, picks fields, counts and pages", async () => {
  const notes = await folder(BOOKS).open();
  expect(await notes.ls({ sort: "rating", fields: ["rating", "genres"], limit: 3 })).toMatchObject({
    total: 5,
    left_out: 1,
    next_offset: 3,
    notes: [
      { file: "dune.md", rating: 9, genres: ["scifi", "epic"] },
      { file: "emma.md", rating: 10 },
      { file: "ulysses.md", genres: null },
    ],
  });
  expect((await listed(notes, { sort: "-due" })).slice(0, 2)).toEqual(["emma.md", "dune.md"]);
  expect((await notes.ls({ countBy: "genres" })).counts).toEqual([
    { value: null, count: 3 },
    { value: "epic", count: 2 },
    { value: "scifi", count: 1 },
  ]);
  expect(await listed(notes, { linksTo: "Jane Austen" })).toEqual(["emma.md"]);
  expect((await notes.ls({ sort: "ratting" })).warnings).toEqual(['None of these notes has "ratting".']);
  expect((await notes.ls({ where: ["ratting>1"] })).warnings).toEqual(['No note has "ratting".']);
});

test("tags count notes whatever their case, and templates only on request", async () => {
  const notes = await folder(BOOKS).open();
  expect((await notes.tags()).tags).toEqual([
    { tag: "read", count: 2 },
    { tag: "read/twice", count: 1 },
  ]);
  expect((await notes.tags({ all: true })).total).toBe(3);
});

test("tasks are list items with a box, outside code and comments", async () => {
  const lines = [
    "- [ ] Open",
    "  * [x] Nested",
    "1. [/] Started",
    "> - [-] Dropped",
    "",
    "[ ] No item",
    "",
    "- [W]ritten",
  ];
  const notes = await folder({
    ...BOOKS,
    "plan.md": [...lines, "```", "- [ ] Code", "```", "%%", "- [ ] Comment", "%%"].join("\r\n"),
  }).open();
  expect((await notes.tasks({ all: true })).tasks).toEqual([
    { file: "plan.md", line: 1, text: "Open", done: false },
    { file: "plan.md", line: 2, text: "Nested", done: true },
    { file: "plan.md", line: 3, text: "Started", done: false },
    { file: "plan.md", line: 4, text: "Dropped", done: true },
  ]);
  expect((await notes.tasks()).total).toBe(2);
});

test("what lies beyond the reader's tier or lobes changes no answer", async () => {
  const box = await brain({
    "shareable/open/post.md": "---\ntags: [shared]\nrank: 1\n---\n# Post\n\nThe launch. [[plan]]\n\n- [ ] Publish",
  });
  const answers = async () => {
    const readers = [{ tier: "shareable" }, { tier: "internal", lobes: ["shareable/open"] }];
    const calls = [
      ["ls", { where: ["rank>0"] }],
      ["ls", { countBy: "tags" }],
      ["tags", {}],
      ["tasks", {}],
      ["links", { note: "post", depth: 3 }],
      ["context", { task: "the launch" }],
    ];
    const opened = await box.open();
    const all = [];
    for (const reader of readers) for (const call of calls) all.push(await opened.limitedTo(reader).invoke(...call));
    return all;
  };
  const before = await answers();
  const hidden = "---\ntags: [shared, hidden]\nrank: high\n---\nThe launch. [[post]]\n\n- [ ] Hide";
  box.write({ "internal/plan.md": hidden, "internal/archive/old.md": hidden, "vault/deal.md": hidden });
  expect(await answers()).toEqual(before);
});
