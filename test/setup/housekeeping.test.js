import { expect, test } from "vitest";
import { brain, filesBelow } from "../support/sandbox.js";
import { published, SECRET_LINE, sealedFiles, sync } from "../support/team.js";

test("status counts the lobes in the tiers, and shows them as a tree", async () => {
  const box = await brain(
    { "internal/a/b/x.md": "X", "internal/c/y.md": "Y", "shareable/d/z.md": "Z" },
    { type: "blank" },
  );
  const { lobes, tree } = box.json(["status"]).brains[0];
  expect(lobes).toBe(3);
  expect(tree.find(({ name }) => name === "internal").lobes).toMatchObject([
    { lobes: [{ neurons: 1 }] },
    { neurons: 1 },
  ]);
});

test("help --json describes every command, or one", async () => {
  const box = await brain();
  expect(box.json(["help"]).commands.map(({ name }) => name)).toEqual(expect.arrayContaining(["search", "sync"]));
  expect(box.json(["help", "ls"]).commands).toMatchObject([
    { flags: expect.arrayContaining([expect.objectContaining({ flag: "--sort <key>" })]) },
  ]);
  expect(box.json(["help", "nothing"])).toMatchObject({ code: "usage", exit: 2 });
});

test("doctor --deep finds a secret in history, and a sealed file that does not open", async () => {
  const { box } = await published({ "vault/deal.md": "Private." });
  const failing = () => box.json(["doctor", "--deep"]).checks.flatMap(({ name, passed }) => (passed ? [] : name));
  expect(failing()).toEqual([]);
  box.write({ "internal/db.md": SECRET_LINE }).commit("oops", "--no-verify").remove("internal/db.md");
  box.commit("mend", "--no-verify");
  for (const file of sealedFiles(box)) box.write({ [file]: "damaged" });
  expect(failing()).toEqual(expect.arrayContaining(["secrets_in_history", "sealed_files"]));
});

test("commit_prefix starts the commits that Brainvault words itself", async () => {
  const { box } = await published();
  box.edit("brainvault.yml", (text) => `${text}commit_prefix: "docs(brain):"\n`).write({ "internal/new.md": "New." });
  await sync(box);
  expect(box.git("log", "-1", "--format=%s")).toMatch(/^docs\(brain\): add/);
});

test("a brain that is added or removed reaches the agents' skills, and what was not installed stays so", async () => {
  const box = await brain();
  box.json(["agents", "install", "--agent", "claude"]);
  const installed = () => filesBelow(`${box.env.HOME}/.claude`);
  const before = installed();
  box.json(["create", "second", "--path", ".."]);
  expect(JSON.stringify(installed())).toContain("second");
  expect(installed()["settings.json"]).toBe(before["settings.json"]);
  box.json(["remove", "second"]);
  expect(installed()).toEqual(before);
});

test("remove --hooks takes out the git hooks and the workflow, and leaves the user's own hook", async () => {
  const box = await brain();
  box.json(["init", "--ci-source", "github:acme/brainvault"]);
  box.edit(".git/hooks/pre-commit", (text) => `${text}echo mine\n`).commit();
  expect(box.has(".github/workflows/brain.yml")).toBe(true);
  expect(box.json(["remove", "notes", "--hooks", "--force"]).exit).toBe(0);
  const hooks = filesBelow(box.path(".git/hooks"), (file) => !file.endsWith(".sample"));
  expect(hooks).toEqual({ "pre-commit": "#!/bin/sh\necho mine\n" });
  expect(box.has(".github/workflows/brain.yml")).toBe(false);
});
