import { chmodSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { type BrainFolder, commonGitFolder, type Repository } from "../brain/folder.js";
import { systemCode } from "../errors.js";
import { fillPlaceholders } from "../note/markdown/placeholders.js";
import { assetText } from "../system/assets.js";
import { ancestors, isFolder, listFolder, readIfPresent, statIfPresent, writeAtomically } from "../system/files.js";
import { shortHash } from "../system/hash.js";
import { lastingCommand } from "../system/lasting-command.js";
import { ownSettings, shellWord } from "../system/own-command.js";
import { Git } from "./git.js";
import { listIndex } from "./staging.js";
import { hooksFolder } from "./team-hooks.js";

/** `post-rewrite` stands in for `post-merge` after `git pull --rebase`. */
const GIT_HOOKS = ["pre-commit", "pre-push", "post-merge", "post-rewrite"] as const;
export type GitHook = (typeof GIT_HOOKS)[number];

const OUR_BLOCK = /^# >>> brainvault[\s\S]*?^# <<< brainvault\n/m;
const SHELL_SHEBANG = /^#!.*\b(?:ba|da|z|k)?sh\b.*\n/;
const READ_INPUT = `brainvault_input=\nwhile IFS= read -r brainvault_line; do brainvault_input="$brainvault_input$brainvault_line\n"; done\n`;
const RESTORE_INPUT = `if [ -n "$brainvault_input" ]; then exec <<BRAINVAULT\n\${brainvault_input%?}\nBRAINVAULT\nfi\n`;
/** How the first release calls a hook that it has set aside. It is replaced, since that hook then sees a wrong `$0`. */
const OLD_CALL_OF_ORIGINAL = `if [ -x "$0.original" ]; then exec "$0.original" "$@"; fi\n`;
const UNGUARDED = "so plain git will not seal or check for secrets. `vault sync` still does";

interface HookFile {
  path: string;
  /** In Latin-1, which keeps every byte of someone else's script, whatever its encoding. */
  text: string;
  /** A hook that is a link, or no shell script, moves here, and ours calls it. */
  setAside?: string;
}

export interface HooksState {
  /** The files that are missing or out of date. */
  outdated: HookFile[];
  /** Why git can run no hook here, whatever is installed; null if it can. */
  obstacle: string | null;
}

/**
 * Installs the hooks beside any that exist. The folder that git takes hooks from may be tracked, or shared between
 * repositories, so it gets only a portable block. That block runs a script for this machine inside `.git`.
 * Returns warnings, as whole sentences, if the hooks cannot be installed.
 */
export async function installGitHooks(brain: BrainFolder): Promise<string[]> {
  try {
    const { outdated, obstacle } = await inspectHooks(brain);
    for (const file of outdated) install(file);
    return obstacle ? [`The git hooks were not installed: ${obstacle}.`] : [];
  } catch (error) {
    if (!["EACCES", "EPERM", "EROFS", "EISDIR"].includes(systemCode(error) ?? "")) throw error;
    return [`The git hooks were not installed (${(error as Error).message}), ${UNGUARDED}.`];
  }
}

/** The hooks of ours that another tool has overwritten, as husky does at each `npm install`. None if there never were any. */
export async function lostGitHooks(brain: BrainFolder): Promise<HookFile[]> {
  if (!brain.repository || !isFolder(scriptsFolder(brain.repository))) return [];
  const lacksBlock = ({ path, text }: HookFile): boolean =>
    OUR_BLOCK.test(text) && !OUR_BLOCK.test(readIfPresent(path)?.toString("latin1") ?? "");
  return (await inspectHooks(brain)).outdated.filter(lacksBlock);
}

export const HOOKS_LOST = `Our git hooks are gone, ${UNGUARDED}. Run \`vault doctor --fix\`.`;

/** Puts lost hooks back, unless that would change files which git tracks. Returns what the user should know. */
export async function restoreGitHooks(brain: BrainFolder): Promise<string[]> {
  const [lost] = await lostGitHooks(brain);
  if (!lost || !brain.repository) return [];
  const folder = relative(brain.repository.top, dirname(lost.path)).replaceAll(sep, "/");
  const isInWorktree = !isAbsolute(folder) && !/^\.(?:\.|git)(?:\/|$)/.test(folder);
  const tracked = isInWorktree ? await listIndex(new Git(brain.host, brain.repository.top), folder || ".") : null;
  if (tracked?.size) return [HOOKS_LOST];
  const warnings = await installGitHooks(brain);
  return warnings.length > 0 ? warnings : ["Another tool had replaced our git hooks. They are back, beside its own."];
}

/** Takes out this brain's hooks, and puts back what they stood beside. Returns the paths that changed. */
export async function removeGitHooks({ host, repository }: BrainFolder): Promise<string[]> {
  if (!repository || !isFolder(scriptsFolder(repository))) return [];
  const scripts = scriptsFolder(repository);
  rmSync(scripts, { recursive: true });
  // Another brain in this repository still needs the hooks that run the scripts.
  const folder = listFolder(dirname(scripts)).length === 0 && (await hooksFolder(new Git(host, repository.top)));
  if (!folder) return [scripts];
  const hooks = GIT_HOOKS.filter((hook) => withoutOurBlock(join(folder, hook), hook));
  rmSync(`${folder}.brainvault`, { recursive: true, force: true });
  return [scripts, ...hooks.map((hook) => join(folder, hook))];
}

/** Returns whether the hook had our block. */
function withoutOurBlock(path: string, hook: GitHook): boolean {
  const text = statIfPresent(path)?.isFile() ? readFileSync(path, "latin1") : "";
  if (!OUR_BLOCK.test(text)) return false;
  const rest = text.replace(OUR_BLOCK, "");
  const isAllOurs = ["", filled("run-original.sh", { hook }), OLD_CALL_OF_ORIGINAL].some(
    (tail) => rest === `#!/bin/sh\n${tail}`,
  );
  if (!isAllOurs) writeAtomically(path, Buffer.from(rest, "latin1"));
  else if (statIfPresent(`${path}.original`)) renameSync(`${path}.original`, path);
  else rmSync(path);
  return true;
}

/** The worktrees of a repository share their hooks, so they share the scripts for this machine too. */
function scriptsFolder(repository: Repository): string {
  return join(commonGitFolder(repository), "brainvault", "hooks", shortHash(repository.prefix));
}

function install({ path, text, setAside }: HookFile): void {
  if (setAside) renameSync(path, setAside);
  try {
    writeAtomically(path, Buffer.from(text, "latin1"));
  } catch (error) {
    if (setAside) renameSync(setAside, path);
    throw error;
  }
  chmodSync(path, 0o755);
}

/** Compares the hook files with what they should be. Writes nothing. */
export async function inspectHooks(brain: BrainFolder): Promise<HooksState> {
  const { repository } = brain;
  if (!repository) return { outdated: [], obstacle: null };
  const folder = await hooksFolder(new Git(brain.host, repository.top));
  const canHoldHooks = folder !== null && isFolder(ancestors(folder).find(statIfPresent) ?? folder);
  const scripts = scriptsFolder(repository);
  const wanted = GIT_HOOKS.map((hook) => machineScript(brain, repository.prefix, join(scripts, hook), hook));
  if (canHoldHooks) wanted.push(...GIT_HOOKS.map((hook) => dispatcher(join(folder, hook), hook)));
  return {
    outdated: wanted.filter(({ path, text }) => readIfPresent(path)?.toString("latin1") !== text),
    obstacle: canHoldHooks ? null : `core.hooksPath names no folder, ${UNGUARDED}`,
  };
}

function machineScript({ host }: BrainFolder, prefix: string, path: string, hook: GitHook): HookFile {
  const [node, program] = lastingCommand(host);
  const settings = Object.entries(ownSettings(host))
    .map(([name, value]) => `[ -n "$${name}" ] || export ${name}=${shellWord(value)}`)
    .join("\n");
  const values = {
    hook,
    brain: shellWord(`./${prefix}`),
    node: shellWord(node),
    program: shellWord(program),
    settings,
  };
  return { path, text: Buffer.from(filled("brain.sh", values)).toString("latin1") };
}

function dispatcher(path: string, hook: GitHook): HookFile {
  // Git gives pre-push its list of refs on standard input, and the rest of the script may need that too.
  const [read_input, restore_input] = hook === "pre-push" ? [READ_INPUT, RESTORE_INPUT] : ["", ""];
  const block = filled("dispatch.sh", { hook, read_input, restore_input });
  const runOriginal = filled("run-original.sh", { hook });
  const stats = statIfPresent(path);
  if (!stats) return { path, text: `#!/bin/sh\n${block}` };

  // A link is never edited: its target may be tracked, or serve several hooks.
  const existing = stats.isFile() ? readFileSync(path, "latin1") : "";
  if (OUR_BLOCK.test(existing)) {
    const text = existing
      .replace(OUR_BLOCK, () => block)
      .replace(block + OLD_CALL_OF_ORIGINAL, () => block + runOriginal);
    return { path, text };
  }
  // Git skips a hook that is not executable. Adding our block to it would make it run.
  const isActive = process.platform === "win32" || (stats.mode & 0o100) !== 0;
  if (isActive && SHELL_SHEBANG.test(existing))
    return { path, text: existing.replace(SHELL_SHEBANG, (shebang) => shebang + block) };
  return { path, text: `#!/bin/sh\n${block}${runOriginal}`, setAside: `${path}.original` };
}

function filled(template: string, values: Record<string, string>): string {
  return fillPlaceholders(assetText("hooks", "git", template), values);
}
