import { join } from "node:path";
import { walk } from "../../brain/walk.js";
import { fillPlaceholders } from "../../note/markdown/placeholders.js";
import { quotedYaml } from "../../note/properties/yaml-text.js";
import { embeddingKeyVariable } from "../../search/semantic/provider-choice.js";
import { assetPath, assetText } from "../../system/assets.js";
import type { Host } from "../../system/host.js";
import type { Adapter, HookEvent, McpServer, Site } from "../adapters/adapter.js";
import type { Content, InstallItem, Part } from "./item.js";
import { placesOf } from "./places.js";

/** The tools that only read. The server that `agents install` sets up does not show the vault tier. */
export const READ_TOOLS = ["wake_up", "search", "read", "links", "status"];

export interface Target {
  host: Host;
  /** The project's folder; null to install for the user. */
  project: string | null;
  /** The names of the brains to serve. */
  brains: string[];
  /** Whether hooks name the one brain. Without that, they find it from the folder that the agent works in. */
  namesBrain: boolean;
}

/** All that these parts but `team` consist of for one agent, in the order in which it is installed. */
export function itemsFor(target: Target, agent: Adapter, parts: Part[]): InstallItem[] {
  const { skills, instructions, hooks, mcp } = placesOf(target.host, target.project, agent);
  const contents: Record<Exclude<Part, "team">, () => Content[]> = {
    skill: () => skillItems(target, skills),
    instructions: () => (instructions ? [instructionsItem(target, instructions)] : []),
    hooks: () => (hooks ? agent.hooks.entries((event) => hookCommand(target, agent, event), hooks) : []),
    mcp: () => (mcp ? target.brains.map((brain) => mcpItem(target, agent, mcp, brain)) : []),
    allow: () => (hooks ? allowItems(target, agent, hooks, skills) : []),
  };
  const wanted = (Object.keys(contents) as (keyof typeof contents)[]).filter((part) => parts.includes(part));
  return wanted.flatMap((part) => contents[part]().map((content) => ({ ...content, part })));
}

/** `vault` if one brain is served, and `vault-work`, `vault-home` and so on if several are. */
export function nameFor({ brains }: Target, base: string, brain: string): string {
  return brains.length === 1 ? base : `${base}-${brain.replace(/-+/g, "-").replace(/-$/, "")}`;
}

/** Nothing that a brain says goes into a skill but its registered name, so no push can instruct an agent this way. */
function skillItems(target: Target, folder: string): Content[] {
  const source = assetPath("templates", "skill");
  const file = (path: string, text: string): Content => ({ kind: "file", id: "file", path, text });
  return target.brains.flatMap((brain) => {
    const skill = nameFor(target, "vault", brain);
    const description = `Searches and extends the "${brain}" brain, the user's Markdown knowledge base. Use it to look up decisions, conventions and project knowledge before answering or designing, and when asked to remember, document, learn or import something, or about the user's profile or share card.`;
    const values = { skill, brain, description: quotedYaml(description) };
    const paths = walk(source, "", () => false).files.sort();
    const textOf = (path: string): string => fillPlaceholders(assetText("templates", "skill", path), values);
    return paths.map((path) => file(join(folder, skill, path), textOf(path)));
  });
}

function instructionsItem(target: Target, path: string): Content {
  const skills = target.brains.map((brain) => `\`${nameFor(target, "vault", brain)}\``).join(" or ");
  const text = fillPlaceholders(assetText("templates", "instructions.md"), { skills });
  const markers = { start: "<!-- brainvault:start -->", end: "<!-- brainvault:end -->" };
  return { kind: "block", id: "instructions", path, text, ...markers };
}

function hookCommand({ brains, namesBrain }: Target, { id }: Adapter, event: HookEvent): string {
  return `brainvault hook ${event} --agent ${id}${namesBrain ? ` --brain ${brains[0]}` : ""}`;
}

function mcpItem(target: Target, agent: Adapter, site: Site, brain: string): Content {
  const name = nameFor(target, "brainvault", brain);
  const words = ["brainvault", "mcp", "--brain", brain];
  // On Windows the command is a .cmd file, which only a shell can start. A project's files also serve other systems.
  const [command = "", ...args] = process.platform === "win32" && !site.isProject ? ["cmd", "/c", ...words] : words;
  const server: McpServer = { name, command, args, keyVariable: embeddingKeyVariable(target.host) };
  const common: Content = {
    kind: "member",
    id: name,
    path: site.path,
    at: ["mcpServers", name],
    value: { command, args },
  };
  return agent.mcpEntry?.(server, site) ?? common;
}

/** No shell command is among them: `brainvault search *` would also allow `--tier vault`. */
function allowItems(target: Target, agent: Adapter, site: Site, skillFolder: string): Content[] {
  const servers = target.brains.map((brain) => nameFor(target, "brainvault", brain));
  const names = target.brains.map((brain) => nameFor(target, "vault", brain));
  const skills = names.map((name) => ({ name, folder: join(skillFolder, name) }));
  return agent.allow?.({ servers, tools: READ_TOOLS, skills }, site) ?? [];
}
