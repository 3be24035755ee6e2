import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { isRunning } from "../../../src/system/processes.ts";
import { chatGpt, claudeRow, jsonl } from "../../support/conversations.js";
import { promptsOf, withAgent } from "../../support/fake-agent.js";
import { brain, eventually, filesBelow } from "../../support/sandbox.js";
import { RUN_UNIT, withManager } from "../../support/service-manager.js";
import { SECRET_LINE } from "../../support/team.js";

const RUN = ["tend", "sources", "--run", "claude"];
const FACT = `() => 'Here:\\n\`\`\`json\\n{"notes": [{"file": "birds/herring", "text": "# Pelicans get herring\\\\n\\\\nNo quokka food.", "reason": "A correction."}]}\\n\`\`\`'`;
const answering = (notes) => `() => ${JSON.stringify(notes)}`;

async function withSources(count, script, files = {}) {
  const chats = Array.from({ length: count }, (_, at) =>
    chatGpt(`c${at}`, [`No, we never use sardines for pelicans. ${at}`]),
  );
  const box = await brain({ ...files, "../c.json": JSON.stringify(chats) });
  await (await box.open()).import(["../c.json"]);
  return withAgent(box, script);
}

test("a source becomes a proposal that cites it, and stays on this machine until it is accepted", async () => {
  const box = await withSources(1, FACT, {
    "internal/pelicans.md": "# Pelicans\n\nThey eat sardines.",
    "vault/p.md": "Private pelicans and sardines.",
  });
  box.edit("brainvault.yml", (text) => `${text}review: apply\n`).json(["keys", "trust"]);
  const [{ file: source }] = box.json(["tend", "sources"]).items;
  const { stdout, stderr } = box.run([...RUN, "--json", "--tier", "vault"]);
  const { proposals, log } = JSON.parse(stdout);
  expect(stderr).toMatch(/sends to Claude Code.*imported conversations/);
  expect(proposals).toMatchObject([{ file: "internal/birds/herring.md", source }]);
  expect(readFileSync(log, "utf8")).toContain(`as ${proposals[0].id}`);
  expect(promptsOf(box)).toEqual([expect.stringMatching(/never use sardines[\s\S]*They eat sardines/)]);
  expect(promptsOf(box)[0]).not.toContain("Private");

  expect(JSON.stringify(box.snapshot())).not.toContain("quokka");
  expect(box.json(["search", "quokka"])).toMatchObject({ total: 0, unreviewed: [] });
  expect((await (await box.open()).limitedTo({ tier: "vault" }).proposals()).proposals).toEqual([]);
  expect(box.json(["wake-up"]).pending.count).toBe(1);
  expect(box.run([...RUN, "--tier", "vault"])).toMatchObject({
    stderr: "",
    stdout: expect.stringContaining("0 items done"),
  });

  box.json(["lock"]);
  box.json(["unlock"]);
  expect(box.json(["review", "accept", proposals[0].id]).ok).toBe(true);
  expect(box.json(["show", "herring"]).frontmatter).toMatchObject({ sources: [source], proposed_by: "claude" });
  expect(box.json(["review", "list"]).proposals).toEqual([]);
});

test("a rejection stays on this machine too, and holds for the next source", async () => {
  const box = await withSources(2, FACT);
  const before = box.snapshot();
  const [{ id }] = box.json([...RUN, "--limit", "1"]).proposals;
  box.json(["review", "reject", id, "--reason", "Private."]);
  expect(box.json(RUN)).toMatchObject({ proposals: [], handled: [expect.any(String)] });
  expect(box.snapshot()).toEqual(before);
});

test("with no list it works through them all, and what it drew from the vault tier waits in one's own lobe", async () => {
  const text = "# Feeding\n\nThe keeper feeds each pelican two kilos of herring at dawn.";
  const merging = `(prompt) => [{ file: /"file": "(.*one.md)"/.exec(prompt)?.[1] ?? "answer", text: "Merged " + prompt.includes("bilby") + prompt.length }]`;
  const box = await withSources(0, merging, {
    "internal/one.md": `---\ntags: [a]\n---\n${text}`,
    "internal/two.md": text,
  });
  box.json(["feedback", "gap", "When are herons fed?"]);
  const { proposals } = box.json(["tend", "--run", "claude"]);
  expect(proposals.map(({ file }) => file)).toEqual(
    expect.arrayContaining(["internal/one.md", "internal/inbox/answer.md"]),
  );
  expect(readdirSync(box.path(".brainvault/proposals"))).toHaveLength(proposals.length);
  expect(box.json(["review", "show", proposals[0].id]).proposals[0].text).toMatch(/^---\ntags: \[a\]\n---\nMerged/);
  expect(box.json(["tend", "duplicates"]).total).toBe(0);

  box.json(["feedback", "gap", "Where is the bilby?", "--tier", "vault"]);
  expect(box.json(["tend", "gaps", "--run", "claude", "--tier", "vault"]).proposals).toHaveLength(1);
  expect(JSON.stringify(filesBelow(box.root, (path) => !path.startsWith("vault/")))).not.toMatch(/bilby|Merged true/);
});

test("an answer cannot reach outside, replace a note that it has not read, or carry a secret", async () => {
  const files = [
    "../up.md",
    "/etc/x.md",
    ".git/hooks/x.md",
    "internal/unread.md",
    "vault/x.md",
    "shareable/x.md",
    "internal/map.md",
    "internal/x.sh",
  ];
  const notes = [...files.map((file) => ({ file, text: "Text." })), { file: "key", text: `# Key\n\n${SECRET_LINE}` }];
  const box = await withSources(1, answering(notes), { "internal/unread.md": "Unrelated." });
  const { proposals, warnings } = box.json(RUN);
  expect(warnings).toHaveLength(files.length);
  expect(box.json(["review", "show", proposals[0].id]).proposals).toMatchObject([
    { file: "internal/inbox/key.md", text: expect.stringContaining("[redacted]") },
  ]);
});

test.each([
  ["answers nonsense", `() => "I would rather not."`, /not the JSON/],
  ["answers in the wrong shape", `() => [{ file: 1 }]`, /not the JSON/],
  ["fails", `() => { console.error("Not logged in"); process.exit(3); }`, /status 3.*Not logged in/],
  ["prints without end", `() => { for (;;) try { fs.writeSync(1, "x".repeat(65536)); } catch {} }`, /without end/],
])("an agent that %s loses nothing, and is given up after three items", async (_, script, reason) => {
  const box = await withSources(5, script);
  const failure = { reason: expect.stringMatching(reason) };
  expect(box.json(RUN)).toMatchObject({
    failed: [failure, failure, failure],
    stopped: expect.stringContaining("3 times"),
    exit: 1,
  });
  expect(box.json(["tend", "sources"]).total).toBe(5);
});

test.each(["time-out", "SIGTERM"])(
  "after a %s no process is left, not even one that has left the group",
  async (cause) => {
    const hanging = `() => {
    const start = (detached) => require("node:child_process").spawn("sleep", ["600"], { detached, stdio: "inherit" }).pid;
    process.on("SIGTERM", () => undefined);
    fs.writeFileSync(process.env.HOME + "/pids", JSON.stringify([process.pid, start(false), start(process.platform === "linux")]));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  }`;
    const box = await withSources(2, hanging);
    const running = box.start([...RUN, "--json", ...(cause === "time-out" ? ["--timeout", "4s"] : [])]);
    const pids = JSON.parse(await eventually(() => box.has("../home/pids") && box.read("../home/pids")));
    if (cause === "SIGTERM") {
      expect(box.json(RUN).code).toBe("busy");
      running.child.kill(cause);
    }
    expect(JSON.parse((await running.done).stdout)).toMatchObject({
      failed: [{}],
      stopped: expect.stringMatching(/time is up|interrupted/),
    });
    await eventually(() => !pids.some((pid) => isRunning({ pid, birth: "" })));
    expect(box.json(["tend", "sources"]).total).toBe(2);
  },
);

test("it stops while the queue is long, and never imports its own runs", async () => {
  const box = await withSources(
    4,
    `(prompt) => Array.from({ length: 10 }, (_, at) => ({ file: "n" + at, text: "Fact " + Math.random() }))`,
  );
  expect(box.json(RUN)).toMatchObject({
    handled: { length: 2 },
    stopped: expect.stringContaining("20 proposals wait"),
  });
  box.write({ "../own.jsonl": jsonl([claudeRow("user", "1", null, promptsOf(box)[0])]) });
  expect(box.json(["import", "../own.jsonl"]).skipped).toMatchObject([{ reason: "is a run of `vault tend`" }]);
});

test("mistakes are named before anything runs", async () => {
  const box = await withSources(1, FACT);
  for (const args of [
    ["--run", "cursor"],
    ["stale", "--run", "claude"],
    ["--run", "claude", "--timeout", "soon"],
    ["--every", "1d"],
    ["--run", "claude", "--every", "5s"],
    [],
  ])
    expect(box.json(["tend", ...args]), args.join(" ")).toMatchObject({ ok: false, exit: 2 });
  expect(box.json([...RUN, "--dry-run"]).handled).toHaveLength(1);
  expect(promptsOf(box)).toEqual([]);
  expect(box.json(["tend", "--run", "kilo", "--every", "1d"], { env: { PATH: box.path("../bin") } }).code).toBe(
    "not_found",
  );
  expect(box.json(["tend", "--run", "kilo"], { env: { PATH: box.path("../bin") } }).error).toContain(
    "Kilo is not installed",
  );
});

test.each([
  ["systemd", RUN_UNIT],
  ["process", "exit 1"],
])("--every keeps it running by %s, until it is turned off", async (manager, script) => {
  const box = withManager(await withSources(2, FACT), script, ["tend", "--every", "off"]);
  const started = box.json([...RUN, "--limit", "1", "--every", "1d"], { env: { ANTHROPIC_API_KEY: "wombat" } });
  expect(started).toMatchObject({ every: 86_400, ...(process.platform === "linux" && { manager }) });
  await eventually(() => box.json(["tend", "sources"]).total === 1);
  expect(JSON.stringify(filesBelow(box.path("../home/.config")))).not.toContain("wombat");
  const mark = JSON.parse(box.read(".git/brainvault/tend-process.json"));
  expect(box.json(["tend", "--every", "off"])).toMatchObject({ every: null });
  await eventually(() => !isRunning(mark));
  expect(filesBelow(box.path("../home/.config/systemd"))).toEqual({});
  expect(promptsOf(box)).toHaveLength(1);
});
