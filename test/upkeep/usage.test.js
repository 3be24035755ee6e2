import { expect, test } from "vitest";
import { logUsage, readUsage } from "../../src/brain/usage-log.ts";
import { bash, contextOf } from "../support/hooks.js";
import { decisionOn, rule } from "../support/rules.js";
import { brain, filesBelow, folder, scratch } from "../support/sandbox.js";

test("stats count recall, feedback, guards and the queue, from a log that holds no prompt or command", async () => {
  const box = await brain({
    "internal/refunds.md": "# Refunds\n\nRefunds go through the ledger service.",
    "internal/idle.md": "# Idle",
    "internal/no-rm.md": rule({ command: "shred" }),
  });
  const notes = await box.open();
  await notes.trustRules([], { all: true });
  await notes.search("refunds zebra");
  await notes.show("refunds");
  await contextOf(box, "prompt", { prompt: "do refunds go through the ledger service, zebra?" });
  await decisionOn(box, bash("shred zebra"));
  await notes.feedback("used", "refunds");
  await notes.propose("internal/new.md", "An idea.");
  await notes.move("refunds", "paying-back");
  expect(await notes.stats()).toMatchObject({
    recall: { search: 1, show: 1, hook: 1, notes: 1, top: [{ file: "internal/paying-back.md", count: 3 }] },
    feedback: { used: 1 },
    guards: { deny: 1, top: [{ file: "internal/no-rm.md" }] },
    queue: { count: 1 },
  });
  const unused = (await notes.tend("unused")).items.map(({ file }) => file);
  expect(unused).toContain("internal/idle.md");
  expect(unused).not.toContain("internal/paying-back.md");
  expect((await notes.stats({ tier: "shareable" })).recall.total).toBe(0);
  expect(JSON.stringify(filesBelow(box.path("..")))).not.toContain("zebra");
});

test("the log forgets its oldest lines rather than grow", () => {
  const cache = scratch();
  for (let day = 1; day <= 20; day++) logUsage(cache, new Date(2026, 0, day), "show", Array(10_000).fill("a.md"));
  const times = readUsage(cache).map(({ at }) => at);
  expect(times.length).toBeLessThanOrEqual(80_000);
  expect(new Date(times.at(-1))).toEqual(new Date(2026, 0, 20));
});

test.each([
  ["number", "Payments are retried three times before we give up.", "We retry payments 5 times before we give up."],
  ["number", "The session token expires after 30 seconds.", "The session token expires after 30 minutes."],
  ["name", "The billing service stores its invoices in Postgres.", "The billing service stores invoices in MySQL."],
  ["negation", "The staging database is reset every night.", "The staging database isn't reset every night."],
  [undefined, "Payments are retried three times before we give up.", "Payments are retried 3 times before we give up."],
  [undefined, "The cache called Redis listens on port 6379.", "The cache called Memcached listens on port 11211."],
])("tend conflicts: %s in %j and %j", async (detail, first, second) => {
  const notes = await folder({ "a.md": `# A\n\nSome words. ${first}`, "b.md": `- ${second}` }).open();
  const { items } = await notes.tend("conflicts");
  expect(items.map(({ evidence }) => /^a (\w+) differs/.exec(evidence)[1])).toEqual(detail ? [detail] : []);
});
