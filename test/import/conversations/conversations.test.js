import { mkdirSync } from "node:fs";
import sqlite from "node-sqlite3-wasm";
import { expect, onTestFinished, test } from "vitest";
import * as samples from "../../support/conversations.js";
import { zip } from "../../support/documents.js";
import { project } from "../../support/hooks.js";
import { brain, filesOf } from "../../support/sandbox.js";

const { SAID, chatGpt, chatGptMessage } = samples;
const saidIn = async (notes, path) => (await notes.show(path, { sources: true })).body.match(/(?<=^> ).*/gm);

/** It stays open, as an agent's does, so that its rows are in the write-ahead log. */
function openCodeDatabase(box, folder, name) {
  mkdirSync(box.path(folder), { recursive: true });
  const database = new sqlite.Database(box.path(`${folder}/${name}`));
  onTestFinished(() => database.close());
  database.exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;
    CREATE TABLE session (id, parent_id, title, revert, time_created);
    CREATE TABLE message (id, session_id, time_created, data);
    CREATE TABLE part (id, message_id, session_id, data);
    INSERT INTO session VALUES ('six', NULL, 'Birds', '{"messageID":"m4"}', 1), ('sub', 'six', 'Task', NULL, 2)`);
  for (const { info, parts } of samples.opencode.messages) {
    database.run("INSERT INTO message VALUES (?, 'six', ?, ?)", [info.id, info.time.created, JSON.stringify(info)]);
    for (const [at, part] of parts.entries())
      database.run("INSERT INTO part VALUES (?, ?, 'six', ?)", [`${info.id}-${at}`, info.id, JSON.stringify(part)]);
  }
}

test("of each agent's conversation, only what was said is kept", async () => {
  const box = await brain({
    "../home/.claude/projects/-code-zoo/one.jsonl": `${samples.claude}{"type":"user","mess`,
    "../home/.claude/projects/-code-zoo/one/subagents/agent-1.jsonl": samples.claude,
    "../home/.codex/sessions/2026/03/05/rollout-two.jsonl": samples.codex,
    "../home/.gemini/tmp/zoo/chats/session-three.jsonl": samples.gemini,
    "../home/.copilot/session-state/four/events.jsonl": samples.copilot,
    "../export.json": JSON.stringify(samples.opencode, null, 2),
  });
  openCodeDatabase(box, "../home/.local/share/kilo", "kilo.db");
  expect(box.json(["import"]).found).toContainEqual({ kind: "sessions", count: 5 });
  const { created, skipped, warnings } = box.json(["import", "sessions", "../export.json"]);
  expect({ skipped, warnings }).toEqual({
    skipped: [],
    warnings: [expect.stringMatching(/one\.jsonl: damaged lines.*: 1$/)],
  });
  expect(created.map((path) => path.split("/")[1])).toEqual([
    "claude",
    "codex",
    "gemini",
    "copilot",
    "opencode",
    "opencode",
  ]);
  const notes = await box.open();
  for (const path of created) expect(await saidIn(notes, path), path).toEqual(SAID);
  expect(filesOf(box.json(["search", "sardines", "--sources"])).sort()).toEqual(created.toSorted());
  expect(box.json(["import", "sessions", "../export.json"])).toMatchObject({ created: [], updated: [], unchanged: 6 });
});

test("ChatGPT's export gives the branch that was kept, and none of its other files", async () => {
  const branched = chatGpt("a", SAID);
  const unsaid = (role, more) => chatGptMessage(role, "UNSAID", 1772704800, more);
  Object.assign(branched.mapping, {
    0: { parent: "tool", message: unsaid("user", { metadata: { is_visually_hidden_from_conversation: true } }) },
    tool: { parent: "call", message: unsaid("tool") },
    call: { parent: "thought", message: unsaid("assistant", { recipient: "python" }) },
    thought: {
      parent: "4",
      message: unsaid("assistant", { content: { content_type: "thoughts", parts: ["UNSAID"] } }),
    },
    abandoned: { parent: "1", message: unsaid("assistant") },
  });
  branched.mapping[1].message.content.parts.unshift({ content_type: "image_asset_pointer" });
  const bare = { ...chatGpt("b", SAID), id: undefined, title: null, current_node: null };
  const box = await brain({
    "../export.zip": zip({
      "conversations-000.json": JSON.stringify([branched, { ...chatGpt("c", ["UNSAID"]), is_do_not_remember: true }]),
      "conversations-001.json": JSON.stringify([bare, 7]),
      "chat.html": "<html>UNSAID",
      "user.json": "{}",
    }),
  });
  const notes = await box.open();
  const { created, skipped, warnings } = await notes.import(["../export.zip"]);
  expect(await Promise.all(created.map((path) => saidIn(notes, path)))).toEqual([SAID, SAID]);
  expect(skipped.map(({ reason }) => reason)).toEqual([
    expect.stringContaining("other files of the export"),
    "is marked as not to be remembered",
  ]);
  expect(warnings).toEqual([expect.stringContaining("unknown format: 1")]);
});

test("claude.ai's export is told by its keys, and what precedes damage is kept", async () => {
  const message = (text, at, parent = at - 1) => ({
    uuid: `m${at}`,
    parent_message_uuid: `m${parent}`,
    sender: at % 2 ? "assistant" : "human",
    text: "UNSAID",
    content: [
      { type: "thinking", thinking: "UNSAID" },
      { type: "text", text },
    ],
  });
  const chat_messages = SAID.map((text, at) => message(text, at)).toSpliced(2, 0, message("UNSAID", 8, 1));
  const box = await brain({
    "../conversations.json": `\uFEFF${JSON.stringify([{ uuid: "a", name: "", chat_messages }]).slice(0, -1)}, {"uuid": "b", "chat_me`,
    "../projects.json": JSON.stringify([{ uuid: "p", name: "Zoo", prompt_template: "Be brief.", docs: [] }]),
  });
  const notes = await box.open();
  const { created, skipped } = await notes.import(["../conversations.json", "../projects.json"]);
  expect(await Promise.all(created.map((path) => saidIn(notes, path)))).toEqual([SAID, ["Be brief."]]);
  expect(skipped).toMatchObject([{ reason: expect.stringContaining("cut short") }]);
});

test("a conversation that goes on changes only its last part, and an older export changes nothing", async () => {
  const box = await brain();
  const notes = await box.open();
  const long = ["word ".repeat(20_000), "Fine.", "Why?"];
  const take = (texts, options) =>
    box.write({ "../c.json": JSON.stringify([chatGpt("a", texts)]) }) && notes.import(["../c.json"], options);
  expect(await take(long, { since: "2026-04-01" })).toMatchObject({ created: [] });
  const { created } = await take(long);
  expect(created).toHaveLength(2);
  for (const done of created) await notes.tend("sources", { done });
  expect(await take([...long, "Because."])).toMatchObject({ created: [], updated: [created[1]] });
  expect((await notes.tend("sources")).items).toMatchObject([{ file: created[1] }]);
  expect(await take(long.slice(0, 1))).toMatchObject({ updated: [], unchanged: 1 });
  expect(await saidIn(notes, created[1])).toContain("Because.");
});

test("commit messages become a source for each month", async () => {
  const box = await brain();
  const shop = project(box, "shop");
  shop.commit("Use herring\n\nWe decided against sardines.", "--date=2026-01-10T10:00:00Z");
  shop.commit("Feed at noon", "--date=2026-03-10T10:00:00Z").commit("brain: sync", "--date=2026-03-11T10:00:00Z");
  const notes = await box.open({ cwd: shop.root });
  const recent = await notes.import(["commits"], { since: "2026-03-01" });
  expect(await saidIn(notes, recent.created.at(-1))).toEqual(["Feed at noon"]);
  const { created } = await notes.import(["commits"]);
  expect((await notes.tend("sources")).items[0]).toMatchObject({
    file: created[0],
    evidence: expect.stringContaining("Commits of shop, 2026-01: 1 decision"),
  });
});

test("words that arrive inside a tool's result or a mark are kept", async () => {
  const { claudeRow, jsonl } = samples;
  const refusal =
    "The user doesn't want to proceed with this tool use. To tell you how to proceed, the user said:\nNo, use pnpm.";
  const result = (content, is_error) => [{ type: "tool_result", content, is_error }];
  const box = await brain({
    "../a.jsonl": jsonl([
      claudeRow("user", "1", null, result(refusal, true), { toolUseResult: "Error" }),
      claudeRow("user", "2", "1", result("UNSAID"), { toolUseResult: { answers: { "Which?": "Redis" } } }),
      claudeRow("user", "3", "2", result("UNSAID, the user said: UNSAID", true)),
    ]),
    "../b.json": JSON.stringify([
      chatGpt("a", ['Try \ue200entity\ue202["software","Redis"]\ue201.\ue200cite\ue202turn0\ue201【4†source】']),
    ]),
  });
  const notes = await box.open();
  const { created } = await notes.import(["../a.jsonl", "../b.json"]);
  expect(await saidIn(notes, created[0])).toEqual(["No, use pnpm.", "Redis", "", "(To the question: Which?)"]);
  expect(await saidIn(notes, created[1])).toEqual(["Try Redis."]);
});
