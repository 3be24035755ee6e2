import { copyFileSync, readdirSync, renameSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { chatGpt } from "../support/conversations.js";
import { brain, filesBelow, filesOf, folder } from "../support/sandbox.js";
import { allObjects, pair, SECRET_LINE } from "../support/team.js";
import { ask, startWatcher } from "../support/watcher.js";

function importChats(box, chats, ...flags) {
  box.write({ "../c.json": JSON.stringify(chats.map((texts, at) => chatGpt(`c${at}`, texts))) });
  const result = box.json(["import", "../c.json", ...flags]);
  box.remove("../c.json");
  return result;
}

test("tend lists corrections first, then decisions, and secrets are gone from all of them", async () => {
  const box = await brain();
  const { created, redacted } = importChats(box, [
    [SECRET_LINE, "No, we never use that."],
    ["We decided on Postgres."],
    ["That's wrong: it is Tuesday."],
  ]);
  expect(redacted).toBe(1);
  expect(box.json(["tend", "sources"]).items.map(({ file }) => file)).toEqual(created.toReversed());
  expect(box.json(["tend", "sources", "--done", created[2]]).total).toBe(2);
});

test("a watcher does not hand out sources, and nor does a limited reader", async () => {
  const box = await brain();
  importChats(box, [["A quokka."]]);
  await startWatcher(box);
  expect(ask(box, ["search", "quokka", "--sources"])).toMatchObject({
    watcher: "did not answer",
    stdout: expect.stringContaining("sources/"),
  });
  expect(box.json(["search", "quokka", "--tier", "vault"]).total).toBe(0);
  const limited = (await box.open()).limitedTo({ tier: "vault" });
  await expect(limited.search("quokka", { sources: true })).rejects.toMatchObject({ code: "refused" });
});

test("lock encrypts them in place, and a bundle that cannot be opened is kept", async () => {
  const box = await brain();
  const { created } = importChats(box, [["A quokka."], ["Another quokka."]]);
  box.json(["search", "quokka", "--sources"]);
  const before = filesBelow(box.path(".git/brainvault/sources/chatgpt"));
  expect(box.json(["lock"])).toMatchObject({ sources: 3, exit: 0 });
  expect(JSON.stringify(filesBelow(box.path("..")))).not.toMatch(/quokka/i);
  expect(box.json(["search", "quokka", "--sources"])).toMatchObject({ error: "the sources are locked" });
  expect(importChats(box, [["A third."]])).toMatchObject({ error: "the sources are locked" });

  const [bundle] = readdirSync(box.path(".git/brainvault/locked-sources")).map((name) =>
    box.path(`.git/brainvault/locked-sources/${name}`),
  );
  const cut = box.path(".git/brainvault/locked-sources/0.age");
  copyFileSync(bundle, cut);
  truncateSync(cut, 300);
  expect(box.json(["unlock"]).error).toContain("0.age stay locked");
  expect(filesBelow(box.path(".git/brainvault/sources/chatgpt"))).toEqual(before);
  box.remove(".git/brainvault/locked-sources/0.age");
  expect(filesOf(box.json(["search", "quokka", "--sources"])).sort()).toEqual(created.sort());
});

test("--keep carries them to one's own machines, sealed", async () => {
  const { a, b, remote } = await pair({});
  const [local, kept] = importChats(a, [["A wombat."], ["A quokka."]]).created;
  a.write({ "../c.json": JSON.stringify([chatGpt("c1", ["A quokka."])]) });
  expect(a.json(["import", "../c.json", "--keep"])).toMatchObject({ updated: [kept], warnings: [] });
  a.json(["tend", "sources", "--done", kept]);
  for (const box of [a, b]) expect(box.json(["sync"]).exit).toBe(0);
  expect(filesOf(a.json(["search", "quokka wombat", "--sources"])).sort()).toEqual([local, kept].sort());
  expect(filesOf(b.json(["search", "quokka wombat", "--sources"]))).toEqual([kept]);
  expect(b.json(["tend", "sources"]).total).toBe(0);
  expect(b.json(["search", "quokka", "--tier", "vault"]).total).toBe(0);
  expect(allObjects(remote)).not.toMatch(/quokka|wombat/i);
});

test("a source from a later release is not overwritten", async () => {
  const box = await brain();
  const [path] = importChats(box, [["One."]]).created;
  box.edit(`.git/brainvault/${path}`, (text) => text.replace("format: 1", "format: 2"));
  expect(importChats(box, [["One.", "Two."]]).code).toBe("newer_format");
});

test("one that was deleted stays deleted", async () => {
  const box = await brain();
  const [path] = importChats(box, [["One."], ["Two."]]).created;
  box.remove(`.git/brainvault/${path}`);
  expect(importChats(box, [["One."], ["Two."]])).toMatchObject({
    created: [],
    unchanged: 1,
    skipped: [{ item: path }],
  });
});

test("they follow a brain that is renamed, and a folder without a vault tier can lock them", async () => {
  const box = folder({ "brainvault.yml": "name: notes\nprivate_folder: none\n" });
  box.json(["keys", "init"]);
  importChats(box, [["A quokka."]]);
  const renamed = box.beside("renamed");
  renameSync(box.root, renamed.root);
  expect(renamed.json(["lock"])).toMatchObject({ exit: 0, sources: 2 });
  expect(JSON.stringify(filesBelow(renamed.path("..")))).not.toMatch(/quokka/i);
  renamed.json(["unlock"]);
  expect(renamed.json(["search", "quokka", "--sources"]).total).toBe(1);
});
