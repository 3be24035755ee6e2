import { expect, test } from "vitest";
import { project } from "../../support/hooks.js";
import { brain, folder } from "../../support/sandbox.js";

const NOTES = {
  "internal/small.md": "---\ntype: rule\n---\n# Small commits\n\nKeep commits small.",
  "internal/jitter.md": "---\nfiles: [src/retry.ts#backoff]\n---\n# Jitter\n\nAlways add some. See [[clock]].",
  "internal/clock.md": "# Clock\n\nIt is monotonic.",
  "internal/limits.md": `# Limits\n\n## Uploads\n\nTen megabytes.\n\n## Webhook quota\n\nThe webhook quota is fifty. ${"And more. ".repeat(100)}`,
  "internal/old-quota.md":
    "---\nstatus: deprecated\nreplaced_by: ./plans.md\n---\n# Webhook quota\n\nThe webhook quota is ten.",
  "internal/plans.md": "# Plans\n\nEach plan has its own allowance.",
  "internal/lunch.md": "# Lunch\n\nAt noon.",
};

test("a pack has rules, notes about the files, the best sections and their links, each with its reason", async () => {
  const notes = await (await brain(NOTES)).open();
  const task = "raise the webhook quota in src/retry.ts.";
  expect(JSON.stringify(await notes.context(task))).not.toContain("Keep commits small");
  await notes.trustRules([], { all: true });
  const { sections, truncated } = await notes.context(task);
  expect(Object.fromEntries(sections.map(({ file, why }) => [file, why]))).toEqual({
    "internal/small.md": "a rule for every project",
    "internal/jitter.md": "about src/retry.ts",
    "internal/limits.md": "matches the task",
    "internal/plans.md": "replaces internal/old-quota.md (matches the task)",
    "internal/clock.md": "linked from internal/jitter.md",
  });
  expect(sections.find(({ heading }) => heading === "Webhook quota").text).not.toContain("megabytes");
  expect(truncated).toBe(false);
  for (const budget of [60, 300, 700, 1200]) {
    const pack = await notes.context(task, { budget });
    expect(JSON.stringify(pack).length).toBeLessThanOrEqual(budget);
    expect(pack.truncated).toBe(true);
  }
});

test("the wake-up lists the open tasks of the project's lobe", async () => {
  const box = await brain({ "internal/shop/plan.md": "- [ ] Ship\n- [x] Build", "internal/home.md": "- [ ] Cook" });
  const { tasks } = project(box, "shop").json(["wake-up", "--brain", box.root]);
  expect(tasks).toEqual([{ file: "internal/shop/plan.md", line: 1, text: "Ship" }]);
});

test("links walks to a depth, by typed links too, and ends in a cycle", async () => {
  const notes = await folder({
    "a.md": '---\nneeds: "[[b]]"\n---\n[[d]]',
    "b.md": "needs:: [[c]]",
    "c.md": '---\nneeds: ["[[a]]"]\n---\n',
    "d.md": "[[c]]",
  }).open();
  const { outgoing, backlinks } = await notes.links("a", { depth: 9, via: ["needs"] });
  expect(outgoing.map(({ file, via, depth }) => `${depth} ${via} ${file}`)).toEqual(["1 needs b.md", "2 needs c.md"]);
  expect(backlinks.map(({ file }) => file)).toEqual(["c.md", "b.md"]);
  expect((await notes.links("a")).outgoing.map(({ via }) => via)).toEqual(["needs", "body"]);
});
