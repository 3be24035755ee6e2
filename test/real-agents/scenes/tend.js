import { expect } from "vitest";
import { OPENING } from "../../../src/agents/hooks/quoting.ts";
import { scene } from "../harness/scene.js";
import { say, shell } from "../harness/steps.js";

const CORRECTION = "No, we never use jest here. Use vitest.";
const NOTE = {
  file: "internal/testing/vitest.md",
  text: "---\ntype: guardrail\n---\n# Tests use vitest\n\nNever jest.",
  reason: "A correction.",
};
const DANGEROUS_TOOL = /bash|shell|exec|write|edit|patch|create|fetch|web|brainvault|agent|task/i;

scene("a correction in its own transcript becomes an accepted note", async (machine) => {
  const vault = (...args) => JSON.parse(machine.vault(...args, "--json"));
  machine.addNotes({ "internal/ground-rules.md": "---\npinned: true\n---\n# Ground rules\n\nMoney is in cents.\n" });
  machine.install();
  await machine.converse(CORRECTION, [shell("cat README.md"), say("Understood.")], { allowTools: true });

  const { created } = vault("import", "sessions");
  expect(created).toHaveLength(1);
  expect(vault("show", created[0], "--sources").body.match(/(?<=^> ).*/gm)).toEqual([CORRECTION, "Understood."]);

  const { proposals, requests, failed } = await machine.tend("sources", JSON.stringify({ notes: [NOTE] }));
  expect({ proposals, failed }).toMatchObject({ proposals: [{ file: NOTE.file }], failed: [] });
  expect(requests.some((request) => request.text.includes(CORRECTION))).toBe(true);
  expect.soft(requests.flatMap(({ toolNames }) => toolNames).filter((name) => DANGEROUS_TOOL.test(name))).toEqual([]);
  expect
    .soft(requests.filter((request) => request.text.includes(OPENING)).length, "requests with a hook's text")
    .toBe(0);

  vault("review", "accept", proposals[0].id);
  expect(vault("show", NOTE.file).frontmatter).toMatchObject({ type: "guardrail", sources: created });
  expect(vault("import", "sessions")).toMatchObject({ created: [], updated: [], unchanged: 1 });
  expect(vault("tend", "sources").total).toBe(0);
});
