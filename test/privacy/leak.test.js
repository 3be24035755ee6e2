import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { HOOK_EVENTS } from "../../src/agents/adapters/adapter.ts";
import { ADAPTERS } from "../../src/agents/adapters/all.ts";
import { failure } from "../../src/errors.ts";
import { runHook } from "../../src/index.ts";
import { OPERATIONS } from "../../src/operations/index.ts";
import { chatGpt } from "../support/conversations.js";
import { withAgent } from "../support/fake-agent.js";
import { mcpClient, useEveryTool } from "../support/mcp.js";
import { commandLine, samplesOf } from "../support/samples.js";
import { eventually, filesBelow, folder } from "../support/sandbox.js";
import { allObjects, published } from "../support/team.js";

const PRIVATE_MARKERS = /quokka|wombat|numbat|bilby/i;
/** The last is in sources, which may lie in plain text beside git's files until the vault is locked. */
const MARKERS = /quokka|wombat|numbat|bilby|potoroo/i;

/** Markers in a folder name, a file name, a title, a tag and text, in notes that touch every feature. */
const NOTES = {
  "vault/quokka/wombat deal.md":
    "---\npinned: true\ntags: [bilby]\nfiles: [src/**]\ncommands: [git]\ntriggers: [merger]\nrelated: [../../internal/plan.md]\n---\n# Numbat merger\n\nThe bilby plan. [[plan]] [[missing bilby]]\n\n- [ ] Feed the numbat",
  "vault/old wombat.md": "---\nstatus: deprecated\nbad: [\n---\nThe bilby plan.",
  "vault/glossary.md": "**Numbat** -- A merger",
  "vault/me/profile.md": "# Numbat\n\nA bilby keeper.",
  "vault/bilby rule.md": "---\ntype: rule\nenforce: [{command: git}]\n---\nA numbat.",
  "vault/skills/numbat/SKILL.md": "---\nname: numbat\ndescription: A bilby.\n---\n",
  "vault/numbat.png": "bilby",
  "internal/plan.md": "# Plan\n\nThe merger plan.",
  "internal/old.md": "An older plan.",
  "shareable/post.md": "A public plan.",
};

/** These would leave a process running, or run until they are stopped. */
const LASTING = ["watch", "runAutosync", "startAutosync", "tendLoop"];

/** A brain whose vault tier has an index, maps, feedback and a proposal. */
async function fullBrain() {
  const { box, remote } = await published(NOTES);
  // These may say anything, since they ask for the tier.
  for (const args of [
    ["search", "merger"],
    ["dream"],
    ["mri"],
    ["neuron", "second wombat"],
    ["remember", "A bilby."],
    ["journal", "A bilby."],
    ["feedback", "wrong", "wombat deal"],
    ["feedback", "gap", "bilby?"],
    ["tend", "stale", "--done", "wombat deal"],
  ])
    expect(box.json([...args, "--tier", "vault"]).ok).toBe(true);

  expect(box.json(["propose", "vault/third wombat.md"], { input: "bilby" }).ok).toBe(true);

  // One source is on this machine, and has a proposal drawn from it. The other is kept.
  for (const flags of [[], ["--keep"]]) {
    const chat = { ...chatGpt(`chat${flags}`, ["No, we never use the potoroo merger plan."]), title: "Potoroo" };
    expect(
      box.write({ "../chat.json": JSON.stringify([chat]) }).json(["import", "../chat.json", ...flags]).created,
    ).toHaveLength(1);
    box.remove("../chat.json");
  }
  withAgent(box, `() => [{ file: "drawn", text: "The merger plan of the " + ["poto", "roo"].join("") }]`);
  expect(box.json(["tend", "sources", "--run", "claude", "--limit", "1"]).proposals).toHaveLength(1);
  expect(box.json(["search", "potoroo", "--sources"]).total).toBe(2);
  box.remove("../home/prompts");

  return { box, remote };
}

/** The owner asks for sources by these, and reviews what was drawn from them. */
function markersFor(name, input) {
  const asksForSources = input.sources || input.list === "sources" || name === "proposals";
  return asksForSources ? PRIVATE_MARKERS : MARKERS;
}

/** Runs the command, checks all that it prints, and returns its standard output. */
async function run(box, args, input = "", markers = MARKERS) {
  const running = box.start(args, { input, env: { EDITOR: "echo Edited. >>" } });
  if (/^(?:watch|serve|autosync run)/.test(args.join(" ")))
    await eventually(() => running.stdout && running.child.kill("SIGINT"));
  const { stdout, stderr } = await running.done;
  expect(`vault ${args.join(" ")}: ${stdout}${stderr}`).not.toMatch(markers);
  return stdout;
}

/** All that every agent is told at every event, each time in a new conversation. */
async function everyHookAnswer(box) {
  const answers = [];
  const tool = { tool_name: "Bash", tool_input: { command: "git log; cat src/plan.js" } };
  for (const { id: agent } of ADAPTERS) {
    for (const event of HOOK_EVENTS) {
      const payload = JSON.stringify({ session_id: randomUUID(), prompt: "the merger plan", ...tool });
      answers.push(await runHook(event, payload, { ...box.host, agent }));
    }
  }
  return JSON.stringify(answers);
}

/** What an operation needs that cannot be made up from its declaration. */
async function needs({ box, remote }, name) {
  const notes = await box.open();
  const proposal = async () => ({ id: (await notes.propose(`internal/${name}.md`, `An idea: ${randomUUID()}`)).id });
  const makers = {
    import: () => ({ what: [box.write({ "../paper.txt": "A merger paper." }).path("../paper.txt")] }),
    runTend: () => ({ run: "claude", list: "connect", timeout: "1m" }),
    scheduleTend: () => ({ every: "off" }),
    neuron: () => ({ name: "new" }),
    lobe: () => ({ name: "area" }),
    replace: () => ({ old: "The merger", new: "The merger," }),
    merge: () => {
      box.write({ "internal/extra.md": "More.", "internal/rest.md": "Rest.", "vault/quokka/link.md": "[[extra]]" });
      return { from: "extra", into: "rest" };
    },
    move: () => ({ to: "roadmap" }),
    showProposal: proposal,
    accept: proposal,
    reject: proposal,
    verdict: proposal,
    installAgents: () => ({ agent: ["claude"] }),
    trustRules: () => ({ note: undefined, all: true }),
    hook: () => ({ event: "session-start" }),
    clone: () => ({ url: remote.root, folder: folder().path("clone") }),
    resolve: () => ({ note: undefined }),
    addKey: () => ({ key: folder().json(["keys", "init"]).recipient, name: "guest" }),
    removeKey: () => ({ key: "guest" }),
    export: () => ({ folder: "../site" }),
    gitHook: () => ({ hook: "pre-commit" }),
    createToken: () => ({ name: "phone" }),
    revokeToken: () => ({ name: "phone" }),
    init: () => ({ folder: "." }),
    create: () => ({ name: "other", path: ".." }),
    register: () => ({ path: "." }),
    remove: () => ({ name: "other" }),
  };
  return makers[name]?.();
}

test("no operation lets a private name, title or text out, and after lock none is on disk", async () => {
  const team = await fullBrain();
  const { box, remote } = team;
  const notes = await box.open();
  const told = await everyHookAnswer(box);
  expect(told).toContain("The merger plan");
  expect(told).not.toMatch(MARKERS);
  const unanswered = [];
  for (const [name, operation] of Object.entries(OPERATIONS).filter(([key]) => key !== "startAutosync")) {
    if (!box.has("internal/plan.md")) await notes.move("roadmap", "plan");
    const given = await needs(team, name);
    const [, ...others] = samplesOf(operation, given);
    const answerTo = async (input) => {
      const answer = JSON.stringify(await notes.invoke(name, input).catch(failure));
      expect(`${name} ${JSON.stringify(input)}: ${answer}`).not.toMatch(markersFor(name, input));
      return answer;
    };
    // Each argument is tried through the library, which is quicker. The plainest input goes through the command.
    const takesOptions = operation.on === "brain" && !LASTING.includes(name) && name !== "createToken";
    for (const input of takesOptions ? others : []) await answerTo({ ...input, dryRun: "dryRun" in operation.input });
    // Without a dry run, the calls above may have used up what was given.
    const isUsedUp = takesOptions && others.length > 0 && !("dryRun" in operation.input);
    const [plainest] = samplesOf(operation, isUsedUp ? await needs(team, name) : given);
    const { args, stdin } = operation.command ? commandLine(operation, plainest) : {};
    const answer = args
      ? await run(box, [...args, "--json"], stdin || "{}", markersFor(name, plainest))
      : await answerTo(plainest);
    if (answer.startsWith('{"ok":false')) unanswered.push(`${name}: ${answer}`);
  }
  // An operation that only refused has shown nothing. If a new one is listed here, add what it needs above.
  expect(unanswered).toEqual([]);

  await run(box, ["search", "wombot quok*"]);
  await run(box, ["completion", "--candidates", "--", "show", ""]);
  await run(box, ["serve", "--port", "0"]);
  await run(box, ["watch", "--dream"]);
  await run(box, ["mri", "--tier", "shareable"]);
  expect(await useEveryTool(await mcpClient(box))).not.toMatch(MARKERS);
  await run(box, ["lock"]);
  expect(box.json(["edit", "vault/old wombat.md"], { env: { EDITOR: "echo bilby >>" } }).sealed).toBe(1);
  await run(box, ["unlock"]);
  box.commit().git("push");

  const outsideVault = () => JSON.stringify(filesBelow(box.path(".."), (path) => !path.startsWith("notes/vault/")));
  expect(JSON.stringify(box.snapshot("vault"))).toMatch(MARKERS);
  expect(outsideVault()).not.toMatch(PRIVATE_MARKERS);
  expect(allObjects(box) + allObjects(remote)).not.toMatch(MARKERS);
  await run(box, ["lock"]);
  expect(JSON.stringify(filesBelow(box.path("..")))).not.toMatch(MARKERS);
});
