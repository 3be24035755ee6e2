import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { RUN_MARK } from "../../../src/agents/runs/run-mark.ts";
import { answering, Script } from "../model/script.js";
import { ScriptedModel } from "../model/server.js";
import { Conversation } from "./conversation.js";
import { writeFiles } from "./files.js";
import { requireIsolation } from "./namespace.js";
import { runInOwnGroup } from "./process-group.js";

const BRAINVAULT = fileURLToPath(new URL("../../../dist/vault.cjs", import.meta.url));
const MADE_UP_KEY = "not-a-real-key";
const COMMAND_TIME_LIMIT = 60_000;
const GIT_CONFIG = "[user]\nname = Ada\nemail = ada@example.invalid\n[init]\ndefaultBranch = main\n";

/** A user's machine in a scratch folder: a home, a brain, a git project, and one agent with the scripted model. */
export class Machine {
  #launch;
  #model;
  #runs = 0;

  constructor(agent, launch) {
    this.agent = agent;
    this.root = realpathSync(mkdtempSync(join(tmpdir(), `brainvault-${agent.id}-`)));
    this.home = join(this.root, "home");
    this.brain = join(this.root, "brain");
    this.project = join(this.root, "project");
    /** The whole environment of every program here. Nothing is inherited. */
    this.env = {
      HOME: this.home,
      LANG: "C.UTF-8",
      PATH: `${join(this.root, "bin")}:/usr/bin:/bin`,
      PWD: this.project,
      SHELL: "/bin/bash",
      TMPDIR: join(this.root, "tmp"),
    };
    this.#launch = launch;
    this.#model = new ScriptedModel(agent.protocol, (number, path, body) => {
      writeFiles(this.root, { [`log/request-${number}.json`]: { path, body } });
    });
  }

  async start() {
    for (const name of ["bin", "log", "tmp"]) mkdirSync(join(this.root, name));
    this.#linkCommands();
    writeFiles(this.home, { ".gitconfig": GIT_CONFIG });
    this.#makeProject();
    this.vault("init", this.brain, "--name", "team");
    this.#setUpAgent(await this.#model.start());
  }

  stop() {
    this.#model.stop();
  }

  remove() {
    // Brainvault's background work may still be writing.
    rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Every request of every run, with those that are no part of a main conversation. */
  get allRequests() {
    return this.#model.requests;
  }

  /** Runs the built command in the project, and returns what it printed. Throws if it fails. */
  vault(...args) {
    return this.#run("vault", args);
  }

  git(...args) {
    return this.#run("git", args);
  }

  /** Installs the skill, the hooks and the MCP server for this machine's agent. */
  install(...flags) {
    return this.vault("agents", "install", "--hooks", "--mcp", "--agent", this.agent.id, ...flags);
  }

  addNotes(notes) {
    writeFiles(this.brain, notes);
  }

  /** Adds files to the project, and commits them. */
  addFiles(files, message = "Add files") {
    writeFiles(this.project, files);
    this.git("add", "--", ...Object.keys(files));
    this.git("commit", "--message", message);
  }

  /**
   * Runs the agent once, in the project. The model answers its requests with `steps`, one each, and then in words.
   * `resume` continues the last conversation. Without `allowTools` the agent has its default permissions.
   */
  async converse(prompt, steps = [], options = {}) {
    const script = new Script(prompt, steps, (step) => this.#replyFor(step));
    this.#model.follow(script);
    const { failure, output } = await this.#runAgent(prompt, options);
    const [modelError] = this.#model.errors;
    if (modelError) throw modelError;
    if (failure) throw new Error(`${this.agent.id} ${failure}:\n${output}`);
    if (script.turns.length === 0) throw new Error(`${this.agent.id} never sent the prompt to the model:\n${output}`);
    return new Conversation(script, output);
  }

  /** Runs `vault tend --run`, which starts the agent itself. Returns its result, and the requests that the model got. */
  async tend(list, answer) {
    const earlier = this.allRequests.length;
    this.#model.follow(answering(RUN_MARK, answer));
    const { failure, output } = await this.#runIsolated(["vault", "tend", list, "--run", this.agent.id, "--json"]);
    if (failure) throw new Error(`vault tend ${failure}:\n${output}`);
    return { ...JSON.parse(output.slice(output.indexOf('{"ok"'))), requests: this.allRequests.slice(earlier) };
  }

  #runAgent(prompt, { resume = false, allowTools = false }) {
    const { id, flags } = this.agent;
    const commandLine = [
      id,
      ...flags.always,
      ...(allowTools ? flags.allowTools : []),
      ...(resume ? flags.resume : []),
      ...flags.prompt(prompt),
    ];
    return this.#runIsolated(commandLine);
  }

  async #runIsolated(commandLine) {
    requireIsolation(this.#launch.outerNamespace);
    this.#runs += 1;
    const outputFile = join(this.root, "log", `output-${this.#runs}.txt`);
    const failure = await runInOwnGroup(commandLine, { cwd: this.project, env: this.env, outputFile });
    return { failure, output: readFileSync(outputFile, "utf8") };
  }

  #replyFor(step) {
    const { tools } = this.agent;
    const isInWords = step.kind === "say" || (step.kind === "report" && !tools.report);
    if (isInWords) return { text: step.text };
    // Some agents' tools take only absolute paths.
    const path = step.path && resolve(this.project, step.path);
    return tools[step.kind]({ ...step, path });
  }

  #run(command, args) {
    const options = { cwd: this.project, env: this.env, timeout: COMMAND_TIME_LIMIT };
    return execFileSync(command, args, { ...options, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
  }

  #linkCommands() {
    const { id } = this.agent;
    const commands = {
      node: process.execPath,
      vault: BRAINVAULT,
      brainvault: BRAINVAULT,
      [id]: this.#launch.programs[id],
    };
    for (const [name, program] of Object.entries(commands)) symlinkSync(program, join(this.root, "bin", name));
  }

  #makeProject() {
    mkdirSync(this.project);
    this.git("init");
    this.addFiles({ "README.md": "# Shop\n" }, "Start the shop");
  }

  #setUpAgent(modelUrl) {
    const setting = { modelUrl, key: MADE_UP_KEY, project: this.project, sharedCache: this.#launch.sharedCache };
    writeFiles(this.home, this.agent.homeFiles(setting));
    Object.assign(this.env, this.agent.variables(setting));
  }
}
