import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { connect } from "node:net";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { VAULT } from "../../../scripts/scratch.js";
import { OPERATIONS } from "../../../src/operations/index.ts";
import { project } from "../../support/hooks.js";
import { brain, eventually, filesOf, folder, scratch } from "../../support/sandbox.js";
import { ask, startWatcher, untilAnswering } from "../../support/watcher.js";

const NOTES = {
  "shareable/open.md": "# Open\n\nThe pelican deploys kubernetes clusters. %% hush %% [[plan]]",
  "internal/shop/plan.md": "---\npinned: true\n---\n# Plan\n\nA pelican rotates terraform credentials. [[open]]",
  "internal/till/map-of-tills.md": "# Tills\n\nNothing.",
  "vault/quokka.md": "# Quokka\n\nA private pelican.",
};

const socketFolder = (box) => join(box.env.XDG_CACHE_HOME, "brainvault", "watchers");
const found = ({ stdout }) => filesOf(JSON.parse(stdout));

test("a watcher gives each caller the answer that it would have worked out itself", async () => {
  const box = await brain(NOTES);
  const [shop, till] = [project(box, "shop"), project(box, "till")];
  const questions = [
    ["search", "pelican", "--explain"],
    ["search", "pelican hush", "--tier", "shareable"],
    ["search", "--since", "1d", "--limit", "1"],
    // A long request takes another way to the socket.
    ["search", "pelican", "--without", "x".repeat(5000)],
    ["show", "plan"],
    ["links", "open"],
    ["ls", "--count-by", "pinned"],
    ["tags"],
    ["tasks"],
    ["context", "pelican"],
    ["recent"],
    ["wake-up"],
    ["wake-up", "--tier", "shareable"],
  ];
  const askAll = () =>
    [shop, till].flatMap((from) => questions.map((args) => ask(from, [...args, "--brain", box.root])));
  const alone = askAll();
  await startWatcher(box);
  expect(askAll()).toEqual(alone.map((answer) => ({ ...answer, watcher: "answered" })));
  expect(alone.map(({ stdout }) => JSON.parse(stdout).project_lobe).filter(Boolean)).toEqual([
    "internal/shop",
    "internal/till",
  ]);
  const served = Object.values(OPERATIONS).filter(({ asksWatcher }) => asksWatcher);
  expect(new Set(served.map(({ command }) => command))).toEqual(new Set(questions.map(([command]) => command)));
  expect(ask(box, ["show", "missing"])).toMatchObject({ watcher: "did not answer", status: 3 });
});

test("it answers the hooks too, and each conversation still gets a note once", async () => {
  const box = await brain(NOTES);
  const prompt = "how do we rotate the terraform credentials of the pelican kubernetes clusters?";
  const run = (event, session_id) => ask(box, ["hook", event], { input: JSON.stringify({ session_id, prompt }) });
  const events = ["prompt", "session-start", "subagent-start"];
  const alone = events.map((event) => run(event, `alone ${event}`));
  await startWatcher(box);
  expect(events.map((event) => run(event, event))).toEqual(alone.map((one) => ({ ...one, watcher: "answered" })));
  for (const { stdout } of alone) expect(stdout).toContain("pelican");
  expect(run("prompt", "prompt").stdout).toBe("");
});

test("nothing of the vault tier passes the socket, which writes nothing and is for its user alone", async () => {
  const box = await brain(NOTES);
  await startWatcher(box, ["watch", "--tier", "vault"]);
  expect(ask(box, ["search", "quokka", "--tier", "vault"])).toMatchObject({ watcher: "not asked", status: 0 });

  const socket = readdirSync(socketFolder(box)).find((name) => !name.includes("."));
  const send = async (line) => {
    const connection = connect(join(socketFolder(box), socket));
    await once(connection, "connect");
    connection.write(`${line}\n`);
    return text(connection);
  };
  const request = (question, input) => send(JSON.stringify({ question, input, cwd: box.root }));
  expect(await request("search", { query: "pelican" })).toContain("open.md");
  for (const tier of ["vault", "VAULT", ["vault"], undefined]) {
    expect(await request("search", { query: "pelican", tier })).not.toContain("uokka");
    expect(await request("show", { note: "vault/quokka.md", tier })).toBe("");
  }
  const before = box.snapshot();
  for (const question of ["remember", "constructor"]) expect(await request(question, { text: "A fact." })).toBe("");
  expect(await send("not JSON")).toBe("");
  expect(box.snapshot()).toEqual(before);

  expect(statSync(socketFolder(box)).mode & 0o777).toBe(0o700);
  chmodSync(socketFolder(box), 0o755);
  expect(ask(box, ["search", "pelican"]).watcher).toBe("not asked");
});

test("a watcher of another installation, config folder or time zone is not asked", async () => {
  const box = folder({ "a.md": "pelican" });
  await startWatcher(box);
  for (const env of [{ BRAINVAULT_HOME: box.path("../other") }, { TZ: "Asia/Tokyo" }])
    expect(ask(box, ["search", "pelican"], { env }).watcher).toBe("not asked");

  const other = scratch();
  cpSync(dirname(VAULT), join(other, "dist"), { recursive: true });
  for (const name of ["node_modules", "vault-skeleton"]) symlinkSync(join(VAULT, "../..", name), join(other, name));
  const { stdout, stderr } = spawnSync(process.execPath, [join(other, "dist/vault.cjs"), "search", "pelican"], {
    cwd: box.root,
    env: { ...box.env, BRAINVAULT_DEBUG: "1" },
    encoding: "utf8",
  });
  expect([stdout, stderr]).toEqual([expect.stringContaining("a.md"), ""]);
});

test("an edit whose event was lost in a flood is found", async () => {
  const box = folder({ "busy/1.txt": "", "busy/2.txt": "", "quiet/a.md": "before" });
  const watcher = await startWatcher(box);
  watcher.child.kill("SIGSTOP");
  const queueLength = Number(readFileSync("/proc/sys/fs/inotify/max_queued_events", "utf8"));
  // The kernel joins like events that follow each other, so two files take turns.
  for (let i = 0; i < queueLength + 10; i++) utimesSync(box.path(`busy/${1 + (i % 2)}.txt`), i, i);
  box.write({ "quiet/a.md": "pelican" });
  watcher.child.kill("SIGCONT");
  await untilAnswering(box);
  expect(found(ask(box, ["search", "pelican"]))).toEqual(["quiet/a.md"]);
});

test("serve and autosync answer too, one takes over from another, and it outlives the cache", async () => {
  const box = await brain({ "internal/a.md": "pelican" });
  const server = await startWatcher(box, ["serve", "--port", "0"]);
  const autosync = box.start(["autosync", "run"]);
  await eventually(() => autosync.stdout);
  server.child.kill("SIGINT");
  expect(await server.done).toMatchObject({ status: 0, stderr: "" });
  await untilAnswering(box);

  rmSync(box.env.XDG_CACHE_HOME, { recursive: true, maxRetries: 10 });
  box.write({ "internal/b.md": "pelican" });
  await untilAnswering(box);
  expect(found(ask(box, ["search", "pelican"])).sort()).toEqual(["internal/a.md", "internal/b.md"]);
  autosync.child.kill("SIGINT");
  await autosync.done;
  expect(readdirSync(socketFolder(box))).toEqual([]);
});

test("where the cache's path is too long for a socket, it says so once and goes on watching", async () => {
  const box = folder({ "a.md": "pelican" });
  const env = { XDG_CACHE_HOME: box.path(`../${"long".repeat(25)}`) };
  const watcher = box.start(["watch"], { env });
  await eventually(() => watcher.stderr);
  expect(watcher.stderr).toMatch(/^warning: other commands will check the files themselves: .* too long .*\n$/);
  box.write({ "b.md": "pelican" });
  await eventually(() => watcher.stdout.includes("2 notes"));
});

test("a watcher that was started through a link answers for its own folder after the link is pointed elsewhere", async () => {
  const box = folder({ "first.md": "pelican" });
  const other = folder({ "second.md": "pelican" });
  const link = box.path("../current");
  symlinkSync(box.root, link);
  await startWatcher(box, ["watch", "--brain", link]);
  rmSync(link);
  symlinkSync(other.root, link);
  expect(found(ask(box, ["search", "pelican"]))).toEqual(["first.md"]);
  expect(found(ask(box, ["search", "pelican", "--brain", link]))).toEqual(["second.md"]);
});

test("feedback that is rewritten to the same length counts at once", async () => {
  const box = await brain({ "internal/a.md": "pelican", "internal/b.md": "pelican" });
  const search = () => ask(box, ["search", "pelican", "--explain"]);
  box.run(["feedback", "wrong", "a"]);
  const watcher = await startWatcher(box);
  const before = search();
  const [name] = readdirSync(box.path(".brainvault/feedback"));
  const log = `.brainvault/feedback/${name}`;
  box.write({ [log]: box.read(log).replace("internal/a.md", "internal/b.md") });
  const after = search();
  expect(after.watcher).toBe("answered");
  expect(after.stdout).not.toBe(before.stdout);
  watcher.child.kill("SIGINT");
  await watcher.done;
  expect(search().stdout).toBe(after.stdout);
});
