import { expect, test } from "vitest";
import { failure } from "../../src/errors.ts";
import { OPERATIONS } from "../../src/operations/index.ts";
import { callTool, mcpClient } from "../support/mcp.js";
import { asJson, commandLine, httpRequest, samplesOf, toolName } from "../support/samples.js";
import { brain, filesOf } from "../support/sandbox.js";
import { served } from "../support/server.js";

const NOTES = {
  "internal/plan.md":
    "---\ntags: [plan, money]\nfiles: [src/plan.js]\n---\n# Plan\n\nThe merger plan. [[post]] [[old]]",
  "internal/old.md": "---\ntags: [plan]\narchived: true\n---\nAn older merger plan.",
  "shareable/post.md": "---\ntags: [plan]\n---\nA public merger plan.",
  "vault/deal.md": "The private merger plan.",
};

const MORE_REQUESTS = {
  search: [
    { query: "merger", tag: ["plan", "money"] },
    { query: "merger", tag: ["plan,money"] },
    { query: "mergr", exact: true },
    { query: "merger", file: "src/plan.js" },
    { query: "merger", tier: "shareable" },
    { query: "merger", limit: 1000 },
    { query: "merger", limit: "many" },
    { query: "merger", mode: "psychic" },
  ],
  merge: [{ from: "old", into: "plan" }],
  remember: [{ text: "Pigs fly.", type: "rumour" }],
};

/** The same brain, behind each of the four doors. Every door takes a name and an input, and gives JSON. */
async function doorsTo(box) {
  const server = await served(box, "--rate", "1000");
  const client = await mcpClient(box);
  const owner = await box.open();
  const library = (reader) => async (name, input) =>
    JSON.parse(JSON.stringify(await reader.invoke(name, input).catch(failure)));
  return {
    library: library(owner),
    // MCP is always an agent's door, so that is what it is compared with.
    agentsLibrary: library(owner.limitedTo({ tier: "internal" })),
    async command(name, input) {
      const { args, stdin } = commandLine(OPERATIONS[name], input);
      return JSON.parse((await box.start([...args, "--json"], { input: stdin }).done).stdout);
    },
    mcp: async (name, input) =>
      (await client.callTool({ name: toolName(name), arguments: asJson(input) })).structuredContent,
    http: async (name, input) => (await server.call(server.owner, ...httpRequest(OPERATIONS[name], input))).json,
    server,
    client,
  };
}

/** Each new proposal has an id of its own. */
const comparable = (answer) => JSON.parse(JSON.stringify(answer).replace(/\b[\da-f]{8,}\b|T\d\d:[\d:.]+Z/g, "ID"));

const shared = Object.entries(OPERATIONS).filter(([, { command, mcp, http }]) => command && (mcp || http));

test("every operation that doors share gives the same answers at each", async () => {
  const box = await brain(NOTES);
  box.commit();
  const doors = await doorsTo(box);
  for (const [name, operation] of shared) {
    const samples = [
      ...samplesOf(operation, name === "resolve" ? { note: undefined } : {}),
      ...(MORE_REQUESTS[name] ?? []),
    ];
    let answered = 0;
    for (const sample of samples) {
      const input = { ...operation.mcp?.defaults, ...sample };
      if ("dryRun" in operation.input) input.dryRun = true;
      const request = `${name} ${JSON.stringify(input)}`;
      const expected = comparable(await doors.library(name, input));
      const [typed, sent] = await Promise.all([doors.command(name, input), operation.http && doors.http(name, input)]);
      expect(comparable(typed), `command: ${request}`).toEqual(expected);
      if (operation.http) expect(comparable(sent), `HTTP: ${request}`).toEqual(expected);
      if (operation.mcp && !Object.keys(input).some((key) => operation.input[key].ownerOnly)) {
        const agents = comparable(await doors.agentsLibrary(name, input));
        expect(comparable(await doors.mcp(name, input)), `MCP: ${request}`).toEqual(agents);
      }
      if (expected.ok) answered++;
    }
    expect(answered, name).toBeGreaterThan(0);
  }
});

test("the arguments that some doors once dropped take effect", async () => {
  const box = await brain(NOTES);
  const doors = await doorsTo(box);
  const found = async (door, input) => filesOf(await doors[door]("search", { query: "merger", ...input }));
  expect(await found("http", { tag: ["plan", "money"] })).toEqual(["internal/plan.md"]);
  expect(await found("http", { archived: true })).toEqual(["internal/old.md"]);
  expect(await found("http", { file: "src/plan.js" })).toEqual(["internal/plan.md"]);
  expect(await found("mcp", { query: "mergr" })).toHaveLength(2);
  expect(await found("mcp", { query: "mergr", exact: true })).toEqual([]);
  const { file } = await doors.command("neuron", { name: "new", tag: ["a,b"] });
  expect(box.json(["show", file]).frontmatter.tags).toEqual(["a", "b"]);
});

test("a released operation warns of an unknown argument, and any other refuses it", async () => {
  const box = await brain(NOTES);
  const doors = await doorsTo(box);
  for (const door of ["library", "mcp", "http"]) {
    expect(await doors[door]("search", { query: "merger", limt: 1 }), door).toMatchObject({
      total: 2,
      warnings: ['"limt" is not an argument here; did you mean "limit"?'],
    });
  }
  const { json } = await doors.server.call(doors.server.owner, "/api/search?q=merger&limit=1&limit=2&lobe=");
  expect(json.results).toHaveLength(1);
  expect(json.warnings).toEqual(['"limit" takes one value, so only the first counts']);
  expect(box.run(["autosync", "status", "--interval", "5"]).stderr).toBe(
    'warning: "interval" is not an argument here\n',
  );
  expect(await doors.library("handoff", { txet: "Done." })).toMatchObject({
    code: "usage",
    error: '"txet" is not an argument here; did you mean "text"?',
  });
});

test("a tier above the door's own is not read, and is not written to a lower one in its place", async () => {
  const box = await brain(NOTES);
  const doors = await doorsTo(box);
  const before = box.snapshot();
  for (const door of ["mcp", "http"]) {
    expect(await doors[door]("search", { query: "merger", tier: "vault" }), door).toMatchObject({
      total: 2,
      warnings: ["this reader sees nothing above the internal tier"],
    });
  }
  expect(await doors.mcp("remember", { text: "My salary.", tier: "vault" })).toMatchObject({ code: "refused" });
  expect(await doors.http("capture", { text: "My salary.", private: true })).toMatchObject({ code: "refused" });
  expect(box.snapshot()).toEqual(before);
});

test("neither a token nor an agent can read what a note used to say", async () => {
  const box = await brain({ "internal/wifi.md": "It is swordfish." });
  box.commit().write({ "internal/wifi.md": "Ask at the desk." });
  const { call, owner, token } = await served(box);
  expect((await call(owner, "/api/note?path=wifi&at=HEAD")).json.body).toBe("It is swordfish.");
  expect((await call(token("guest"), "/api/note?path=wifi&at=HEAD")).json).toMatchObject({
    body: "Ask at the desk.",
    warnings: ['"at" is not an argument here'],
  });
  const client = await mcpClient(box);
  expect((await callTool(client, "read", { note: "wifi", at: "HEAD" })).body).toBe("Ask at the desk.");
});

test("an agent's fact is recorded under its own name", async () => {
  const box = await brain();
  await callTool(await mcpClient(box), "remember", { text: "Pigs fly.", by: "The boss" });
  expect(box.json(["review"]).proposals).toMatchObject([{ by: "test-agent" }]);
});
