import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { locateBrain } from "../../brain/locate.js";
import type { WriteOptions } from "../../brain/plan/plan.js";
import { projectFolder } from "../../brain/project.js";
import { readRegistry } from "../../brain/registry.js";
import { asVaultError, VaultError } from "../../errors.js";
import { attempt } from "../../system/attempt.js";
import { isFolder } from "../../system/files.js";
import { configFolder, type Host } from "../../system/host.js";
import { withLock } from "../../system/lock.js";
import type { Adapter } from "../adapters/adapter.js";
import { ADAPTERS, adapterNamed } from "../adapters/all.js";
import { type Drift, Installer } from "./installer.js";
import type { InstallItem, Part } from "./item.js";
import { agentHome, placesOf } from "./places.js";
import { requireKnownChoice, teamItems } from "./team-items.js";
import { itemsFor, nameFor, type Target } from "./wanted-items.js";

const AGENT_IDS = ADAPTERS.map(({ id }) => id).join(", ");

export interface AgentOptions extends WriteOptions {
  agent?: string[];
  project?: boolean;
  /** The one brain to serve. The default is all that are registered, or for a project the one that it uses. */
  brain?: string;
  hooks?: boolean;
  mcp?: boolean;
  allow?: boolean;
  skill?: string[];
  pack?: string[];
  force?: boolean;
}

/** All keys after `warnings` are those of Kluris's `install-skills` and `uninstall-skills`. */
export interface InstallResult {
  ok: true;
  /** Absolute paths. */
  changed: string[];
  kept: string[];
  agent_ids: string[];
  warnings: string[];
  agents: number;
  commands_per_agent: number;
  total_files: number;
  failed_agents: string[];
  removed: number;
}

export interface AgentStatus {
  id: string;
  name: string;
  detected: boolean;
  installed: Part[];
  /** What differs from what installing now would give. */
  drift: { file: string; state: Drift }[];
}

/** Installs or updates. Hooks and MCP that were installed before are kept up, whether or not they are asked for again. */
export async function installAgents(host: Host, options: AgentOptions): Promise<InstallResult> {
  const target = targetOf(host, options);
  if (target.brains.length === 0)
    throw new VaultError("not_found", "no brain is registered", "Run `vault init`, or `vault register PATH`.");
  return withInstaller(host, options, (installer) => {
    const isInUse = (agent: Adapter): boolean =>
      agentHome(host, agent).isPresent || installer.partsOf(ownerOf(target, agent)).length > 0;
    const agents = chosenAgents(options) ?? ADAPTERS.filter(isInUse);
    if (agents.length === 0) {
      const hint = `Name one with --agent: ${AGENT_IDS}.`;
      throw new VaultError("not_found", "no coding agent was found on this machine", hint);
    }
    const asked = (["hooks", "mcp", "allow"] as const).filter(
      (part) => options[part] || (part === "mcp" && options.allow),
    );
    const picked = (options.skill || options.pack) && {
      skills: options.skill,
      packs: options.pack?.map((pack) => pack.toLowerCase()),
    };
    if (picked) requireKnownChoice(target, picked);
    const warnings = agents.flatMap((agent) => {
      const owner = ownerOf(target, agent);
      installer.choose(owner, {
        ...(picked || installer.choiceOf(owner)),
        brain: target.namesBrain ? target.brains[0] : undefined,
      });
      return installFor(installer, target, agent, asked, options.force ?? false);
    });
    if (!isOnPath(host)) warnings.push(NOT_ON_PATH);
    return { agents, skills: target.brains.length, warnings };
  });
}

/** Returns what the user should know. */
function installFor(installer: Installer, target: Target, agent: Adapter, asked: Part[], force: boolean): string[] {
  const { name, hooks, skillPrefix } = agent;
  const owner = ownerOf(target, agent);
  const earlier = installer.partsOf(owner);
  const parts: Part[] = ["skill", "instructions", ...asked, ...earlier];
  // An entry that the user has changed may have `--tier vault`, and then its reads are not safe to allow.
  const isUnsafe =
    parts.includes("allow") && !force && itemsFor(target, agent, ["mcp"]).some((item) => installer.isEdited(item));
  const own = itemsFor(target, agent, isUnsafe ? parts.filter((part) => part !== "allow") : parts);
  const team = teamItems(installer, target, agent, installer.choiceOf(owner));
  installer.install(owner, [...own, ...team.items], force);

  const hasHooks = placesOf(target.host, target.project, agent).hooks !== undefined;
  const skills = target.brains.map((brain) => skillPrefix + nameFor(target, "vault", brain)).join(" or ");
  const needsShell = process.platform === "win32" && target.project && asked.includes("mcp");
  const warnings = [
    ...team.warnings,
    parts.includes("hooks") &&
      (hasHooks ? hooks.note : `${name} runs no hooks from a project. Install them without --project.`),
    isUnsafe && `Nothing was allowed for ${name}: its MCP entry has been edited, and might show the vault tier.`,
    asked.includes("allow") && !agent.allow && `${name} has no setting for --allow. Allow the tools when it asks.`,
    needsShell && `On Windows, ${name} may not start a project's MCP entry. Install --mcp without --project too.`,
    skillPrefix && earlier.length === 0 && `In ${name} the skill is called with ${skills}.`,
  ];
  return warnings.filter((warning) => typeof warning === "string");
}

/** Brings the skills and personas of every install up to what is trusted, and touches nothing else. */
export async function updateTeamItems(host: Host): Promise<{ changed: string[]; warnings: string[] }> {
  const { changed, kept, warnings } = await withInstaller(host, {}, (installer) => {
    const warnings = installer.owners.flatMap((owner) => {
      const [, id = "", project] = /^(\S+)(?: (.*))?$/s.exec(owner) ?? [];
      const agent = adapterNamed(id);
      const choice = installer.choiceOf(owner);
      const where = { ...host, cwd: project ?? host.cwd };
      const target =
        isFolder(where.cwd) && attempt(() => targetOf(where, { project: project !== undefined, brain: choice.brain }));
      // An install that is not where it would go now was made with other variables, or by an earlier release.
      if (!agent || !target || !installer.isInstalledBeside(owner, itemsFor(target, agent, ["skill"])))
        return isFolder(where.cwd)
          ? [`The skills for ${owner} were not updated. Run \`vault agents install\` for it.`]
          : [];
      const team = teamItems(installer, target, agent, choice);
      installer.install(owner, team.items, false, "team");
      return team.warnings;
    });
    return { agents: [], skills: 0, warnings };
  });
  return { changed, warnings: [...warnings, ...kept.map((file) => `${file} was kept, because you have edited it.`)] };
}

/** Gives the agents that serve every brain the skill of one that was added, or takes away that of one that was removed. */
export async function refreshSkills(host: Host): Promise<string[]> {
  const target = targetOf(host, {});
  const installer = new Installer(host);
  const servesAll = (agent: Adapter): boolean =>
    installer.partsOf(agent.id).length > 0 && installer.choiceOf(agent.id).brain === undefined;
  const agents = ADAPTERS.filter(servesAll);
  if (agents.length === 0 || target.brains.length === 0) return [];
  const { changed, kept } = await installAgents(host, { agent: agents.map(({ id }) => id) });
  return [
    ...(changed.length > 0 ? [`The skills of ${agents.map(({ name }) => name).join(", ")} were updated.`] : []),
    ...kept.map((file) => `${file} was kept, because you have edited it.`),
  ];
}

/** Takes out what was installed. An item that the user has edited stays, and its file is listed in `kept`. */
export async function uninstallAgents(host: Host, options: AgentOptions): Promise<InstallResult> {
  const target = { project: projectOf(host, options) };
  const result = await withInstaller(host, options, (installer) => {
    const candidates = chosenAgents(options) ?? ADAPTERS;
    const agents = candidates.filter((agent) => installer.partsOf(ownerOf(target, agent)).length > 0);
    const owners = agents.map((agent) => ownerOf(target, agent));
    installer.uninstall(owners, options.force ?? false);
    return { agents, skills: 0, warnings: [] };
  });
  return { ...result, removed: result.changed.length };
}

export function agentsStatus(host: Host, options: AgentOptions): { ok: true; agents: AgentStatus[] } {
  const target = targetOf(host, options);
  const installer = new Installer(host);
  const agents = (chosenAgents(options) ?? ADAPTERS).map((agent): AgentStatus => {
    const owner = ownerOf(target, agent);
    const installed = installer.partsOf(owner);
    const team = (): InstallItem[] =>
      attempt(() => teamItems(installer, target, agent, installer.choiceOf(owner)).items) ?? [];
    const wanted = installed.length > 0 ? [...itemsFor(target, agent, installed), ...team()] : [];
    const drift = Array.from(installer.driftOf(owner, wanted), ([file, state]) => ({ file, state }));
    return { id: agent.id, name: agent.name, detected: agentHome(host, agent).isPresent, installed, drift };
  });
  return { ok: true, agents };
}

export const NOT_ON_PATH =
  "`brainvault` is not on the PATH, and agents call it by that name. Run `npm install --global .` in your clone of Brainvault.";

/** A link to a package that has moved, as with an upgrade of Node, does not count. */
export function isOnPath({ env }: Host, program = "brainvault"): boolean {
  const folders = (env.PATH ?? "").split(delimiter);
  return folders.some((folder) => ["", ".cmd", ".exe"].some((ending) => existsSync(join(folder, program + ending))));
}

/** Lets `plan` make its changes in memory and then writes them, all under the lock on the user's config. */
function withInstaller(
  host: Host,
  options: AgentOptions,
  plan: (installer: Installer) => { agents: Adapter[]; skills: number; warnings: string[] },
): Promise<InstallResult> {
  return withLock(join(configFolder(host), "registry.lock"), () => {
    const installer = new Installer(host);
    const { agents, skills, warnings } = plan(installer);
    const changed = installer.finish(options.dryRun ?? false);
    return {
      ok: true,
      changed,
      kept: [...installer.kept],
      agent_ids: agents.map(({ id }) => id),
      warnings: [...new Set(warnings)],
      agents: agents.length,
      commands_per_agent: skills,
      total_files: changed.length,
      failed_agents: [],
      removed: 0,
    };
  });
}

/** The name under which the manifest files an install: `codex` for the user, `codex /path/to/app` for a project. */
function ownerOf({ project }: Pick<Target, "project">, { id }: Adapter): string {
  return project ? `${id} ${project}` : id;
}

/** The agents that the user named; undefined if there is no such option. Throws for an unknown one. */
function chosenAgents({ agent }: AgentOptions): Adapter[] | undefined {
  return agent && [...new Set(agent.map(agentNamed))];
}

function agentNamed(typed: string): Adapter {
  const agent = adapterNamed(typed);
  if (!agent) throw new VaultError("usage", `there is no agent "${typed}"`, `Use one of: ${AGENT_IDS}.`);
  return agent;
}

function projectOf(host: Host, { project }: AgentOptions): string | null {
  return project ? projectFolder(host) : null;
}

function targetOf(host: Host, options: AgentOptions): Target {
  const project = projectOf(host, options);
  const all = readRegistry(host)
    .brains.filter(({ path }) => isFolder(path))
    .map(({ name }) => name);
  const everyBrain = { host, project, brains: all, namesBrain: false };
  if (options.brain === "all" || (!options.brain && !project)) return everyBrain;
  try {
    const { name, path } = locateBrain(host, options.brain);
    if (name) return { host, project, brains: [name], namesBrain: true };
    const hint = `Run \`vault register ${path}\`.`;
    throw new VaultError("usage", `${path} is not registered, and agents know a brain by its name`, hint);
  } catch (error) {
    // A project that has no brain of its own is served by all of them.
    if (options.brain || asVaultError(error).code === "usage") throw error;
    return everyBrain;
  }
}
