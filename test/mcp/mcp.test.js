import { expect, test } from "vitest";
import { callTool, mcpClient } from "../support/mcp.js";
import { brain, eventually } from "../support/sandbox.js";

const NOTES = {
  "internal/auth.md": `# Auth\n\n[[keys]] ${"token ".repeat(5000)}`,
  "internal/keys.md": "One token.",
  "vault/secret.md": "token",
};

test("the official client drives every tool, and long answers come in pages", async () => {
  const box = await brain(NOTES);
  const client = await mcpClient(box);
  const { tools } = await client.listTools();
  expect(tools.filter(({ annotations }) => annotations.readOnlyHint).map(({ name }) => name)).toEqual([
    "search",
    "read",
    "links",
    "wake_up",
    "status",
    "ls",
    "tags",
    "tasks",
    "context",
  ]);

  expect(await callTool(client, "wake_up")).toMatchObject({ total_neurons: 2 });
  expect(await callTool(client, "search", { query: "token", limit: 1, tier: "vault" })).toMatchObject({
    total: 2,
    next_offset: 1,
  });
  const first = await callTool(client, "read", { note: "auth" });
  const second = await callTool(client, "read", { note: "auth", offset: first.next_offset, limit: 50_000 });
  expect(first.next_offset).toBe(10_000);
  expect([first.body + second.body, second.next_offset]).toEqual([NOTES["internal/auth.md"], null]);
  expect((await callTool(client, "links", { note: "keys" })).backlinks).toMatchObject([
    { file: "internal/auth.md", line: 3 },
  ]);
  expect(await callTool(client, "propose", { note: "idea", text: "An idea." })).toMatchObject({
    file: "internal/idea.md",
    applied: false,
  });
  expect((await callTool(client, "status")).brains).toMatchObject([{ proposals: 1, vault: null }]);

  // It holds no lock, and sees what others do.
  const [{ id, by }] = box.json(["review", "list"]).proposals;
  expect([by, box.json(["review", "accept", id]).ok]).toEqual(["test-agent", true]);
  expect((await callTool(client, "search", { query: "idea" })).total).toBe(1);
});

test("a bad argument or a forbidden path is a tool error, and the server lives on", async () => {
  const forbidden = { "../outside.md": "wombat", ".git/note.md": "wombat", ".sealed/note.md": "wombat" };
  const box = await brain({ ...NOTES, ...forbidden });
  const client = await mcpClient(box);
  for (const args of [{}, { query: 7 }, { query: "x", limit: 5000 }, { query: "x", since: "never" }])
    expect((await callTool(client, "search", args)).isError).toBe(true);
  for (const note of [...Object.keys(forbidden), ".git/config", "vault/secret.md"]) {
    expect(box.has(note)).toBe(true);
    expect((await callTool(client, "read", { note })).text).toContain("not_found");
  }
  expect((await callTool(client, "search", { query: "token" })).total).toBe(2);
});

test("the tier and --read-only are fixed at the start, and it ends when its client goes", async () => {
  const box = await brain(NOTES);
  const client = await mcpClient(box, "--tier", "vault", "--read-only");
  expect((await callTool(client, "search", { query: "token" })).total).toBe(3);
  expect((await client.listTools()).tools).toHaveLength(9);
  expect(await box.start(["mcp"], { input: "" }).done).toMatchObject({ status: 0, stdout: "" });
});

test("a client that names itself in each request is recorded by that name", async () => {
  const box = await brain();
  const _meta = {
    "io.modelcontextprotocol/protocolVersion": "2026-07-28",
    "io.modelcontextprotocol/clientInfo": { name: "some-agent", version: "1" },
    "io.modelcontextprotocol/clientCapabilities": {},
  };
  const params = { name: "remember", arguments: { text: "Pears ship in blue boxes." }, _meta };
  const server = box.start(["mcp"]);
  server.child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params })}\n`);
  await eventually(() => server.stdout);
  expect(box.json(["review", "list"]).proposals).toMatchObject([{ by: "some-agent" }]);
});

test("a tool that can replace a note at once says so", async () => {
  const box = await brain();
  const destructive = async () => {
    const { tools } = await (await mcpClient(box)).listTools();
    return tools.filter(({ annotations }) => annotations.destructiveHint).map(({ name }) => name);
  };
  expect(await destructive()).toEqual([]);
  box.edit("brainvault.yml", (text) => `${text.replace(/^review:.*\n/m, "")}review: apply\n`);
  expect(await destructive()).toEqual(["set", "replace", "merge", "remember", "propose"]);
});

test("the user's own agent can leave a handoff, and a narrower reader cannot see it", async () => {
  const box = await brain();
  await callTool(await mcpClient(box), "handoff", { text: "Half done." });
  expect(box.json(["handoff"]).handoff.text).toBe("Half done.");
  const { tools } = await (await mcpClient(box, "--tier", "shareable")).listTools();
  expect(tools.map(({ name }) => name)).not.toContain("handoff");
  const guest = (await box.open()).limitedTo({ tier: "internal", isGuest: true });
  await expect(guest.handoff()).rejects.toMatchObject({ code: "refused" });
});
