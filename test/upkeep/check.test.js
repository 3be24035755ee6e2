import { describe, expect, test } from "vitest";
import { project } from "../support/hooks.js";
import { brain } from "../support/sandbox.js";

/** Each has `pause`, to be cited, with `WAIT` in it, and another symbol with `OTHER`. `NOTE` is where a comment can go. */
const SOURCES = {
  "retry.ts":
    "export class Retry<T> {\n  pause(n: number): number {\n    NOTE\n    return Math.min(n * WAIT, limit(n, 'ms'));\n  }\n  other() { return OTHER; }\n}\n",
  "retry.jsx":
    "export const pause = (n) => {\n  NOTE\n  return <Wait for={Math.min(n * WAIT, limit(n, 'ms'))} />;\n};\nfunction other() { return OTHER; }\n",
  "retry.py":
    "class Retry:\n    @cached\n    def pause(self, n):\n        NOTE\n        return min(n * WAIT, limit(n, 'ms'))\n\ndef other():\n    return OTHER\n",
  "retry.go":
    'package retry\n\nfunc (r *Retry) pause(n int) int {\n\tNOTE\n\treturn min(n * WAIT, limit(n, "ms"))\n}\n\nfunc other() int { return OTHER }\n',
  "retry.rs":
    'impl<T> Retry<T> {\n    pub fn pause(&self, n: u32) -> u32 {\n        NOTE\n        min(n * WAIT, limit(n, "ms"))\n    }\n}\nfn other() -> u32 { OTHER }\n',
  "Retry.java":
    'class Retry {\n  int pause(int n) {\n    NOTE\n    return min(n * WAIT, limit(n, "ms"));\n  }\n  int other() { return OTHER; }\n}\n',
};
const filled = (source, note = "") => source.replace("NOTE", note).replace("WAIT", "2").replace("OTHER", "1");

/** A project, and a brain beside it with one note that was verified against these `files`. */
async function verified(sources, files) {
  const box = await brain({ "internal/note.md": `---\nfiles: ${JSON.stringify(files)}\n---\n# Pauses\n` });
  const code = project(box, "shop", "https://git.example/acme/shop", sources);
  const notes = await box.open({ cwd: code.root });
  await notes.verify("note");
  const findings = async (options) =>
    (await notes.check(options)).findings.map(({ severity, message }) => `${severity}: ${message}`);
  return { box, code, notes, findings };
}

describe.each(Object.entries(SOURCES))("%s", (file, source) => {
  test("comments, layout and another symbol are nothing, a change warns, and a removal is an error", async () => {
    const { code, findings } = await verified({ [file]: filled(source) }, [`${file}#pause`]);
    const reformatted = filled(source.replace("OTHER", "7"), file.endsWith(".py") ? "# Why." : "// Why.")
      .replace("n * 2, ", "n*2,\n            ")
      .replaceAll("'", '"')
      .replaceAll("\n", "\r\n");
    code.write({ [file]: reformatted });
    expect(await findings()).toEqual([]);
    code.write({ [file]: filled(source.replace("WAIT", "3")) });
    expect(await findings()).toEqual([`warning: pause in ${file} has changed since the note was verified.`]);
    code.write({
      [file]: filled(source)
        .replace("pause", "unrelated")
        .replace(/min\(.*\)\)/, "min(0)"),
    });
    expect(await findings()).toEqual([`error: ${file} does not define pause.`]);
    code.remove(file);
    expect(await findings()).toEqual([`error: ${file} is gone.`]);
  });

  test("a rename of the file and then of the symbol is followed, and verify writes it down", async () => {
    const { box, code, notes } = await verified({ [file]: filled(source) }, [`${file}#pause`]);
    code.git("mv", file, `new-${file}`);
    code.commit().write({ [`new-${file}`]: filled(source).replace("pause", "delay") });
    expect(await notes.check()).toMatchObject({ findings: [], renamed: [{ to: `new-${file}#delay` }] });
    await notes.verify("note");
    expect(box.read("internal/note.md")).toContain(`new-${file}#delay`);
  });
});

test("a symbol that has moved to another file is followed", async () => {
  const source = filled(SOURCES["retry.jsx"]);
  const [moved, rest] = source.split(/(?=function other)/);
  const { code, notes } = await verified({ "retry.jsx": source }, ["retry.jsx#pause"]);
  code.write({ "retry.jsx": `import { pause } from "./pause";\n${rest}`, "pause.jsx": moved }).commit();
  expect(await notes.check()).toMatchObject({ findings: [], renamed: [{ to: "pause.jsx#pause" }] });
});

test("a symbol is followed through a move that comes after a rewrite", async () => {
  const rewritten = "def pause(job):\n    for attempt in job.attempts:\n        yield attempt.delay\n";
  const { code, findings } = await verified({ "a.py": "def pause():\n    pass\n" }, ["a.py#pause"]);
  code.write({ "a.py": `${rewritten}x = 1\n` }).commit();
  code.write({ "a.py": "x = 1\n", "b.py": rewritten }).commit();
  code.write({ "b.py": rewritten.replace("pause", "delays") });
  expect(await findings()).toEqual(["warning: delays in b.py has changed since the note was verified."]);
});

test.each([
  ["a.ts#E.A", "enum E { A = 1 }"],
  ["a.ts#b", 'export { a as b } from "./x";'],
  ["a.py#A.t", "class A:\n    def __init__(self):\n        self.t = 1\n"],
  ["A.java#A.m(int, int)", "class A { void m(int a, int b) {} }"],
  ["a.rs#RE", "lazy_static! { static ref RE: u8 = 1; }"],
])("%s is no error", async (entry, source) => {
  const { findings } = await verified({ [entry.split("#")[0]]: source }, [entry]);
  expect(await findings()).toEqual([]);
});

test.each([
  ["another constant with its value", "export const run = 3;", "export const columns = 3;"],
  ["a method of its name", "function run() {}\nclass B { run() {} }", "class B { run() {} }"],
  ["a call of it", "function run() {}\nrun();", "run();"],
])("%s does not stand in for a symbol that is gone", async (_, before, after) => {
  const { code, notes, findings } = await verified({ "a.ts": before }, ["a.ts#run"]);
  code.write({ "a.ts": after }).commit();
  expect(await findings()).toEqual(["error: a.ts does not define run."]);
  await expect(notes.verify("note", { files: ["a.ts#nothing"] })).rejects.toThrow("does not define nothing");
});

test("a note whose commit a squash merge has dropped is compared with the base", async () => {
  const { box, code, findings } = await verified({ "a.py": "x = 1\n" }, ["a.py#x"]);
  box.edit("internal/note.md", (text) => text.replace(/verified: .*/, `verified: ${"a".repeat(40)}`));
  code.write({ "a.py": "x = 2\n" });
  expect(await findings({ base: "HEAD" })).toEqual(["warning: x in a.py has changed since the note was verified."]);
});

test("in another language the whole file is compared, and check says so", async () => {
  const { code, notes, findings } = await verified({ "retry.rb": "def pause\nend\n" }, ["retry.rb#pause"]);
  expect((await notes.check()).warnings.join()).toContain("stands for its whole file");
  code.edit("retry.rb", (text) => `${text}def other\nend\n`);
  expect(await findings()).toEqual([expect.stringMatching(/^warning: retry.rb .* The whole file was compared/)]);
});

test("--base keeps what the branch caused, and the github format annotates it", async () => {
  const sources = { "a.py": "x = 1\n", "b,c.py": "\ndef f():\n    return 1\n", "d.py": "y = 1\n" };
  const { box, code, findings } = await verified(sources, ["a.py", "b,c.py#f", "d.py"]);
  code.remove("a.py");
  code.commit().git("checkout", "-b", "topic");
  code.edit("b,c.py", (text) => text.replace("1", "2")).commit();
  expect(await findings()).toHaveLength(2);
  const run = (...args) => code.run(["check", "--brain", box.root, ...args]);
  expect(run().status).toBe(1);
  expect(run("--base", "main", "--format", "github")).toMatchObject({
    status: 0,
    stdout:
      "::warning file=b%2Cc.py,line=2,title=Note internal/note.md::internal/note.md: f in b,c.py has changed since the note was verified.\n",
  });
  expect(run("--base", "nowhere").stderr).toContain('there is no revision "nowhere"');
});

test("notes about another project, and patterns that wait for files, are no error", async () => {
  const { box, notes } = await verified({ "src/a.js": "1" }, ["src/a.js"]);
  box.write({
    "internal/other.md": `---\nfiles: [lib/b.js]\nverified: ${"a".repeat(40)}\n---\n`,
    "internal/loose.md": "---\nfiles: [lib/b.js, 'migrations/**']\n---\n",
    "internal/typo.md": "---\nfiles: [src/aa.js]\n---\n",
  });
  const { findings, warnings } = await notes.check();
  expect(findings).toMatchObject([{ file: "internal/typo.md", severity: "error" }]);
  expect(warnings.join()).toMatch(/loose\.md.*other\.md/);
});

test("a document that has changed since it was imported is stale", async () => {
  const { code, notes, findings } = await verified({ "a.js": "1", "guide.txt": "Deploy on Fridays." }, ["a.js"]);
  await notes.invoke("import", { what: ["guide.txt"] });
  expect(await findings()).toEqual([]);
  code.write({ "guide.txt": "Never deploy on Fridays." });
  expect(await findings()).toEqual(["warning: guide.txt has changed since it was imported. Import it again."]);
  expect((await notes.tend("stale")).items).toMatchObject([
    { evidence: "guide.txt has changed since it was imported" },
  ]);
});
