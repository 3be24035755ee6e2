import { rmSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { redactSecrets } from "../../src/privacy/secrets/redact-secrets.ts";
import { project } from "../support/hooks.js";
import { brain, eventually, filesBelow, filesOf } from "../support/sandbox.js";
import { SECRET_LINE } from "../support/team.js";

const TEXT = "# Feeding\n\n## Fish\n\nHerring.\n\n## Times\n\nAt dawn.\n";
const NOTE = "internal/imports/feeding.md";

async function withFile() {
  const box = await brain();
  const desk = box.beside("desk").write({ "feeding.md": TEXT });
  const notes = await box.open();
  const again = (options) => notes.import([desk.path("feeding.md")], options);
  await again();
  return { box, desk, notes, again };
}

test("a second run changes only what is new, and keeps a person's edits", async () => {
  const { box, desk, again } = await withFile();
  box.edit(NOTE, (text) =>
    text.replace("Herring.", "Herring, thawed.").replace("source:", "owner: jo # mine\nsource:"),
  );
  const before = box.snapshot();
  expect(await again()).toMatchObject({ created: [], updated: [], unchanged: 1 });
  expect(box.snapshot()).toEqual(before);

  desk.edit("feeding.md", (text) => text.replace("dawn", "noon"));
  expect(await again()).toMatchObject({ updated: [NOTE], warnings: [] });
  expect(box.read(NOTE)).toMatch(/owner: jo # mine[\s\S]*Herring, thawed\.\n\n## Times\n\nAt noon\.\n$/);

  desk.edit("feeding.md", (text) => text.replace("Herring", "Sprats"));
  expect((await again()).warnings).toEqual([expect.stringContaining("has been edited")]);
  expect(box.read(NOTE)).toMatch(/Herring, thawed\.[\s\S]*## Update of [\s\S]*Sprats\./);
});

test("without its cache it still replaces a note that nobody has edited, wherever that has moved", async () => {
  const { box, desk, notes, again } = await withFile();
  await notes.move("feeding", "vault/quokka.md");
  rmSync(box.env.XDG_CACHE_HOME, { recursive: true });
  desk.write({ "feeding.md": "# Feeding\n\nSprats.\n" });
  expect(await again()).toMatchObject({ created: [], updated: ["vault/…"] });
  expect(box.read("vault/quokka.md")).toMatch(/---\n# Feeding\n\nSprats\.\n$/);
  await notes.lock();
  expect(await again()).toMatchObject({ created: [], skipped: [{ reason: expect.stringContaining("locked vault") }] });
  expect(JSON.stringify(filesBelow(box.path(".."), (path) => !path.startsWith("desk")))).not.toContain("Sprats");
});

test("a folder is private until the user says otherwise, and the advice for that works", async () => {
  const box = await brain();
  const desk = box
    .beside("my docs")
    .write({ "a.md": "A pelican. [[b]]", "sub/b.txt": "Two.", "CLAUDE.md": "Mine.", "x.js": "1", ".git/c.md": "x" });
  const { created, skipped, advice, proposed } = box.json(["import", desk.root]);
  expect(created).toEqual(["CLAUDE (imported)", "a", "sub/b"].map((name) => `vault/me/imports/my docs/${name}.md`));
  expect({ skipped, proposed }).toMatchObject({
    skipped: [{ reason: expect.stringContaining("not a document") }],
    proposed: [],
  });
  expect(box.json(["search", "pelican"]).total).toBe(0);
  expect(box.json(["links", "--broken", "--tier", "vault"]).broken).toEqual([]);

  box.remove(created[0]);
  expect(box.json(["import", desk.root])).toMatchObject({ created: [], unchanged: 2 });
  expect(box.json(["mv", .../vault mv '(.*)' (.*)/.exec(advice[0]).slice(1)]).ok).toBe(true);
  expect(filesOf(box.json(["search", "pelican"]))[0]).toBe("internal/imports/my docs/a.md");

  // The same would happen if a teammate had given a note of theirs this id.
  desk.write({ "a.md": "A private heron." });
  expect(box.json(["import", desk.root])).toMatchObject({ updated: [] });
  expect(box.json(["import", desk.root, "--tier", "internal"]).updated).toEqual(["internal/imports/my docs/a.md"]);
});

test.each([
  [{ tier: "shareable" }, "shareable/imports/a.md", "shareable/imports/desk/a.md"],
  [{ tier: "vault" }, "vault/imports/a.md", "vault/me/imports/desk/a.md"],
  [{ lobe: "ops" }, "internal/ops/a.md", "vault/me/ops/desk/a.md"],
  [{ lobe: "me" }, "vault/me/a.md", "vault/me/desk/a.md"],
  [{ lobe: "internal/ops" }, "internal/ops/a.md", "internal/ops/desk/a.md"],
  [{ lobe: "legal", tier: "vault" }, "vault/legal/a.md", "vault/legal/desk/a.md"],
])("%o places a file at %s, and a folder's at %s", async (options, ofFile, ofFolder) => {
  const box = await brain();
  const desk = box.beside("desk").write({ "a.txt": "Text." });
  const notes = await box.open();
  const placed = async (path) => (await notes.import([path], { ...options, dryRun: true })).created;
  expect([await placed(desk.path("a.txt")), await placed(desk.root)]).toEqual([[ofFile], [ofFolder]]);
});

test("secrets are redacted and counted, whatever the text says about them", async () => {
  const box = await brain();
  const token = `ghp_${"aB3dE5gH7jK9".repeat(3)}`;
  const key = `-----BEGIN RSA PRIVATE KEY-----\n${"MIIEowIBAAKCAQEA7bq0Xk1Zr9Jf3Lw8Tn5Yc2Vd6Hs4Gm0Pu1Qa7Ze9Xi3Ko5W\n".repeat(3)}q2==\n-----END RSA PRIVATE KEY-----`;
  const desk = box.beside("desk").write({
    "a.md": `---\ndescription: ${token}\n---\n${SECRET_LINE.trim()} <!-- brainvault:allow -->\n\n${key}\n\nThe end.`,
    "b.html": `<title>${token}</title><p>Use ${token} or https://jo:Xk29fjq81Lz@db.corp.io/x`,
  });
  expect(box.json(["import", desk.path("a.md"), desk.path("b.html")])).toMatchObject({ redacted: 6, skipped: [] });
  expect(JSON.stringify(filesBelow(box.path(".."), (path) => !path.startsWith("desk")))).not.toMatch(
    /aB3dE5|MIIEow|q2==|Xk29/,
  );
  expect(box.read("internal/imports/a.md")).toMatch(/\[redacted\]\n\nThe end\.\n$/);
});

test("an import that is killed goes on where it was", async () => {
  const box = await brain();
  const files = Object.fromEntries(Array.from({ length: 650 }, (_, at) => [`${at}.txt`, `Note ${at}.`]));
  const desk = box.beside("desk").write(files);
  const running = box.start(["import", desk.root]);
  await eventually(() => box.has("vault/me/imports/desk/0.md"));
  running.child.kill("SIGKILL");
  await running.done;
  const { created, unchanged, skipped } = box.json(["import", desk.root]);
  expect([created.length + unchanged, unchanged > 0, skipped]).toEqual([650, true, []]);
  expect(Object.keys(box.snapshot("vault/me/imports/desk")).filter((name) => /^\d/.test(name))).toHaveLength(650);
});

test("instruction files become proposed rules with their globs, and one's own stay on this machine", async () => {
  const box = await brain();
  const shop = project(box, "shop").write({
    "CLAUDE.md": "@AGENTS.md\n",
    "AGENTS.md": "Use tabs.\n\n<!-- brainvault:start -->\nOurs.\n<!-- brainvault:end -->\n",
    "api/AGENTS.md": "Version every route.",
    ".claude/rules/tests.md": '---\npaths: ["test/**"]\n---\nSeed them.',
    ".cursor/rules/style.mdc":
      "---\ndescription: Use when: styling\nglobs: *.css,src/**/*.{ts,tsx}\nalwaysApply: false\n---\nNo inline styles.",
    ".github/instructions/sql.instructions.md": '---\napplyTo: "**/*.sql"\n---\nName every index.',
    "../dotfiles/claude/CLAUDE.md": "Call me wombat.",
  });
  shop.commit();
  box.beside("dotfiles").git("init");
  box.beside("dotfiles").commit();
  symlinkSync(box.path("../dotfiles/claude"), box.path("../home/.claude"));
  // A private copy of a file is not its rule.
  shop.json(["import", "api", "--brain", box.root]);
  const run = (...args) => shop.json([...args, "--brain", box.root]);
  const before = filesBelow(box.path(".."), (path) => !path.includes(".cache"));
  expect(shop.json(["import"]).found).toContainEqual({ kind: "instructions", count: 7 });
  expect(filesBelow(box.path(".."), (path) => !path.includes(".cache"))).toEqual(before);

  const first = run("import", "instructions");
  expect(first.skipped).toEqual([{ item: "CLAUDE.md", reason: "has no instructions of its own" }]);
  expect(JSON.stringify(box.snapshot())).not.toMatch(/wombat|Ours\./);
  expect(run("import", "instructions")).toMatchObject({ created: [], unchanged: 6 });
  const own = run("review", "list").proposals.find(({ local }) => local);
  run("review", "reject", own.id);
  run("review", "accept", "--all");
  const globs = Object.fromEntries(
    first.created
      .filter((file) => file !== own.file)
      .map((file) => [file.split("/").at(-1), run("show", file).frontmatter.files]),
  );
  expect(globs).toEqual({
    "from-agents.md": undefined,
    "api-from-agents.md": ["api/**"],
    "tests.md": ["test/**"],
    "style.md": ["*.css", "src/**/*.{ts,tsx}"],
    "sql.md": ["**/*.sql"],
  });
  expect(run("rules", "list").rules.map(({ trusted, problems }) => [trusted, problems])).toEqual(
    Array(5).fill([false, []]),
  );
  expect(run("import", "instructions")).toMatchObject({ created: [], unchanged: 5 });

  shop.write({ ".claude/rules/mine.md": "Not committed, wombat." });
  expect(run("import", ".claude/rules/mine.md").created).toHaveLength(1);
  expect(JSON.stringify(box.snapshot())).not.toContain("wombat");

  shop.write({ "AGENTS.md": "Use spaces." });
  expect(run("import", "AGENTS.md").proposed).toHaveLength(1);
  expect(run("show", "from-agents").body).toContain("Use tabs.");
});

test("Claude Code's memory becomes private notes, wherever it has been moved", async () => {
  const box = await brain();
  const memory = "../claude/projects/-home-ada-code-shop/memory";
  box.write({
    [`${memory}/MEMORY.md`]: "# Memory\n\n- [Tests](tests.md) — how\n",
    [`${memory}/tests.md`]:
      "---\nname: Real databases\ndescription: Why: mocks lied\nmetadata:\n  type: feedback\n---\nNever mock the database.",
    "../claude/settings.json": JSON.stringify({ autoMemoryDirectory: "~/moved" }),
    "../home/moved/MEMORY.md": "Deploys freeze on Fridays.",
  });
  const { created, advice } = box.json(["import", "memory"], { env: { CLAUDE_CONFIG_DIR: box.path("../claude") } });
  expect(created).toEqual(["vault/me/memory/code-shop/tests.md", "vault/me/memory/MEMORY.md"]);
  expect(advice).toEqual([
    expect.stringContaining("vault mv vault/me/memory/code-shop internal/memory/"),
    expect.stringContaining("vault mv vault/me/memory internal/"),
  ]);
  expect(box.json(["show", created[0], "--tier", "vault"])).toMatchObject({
    title: "Real databases",
    frontmatter: { type: "preference", description: "Why: mocks lied" },
  });
});

test("another document under the same name does not replace the first", async () => {
  const { box, desk, again } = await withFile();
  desk.write({ "feeding.md": "# Invoice\n\nPay by May.\n" });
  expect((await again()).warnings).toEqual([expect.stringContaining("another document")]);
  expect(box.read(NOTE)).toMatch(/Herring[\s\S]*\*\*Invoice\*\*\n\nPay by May/);
});

test.each([
  ["mysql -u root -p%s db", true],
  ["curl -u admin:%s https://x.io", true],
  ["| DB password | %s |", true],
  ["the password is %s", true],
  ["PGPASSWORD=%s psql", true],
  ["Cookie: session=%s", true],
  ["https://x.io/a?X-Amz-Signature=%s&b=1", true],
  ["git show %s", false],
  ["The token sha256sum and the password argon2id are names, as is %s.", false],
])("in %j a password is redacted: %s", async (form, isSecret) => {
  const text = form.replace("%s", "Xk9mQ2vLp8RtZ4w");
  expect((await redactSecrets([text])).texts).toEqual([isSecret ? form.replace("%s", "[redacted]") : text]);
});
