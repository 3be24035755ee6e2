import { expect, test } from "vitest";
import { brain } from "../support/sandbox.js";

const NOTES = {
  "internal/old/retrying.md":
    "---\naliases: [again]\ntags: [net]\nowner: Ada\nlimit: 3\n---\n# Retrying\n\nWait first.[^1] See [the log](./log.md).\n\n## Backoff\n\nDouble it. ^rule\n\n[^1]: A second.\n",
  "internal/old/log.md": "# Log\n\n[[retrying#Backoff|how]], ![[retrying#^rule]] and [again](retrying.md#backoff).\r\n",
  "internal/retries.md": "---\ntags: [pay] # ours\nlimit: 5\n---\n# Retries\n\nFive times.[^1]\n\n[^1]: Per day.\n",
  "vault/diary.md": '---\nrelated: ["[[retrying]]"]\n---\nMine.\n',
};

const MERGED = `---
tags: [pay, net] # ours
limit: 5
aliases: [again, Retrying]
owner: Ada
---
# Retries

Five times.[^1]

[^1]: Per day.

## Retrying

Wait first.[^1b] See [the log](./old/log.md).

### Backoff

Double it. ^rule

[^1b]: A second.

Its other properties were:

    limit: 3
`;

function expectRedirected(box) {
  expect(box.has("internal/old/retrying.md")).toBe(false);
  expect(box.read("internal/old/log.md")).toBe(
    "# Log\n\n[[retries#Backoff|how]], ![[retries#^rule]] and [again](../retries.md#backoff).\r\n",
  );
  expect(box.read("vault/diary.md")).toContain('["[[retries]]"]');
  expect(box.json(["links", "--broken", "--tier", "vault"]).broken).toEqual([]);
}

test("merge keeps both texts, the aliases and every incoming link, and names no private note", async () => {
  const box = await brain(NOTES);
  const before = box.snapshot("internal");
  expect(box.json(["merge", "retrying", "retries", "--dry-run"]).changed).toContain("internal/old/log.md");
  expect(box.snapshot("internal")).toEqual(before);
  expect(box.run(["merge", "retrying", "retries", "--json"]).stdout).not.toContain("diary");
  expect(box.read("internal/retries.md")).toBe(MERGED);
  expectRedirected(box);
});

test("a proposed merge happens when it is accepted, unless the note that goes has changed", async () => {
  const box = await brain(NOTES);
  const { id } = box.json(["merge", "retrying", "retries", "--propose"]);
  expect(box.run(["review", "show", id]).stdout).toContain("It also deletes internal/old/retrying.md");
  box.edit("internal/old/retrying.md", (text) => `${text}Later.\n`);
  expect(box.json(["review", "accept", id])).toMatchObject({ code: "changed" });
  box.write(NOTES);
  expect(box.json(["review", "accept", id]).exit).toBe(0);
  expect(box.read("internal/retries.md")).toContain(MERGED.slice(MERGED.indexOf("# Retries")));
  expectRedirected(box);
});

test.each([
  ["itself", "retries", "retries"],
  ["different readers", "retries", "post"],
  ["different readers", "vault/diary.md", "retries"],
  ["has guards", "guard", "retries"],
  ["is deprecated", "retries", "former"],
  ["both notes have the id ^rule", "retrying", "one"],
  ["already has the text", "part", "whole"],
  ["both notes define the link", "one", "two"],
])("merge is refused: %s", async (reason, from, into) => {
  const box = await brain({
    ...NOTES,
    "shareable/post.md": "Public.",
    "internal/guard.md": "---\ntype: rule\nenforce: [{command: rm}]\n---\nNo.",
    "internal/former.md": "---\nstatus: deprecated\n---\nOnce.",
    "internal/part.md": "Part\n====\n\nText.",
    "internal/whole.md": "# Whole\n\n## Part\n\nText.",
    "internal/one.md": "[docs] ^rule\n\n[docs]: https://one.example",
    "internal/two.md": "[docs]\n\n[docs]: https://two.example",
  });
  const before = box.snapshot("internal");
  await expect((await box.open()).merge(from, into)).rejects.toThrow(reason);
  expect(box.snapshot("internal")).toEqual(before);
});
