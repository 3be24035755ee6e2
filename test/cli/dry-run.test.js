import { appendFileSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { installAgents, ownKey } from "../../src/index.ts";
import { readHelp } from "../released/interface/help.js";
import { claude } from "../support/conversations.js";
import { withAgent } from "../support/fake-agent.js";
import { brain, folder, scratch } from "../support/sandbox.js";
import { hasProgram, identityOf, KILL_AT, machine, published, SECRET_LINE } from "../support/team.js";

/** Every file and folder of a machine, git's included. A folder's time shows a file that came and went. */
function everything(box) {
  const top = box.path("..");
  const stateOf = (path) => {
    const stats = lstatSync(join(top, path));
    return [stats.mode, stats.isFile() ? readFileSync(join(top, path), "latin1") : stats.mtimeMs];
  };
  return Object.fromEntries(readdirSync(top, { recursive: true }).map((path) => [path, stateOf(path)]));
}

/** A brain in which every command has work to do, on a machine that has yet to make its records. */
async function busyBrain() {
  const { box } = await published({
    "internal/a.md": "# A\n",
    "internal/b.md": "# B\n",
    "internal/old.md": "---\narchived: true\n---\n# Old\n",
    "shareable/faq.md": "# FAQ\n",
    "vault/lease.md": "# Lease\n",
  });
  const notes = await box.open();
  const [colleague, newcomer] = await Promise.all(
    [machine(), machine()].map(async ({ host }) => (await ownKey({ ...host, create: true })).recipient),
  );
  await notes.addKey(colleague);
  const { id } = await notes.propose("internal/idea.md", "# Idea\n");
  box.write({ "../desk/chat.jsonl": claude, "../desk/a.txt": "Text.", "../desk/AGENTS.md": "Use tabs." });
  await notes.import(["../desk/chat.jsonl"]);
  await installAgents({ ...box.host, agent: ["claude"] });
  box.write({
    "internal/leak.md": SECRET_LINE,
    "internal/a (conflict 0123abcd).md": "# Theirs\n",
    "internal/why?.md": "",
    "vault/new.md": "# New\n",
  });
  // Sync tries out on the disk whether a deleted file's name can be written.
  box.commit("odd name", "--no-verify", "--", "internal/why?.md");
  box.git("reset", "--quiet");
  box.git("prune");
  box.remove("internal/why?.md");
  appendFileSync(box.path(".brainvault/recipients.txt"), `${newcomer}\n`);
  box.edit("brainvault.yml", (text) => `${text}scan:\n  private_words: [wombat]\n`);
  const config = join(box.env.XDG_CONFIG_HOME, "brainvault");
  for (const record of ["public-keys.json", "registry.lock"]) rmSync(join(config, record), { recursive: true });
  box.remove(".git/brainvault/write.lock");
  return { box, id, colleague, newcomer };
}

/** For each command, the arguments of its runs. */
function samples({ id, colleague, newcomer }) {
  return {
    agents: [["install", "--agent", "codex", "--hooks", "--mcp"], ["uninstall"], ["status"]],
    append: [["b", "More."]],
    archive: [["b"]],
    create: [["second", "--path", ".."]],
    deprecate: [["b", "--replaced-by", "faq"]],
    dream: [["--fix", "--tier", "vault"]],
    export: [["../site"]],
    feedback: [
      ["used", "b"],
      ["wrong", "vault/lease.md"],
      ["gap", "Why?"],
    ],
    import: [["../desk/chat.jsonl", "../desk", "../desk/AGENTS.md", "--keep"]],
    init: [["../third"], ["."]],
    "install-skills": [["--agent", "gemini"]],
    journal: [["Went well."]],
    keys: [["init"], ["show"], ["list"], ["add", newcomer], ["remove", colleague], ["trust"]],
    lobe: [["billing"]],
    lock: [[]],
    merge: [["b", "internal/a.md"]],
    mv: [["internal/b.md", "vault/"]],
    neuron: [["plan"]],
    propose: [["internal/other.md"]],
    pull: [[]],
    push: [[]],
    relate: [["b", "faq"]],
    remember: [["Deploys freeze on Fridays."]],
    replace: [["b", "--old", "B", "--new", "C"]],
    resolve: [["internal/a.md", "--keep", "copy"]],
    restore: [["old"]],
    review: [["list"], ["show", id], ["accept", id], ["reject", id]],
    rules: [["list"], ["show"], ["test", "ls"], ["trust", "--all", "--always"], ["add", "wide-rm"]],
    seal: [[]],
    set: [["b", "status=done"]],
    sync: [["--repair"]],
    tend: [
      ...["duplicates", "stale", "connect", "challenge", "gaps", "conflicts", "unused"].map((list) => [
        list,
        "--done",
        "b",
      ]),
      ["sources", "--done", "How are pelicans fed?"],
      ["--run", "claude"],
      ["--run", "claude", "--every", "1d"],
    ],
    "uninstall-skills": [[]],
    unlock: [[]],
    verify: [["b"]],
  };
}

test("no command writes anything under --dry-run", { timeout: 300_000 }, async () => {
  const { box, ...names } = await busyBrain();
  withAgent(box, "() => []");
  const runs = samples(names);
  const { commands } = await readHelp({ start: (_, args) => box.start(args) });
  const withFlag = Object.keys(commands).filter((name) => "--dry-run" in commands[name].flags);
  expect(Object.keys(runs)).toEqual(withFlag);

  const env = { TMPDIR: scratch() };
  const before = everything(box);
  for (const name of withFlag) {
    const usage = box.run([name, "--help"]).stdout.split("\n")[0];
    const subcommands = /[<[](\w+(?:\|\w+)+)[>\]]/.exec(usage)?.[1].split("|") ?? [];
    expect(runs[name].map(([first]) => first)).toEqual(expect.arrayContaining(subcommands));
    const started = runs[name].map((args) =>
      box.start([name, ...args, "--dry-run", "--json"], { env, input: "# Text" }),
    );
    for (const { done } of started) expect((await done).stdout, name).toMatch(/^\{"ok":true/);
    expect(everything(box), name).toEqual(before);
  }
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test("the library's dry run is one too, and still finds the secret, while a call beside it writes", async () => {
  const { box } = await busyBrain();
  const notes = await box.open();
  const before = everything(box);
  const { brains } = await notes.sync({ dryRun: true });
  await notes.feedback("used", "b", { dryRun: true });
  expect(brains[0].held.map(({ file }) => file)).toContain("internal/leak.md");
  expect(everything(box)).toEqual(before);

  const [, { file }] = await Promise.all([notes.sync({ dryRun: true }), notes.journal("For real.")]);
  expect(box.read(file)).toContain("For real.");
});

test("keys init makes no key", () => {
  const box = folder();
  const before = everything(box);
  expect(box.run(["keys", "init", "--dry-run"]).stdout).toBe(`Would make a key in ${identityOf(box)}\n`);
  expect(everything(box)).toEqual(before);
});

test("a change that a kill left half done stays so", async () => {
  const box = await brain({ "internal/a.md": "", "internal/b.md": "[[a]]\n" });
  const hasJournal = () => box.has(".git/brainvault/unfinished-plan.json");
  for (let step = 1; step < 20 && !hasJournal(); step++)
    await box.start(["mv", "a", "c"], { nodeArgs: KILL_AT, env: { KILL_AT: String(step) } }).done;
  expect(hasJournal()).toBe(true);
  const before = everything(box);
  expect(box.json(["sync", "--dry-run"]).ok).toBe(true);
  expect(everything(box)).toEqual(before);
});

test.runIf(hasProgram("git-lfs"))("sync puts nothing into LFS's store, and LFS installs no hook", async () => {
  const box = await brain();
  box.git("lfs", "install", "--local", "--skip-repo");
  box.git("lfs", "track", "*.bin");
  box.write({ "internal/a.bin": "one" }).commit("file", "--no-verify");
  box.write({ "internal/a.bin": "two", "internal/b.bin": "new" });
  rmSync(box.path(".git/hooks"), { recursive: true });
  mkdirSync(box.path(".git/hooks"));
  const before = everything(box);
  expect(box.json(["sync", "--dry-run"]).brains[0].files_committed).toBe(2);
  expect(everything(box)).toEqual(before);
});
