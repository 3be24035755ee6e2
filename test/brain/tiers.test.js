import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { brain, filesBelow, filesOf, folder } from "../support/sandbox.js";

const NOTES = {
  "shareable/post.md": "# Post\nA merger of ideas.",
  "internal/plan.md": "# Plan\nThe merger plan. [[post]]",
  "loose.md": "A merger at the top.",
};
const PRIVATE = {
  "vault/quokka.md": "---\npinned: true\nbad: [\n---\n# Quokka\nThe merger with wombat. [[plan]] [[missing]]",
};

test("--tier is the highest tier shown", async () => {
  const opened = await (await brain({ ...NOTES, ...PRIVATE })).open();
  const found = async (tier) =>
    (await opened.search("merger", { tier })).results.map((hit) => `${hit.tier} ${hit.file}`).sort();
  expect(await found("shareable")).toEqual(["shareable shareable/post.md"]);
  expect(await found()).toEqual(["internal internal/plan.md", "internal loose.md", "shareable shareable/post.md"]);
  expect(await found("vault")).toContain("vault vault/quokka.md");
});

test("private notes make no difference to any read, and none reaches the cache", async () => {
  const box = await brain(NOTES);
  const reads = [
    ["search", "merger"],
    ["search", "wombot"],
    ["search", "quok*"],
    ["show", "quokka"],
    ["show", "vault/quokka.md"],
    ["links", "plan"],
    ["links", "--broken"],
    ["wake-up"],
    ["index"],
  ];
  box.json(["index"]);
  const without = reads.map((args) => box.json(args));
  box.write(PRIVATE);
  expect(filesOf(box.json(["search", "wombat", "--tier", "vault"]))).toEqual(["vault/quokka.md"]);
  expect(reads.map((args) => box.json(args))).toEqual(without);
  const cached = JSON.stringify(filesBelow(box.env.HOME));
  // The cache is here and holds words as plain text, or the next line would prove nothing.
  expect(cached).toContain("merger");
  expect(cached).not.toMatch(/quokka|wombat/i);
});

test("a reader that is limited cannot ask for more", async () => {
  const limited = (await (await brain({ ...NOTES, ...PRIVATE })).open()).limitedTo({
    tier: "internal",
    lobes: ["internal"],
  });
  expect(filesOf(await limited.search("merger", { tier: "vault" }))).toEqual(["internal/plan.md"]);
  expect((await limited.links("plan")).outgoing).toMatchObject([{ target: "post", file: null, line: 2 }]);
});

test("without a config, vault/ is private only beside shareable/ or internal/", async () => {
  const box = folder({ "vault/a.md": "merger" });
  expect(box.json(["search", "merger"]).total).toBe(1);
  box.write({ "internal/b.md": "other" });
  expect(box.json(["search", "merger"]).total).toBe(0);
});

test("the private folder cannot be reached by a symlink, or opened as a brain of its own", async () => {
  const box = await brain(PRIVATE);
  symlinkSync("../vault", box.path("internal/door"));
  symlinkSync("../vault/quokka.md", box.path("internal/window.md"));
  expect(filesOf(box.json(["search", "wombat", "--tier", "vault"]))).toEqual(["vault/quokka.md"]);
  expect(box.json(["search", "wombat"]).total).toBe(0);
  expect(box.json(["search", "wombat", "--brain", "vault"])).toMatchObject({ code: "refused", exit: 4 });
});
