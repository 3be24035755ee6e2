// What git may hold of `.obsidian/`. A brain ignores all of it, unless it was a vault that kept its settings in git.

import type { BrainFolder } from "../brain/folder.js";
import { withIgnoreRules } from "../brain/gitignore.js";
import { applyPlan } from "../brain/plan/apply.js";
import { editText, readForEdit } from "../brain/plan/plan.js";
import { asVaultError } from "../errors.js";
import { Committer } from "../git/commit.js";
import { withCommitPrefix } from "../git/commit-prefix.js";
import { Git } from "../git/git.js";
import { trackedFilesIn, trackedFilesMatching } from "../git/listings.js";
import { WORKSPACE_PATTERNS } from "../privacy/secrets/obsidian-files.js";
import { isFolder } from "../system/files.js";

const WHOLE_FOLDER_RULES = "# Obsidian records the names of open notes here, private ones too.\n.obsidian/\n";
/** Known by our comment, so that a rule which the user wrote is left alone. */
const OUR_WHOLE_FOLDER_RULE = /^# Obsidian records the names of open notes here.*\r?\n\.obsidian\/(?:\r?\n|$)/m;

const WORKSPACE_RULES = `# Obsidian's settings are shared. These files name open and recent notes, private ones too.\n${WORKSPACE_PATTERNS.join("\n")}\n`;

export const SETTINGS_ARE_SHARED =
  "Git tracks the settings in .obsidian/, so of that folder only the files that name open and recent notes were added to .gitignore. Sync holds back bookmarks and a plugin's data while they name a private note.";

export interface ObsidianInGit {
  /** The tracked files that name open or recent notes, by their path in the repository. */
  workspaceFiles: string[];
  tracksSettings: boolean;
}

/** What git tracks of Obsidian's files; nothing, outside a repository. */
export async function obsidianInGit({ host, root, repository }: BrainFolder): Promise<ObsidianInGit> {
  if (!repository || !isFolder(root)) return { workspaceFiles: [], tracksSettings: false };
  const git = new Git(host, root);
  const [workspaceFiles, all] = await Promise.all([
    trackedFilesMatching(git, WORKSPACE_PATTERNS),
    trackedFilesIn(git, ".obsidian"),
  ]);
  return { workspaceFiles, tracksSettings: all.some((path) => !workspaceFiles.includes(path)) };
}

/** The ignore rules that `init` wants. A brain that has chosen to share its settings keeps to that. */
export function obsidianRules(brain: BrainFolder, { tracksSettings, workspaceFiles }: ObsidianInGit): string {
  const lines = ignoreText(brain).split(/\r?\n/);
  const sharesSettings = tracksSettings || WORKSPACE_PATTERNS.some((pattern) => lines.includes(pattern));
  if (sharesSettings) return WORKSPACE_RULES;
  const isCovered = workspaceFiles.every((path) => /(?:^|\/)\.obsidian\//.test(path));
  return isCovered ? WHOLE_FOLDER_RULES : WHOLE_FOLDER_RULES + WORKSPACE_RULES;
}

/** Whether git tracks the settings, while our rule keeps each new plugin, theme and snippet out. */
export function hidesNewSettings(brain: BrainFolder, { tracksSettings }: ObsidianInGit): boolean {
  return tracksSettings && OUR_WHOLE_FOLDER_RULE.test(ignoreText(brain));
}

/** Puts the right rules into .gitignore, and takes the workspace files out of git while leaving them on disk. */
export async function mendObsidian(brain: BrainFolder, state: ObsidianInGit): Promise<void> {
  const mended = (text: string): string => {
    const kept = state.tracksSettings ? text.replace(OUR_WHOLE_FOLDER_RULE, "") : text;
    return withIgnoreRules(kept, obsidianRules(brain, state));
  };
  await applyPlan(brain, editText(brain, ".gitignore", mended));
  await untrackWorkspace(brain, state);
}

/** Git may be unable to commit just now, as in the middle of a merge, and that must not leave `init` half done. */
export async function tryUntrackingWorkspace(
  brain: BrainFolder,
  obsidian: ObsidianInGit,
): Promise<{ isDone: boolean; warning: string }> {
  const files = `Obsidian's record of open and recent notes, private ones too (${obsidian.workspaceFiles.join(", ")})`;
  try {
    await untrackWorkspace(brain, obsidian);
    const warning = `Git no longer tracks ${files}. It stays on this disk, and a pull removes it from other clones.`;
    return { isDone: true, warning };
  } catch (error) {
    const warning = `Git still tracks ${files}: ${asVaultError(error).message}. Run \`vault doctor --fix\` before you sync.`;
    return { isDone: false, warning };
  }
}

/** The ignore rules go into the same commit, so that no other clone adds the files again. */
async function untrackWorkspace(brain: BrainFolder, state: ObsidianInGit): Promise<void> {
  const { host, repository } = brain;
  if (!repository || state.workspaceFiles.length === 0) return;
  const message = withCommitPrefix(brain, "untrack Obsidian's workspace");
  const committer = new Committer(new Git(host, repository.top), repository);
  await committer.commitPaths([`${repository.prefix}.gitignore`], message, state.workspaceFiles);
}

function ignoreText(brain: BrainFolder): string {
  return String(readForEdit(brain, ".gitignore") ?? "");
}
