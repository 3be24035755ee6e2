// Where the agents keep their files on this machine.

import { statSync } from "node:fs";
import { basename, join } from "node:path";
import type { Adapter } from "../../agents/adapters/adapter.js";
import { adapterNamed } from "../../agents/adapters/all.js";
import { agentHome } from "../../agents/install/places.js";
import { findRepository } from "../../brain/folder.js";
import { walk } from "../../brain/walk.js";
import { Git } from "../../git/git.js";
import { unignoredFiles } from "../../git/listings.js";
import { attempt } from "../../system/attempt.js";
import { readIfPresent, realPath } from "../../system/files.js";
import { type Host, homeFolder, userPath } from "../../system/host.js";

export const INSTRUCTION_FILE =
  /(?:^|\/)(?:CLAUDE(?:\.local)?\.md|AGENTS(?:\.override)?\.md|GEMINI\.md|copilot-instructions\.md|\.(?:cursor|windsurf|cline)rules|\.junie\/guidelines\.md)$/;
export const RULE_FILE =
  /(?:^|\/)\.(?:(?:claude|cursor|windsurf|devin|kilo|kilocode)\/rules|clinerules)\/.+\.mdc?$|\.mdc$|\.instructions\.md$/;

/** For each agent, a folder in its home, and the paths in there that are conversations with a person. */
const TRANSCRIPTS: [agent: string, folder: string, path: RegExp][] = [
  ["claude", "projects", /^[^/]+\/(?!agent-)[^/]+\.jsonl$/],
  ["codex", "sessions", /\.jsonl(?:\.zst)?$/],
  ["codex", "archived_sessions", /\.jsonl(?:\.zst)?$/],
  ["gemini", "tmp", /^[^/]+\/chats\/session-[^/]+\.jsonl?$/],
  ["copilot", "session-state", /^[^/]+(?:\/events)?\.jsonl$/],
];
const USERS_INSTRUCTIONS = {
  claude: "CLAUDE.md",
  codex: "AGENTS.md",
  gemini: "GEMINI.md",
  copilot: "copilot-instructions.md",
  opencode: "AGENTS.md",
  kilo: "AGENTS.md",
};

export function findSessions(host: Host): string[] {
  const dataHome = host.env.XDG_DATA_HOME || join(homeFolder(host), ".local", "share");
  const databases = ["opencode", "kilo"].map((agent) => join(dataHome, agent, `${agent}.db`)).filter(isFile);
  return [
    ...TRANSCRIPTS.flatMap(([agent, folder, path]) => filesIn(join(homeOf(host, agent), folder), path)),
    ...databases,
  ];
}

export function findMemory(host: Host): string[] {
  const home = homeOf(host, "claude");
  const moved = attempt(() => JSON.parse(String(readIfPresent(join(home, "settings.json")))).autoMemoryDirectory);
  const elsewhere = typeof moved === "string" && moved !== "" ? filesIn(userPath(host, moved), /\.md$/) : [];
  return [...filesIn(join(home, "projects"), /^[^/]+\/memory\/.+\.md$/), ...elsewhere];
}

/** Those of this project, and then the user's own. A link from CLAUDE.md to AGENTS.md counts once. */
export async function findInstructions(host: Host): Promise<string[]> {
  const top = findRepository(host.cwd)?.top;
  const listed = top ? await unignoredFiles(new Git(host, top)) : [];
  const atTop = ["CLAUDE.md", "CLAUDE.local.md", "AGENTS.md", "GEMINI.md", ".cursorrules"];
  const ruleFolders = [".claude", ".cursor", ".github"].flatMap((folder) =>
    filesIn(join(top ?? host.cwd, folder, folder === ".github" ? "instructions" : "rules"), /\.mdc?$/),
  );
  const inProject = [...listed, ...atTop].filter((path) => INSTRUCTION_FILE.test(path) || RULE_FILE.test(path));
  const all = [...inProject.map((path) => join(top ?? host.cwd, path)), ...ruleFolders].filter(isFile);
  // A link in a cloned repository may lead to any file of the user's.
  const isInstructions = (path: string): boolean =>
    basename(realPath(path)) === basename(path) || INSTRUCTION_FILE.test(realPath(path));
  return [...new Set([...all.filter(isInstructions).map(realPath), ...usersInstructions(host)])];
}

/** Where they really are, since many people link them into a repository of dotfiles. */
export function usersInstructions(host: Host): string[] {
  const own = Object.entries(USERS_INSTRUCTIONS).map(([agent, name]) => join(homeOf(host, agent), name));
  return [...own, ...filesIn(join(homeOf(host, "claude"), "rules"), /\.md$/)].filter(isFile).map(realPath);
}

function homeOf(host: Host, agent: string): string {
  return agentHome(host, adapterNamed(agent) as Adapter).path;
}

function filesIn(folder: string, wanted: RegExp): string[] {
  const { files } = walk(folder, "", (name) => name === "node_modules" || name === ".git");
  return files
    .filter((path) => wanted.test(path))
    .sort()
    .map((path) => join(folder, path));
}

function isFile(path: string): boolean {
  return attempt(() => statSync(path).isFile()) ?? false;
}
