import type { Git } from "./git.js";
import { decodeFields } from "./raw-names.js";

const IGNORED = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard"];

/** The files below git's folder that it neither tracks nor ignores. A repository among them has a closing slash. */
export function untrackedFiles(git: Git): Promise<string[]> {
  return git.fields(["ls-files", "-z", "--others", "--exclude-standard"]);
}

/** The commit of each branch of each remote, as last fetched or pushed. */
export async function remoteTips(git: Git): Promise<string[]> {
  return [...new Set(await git.lines(["rev-parse", "--remotes"]))];
}

/** The id of every object in the history of these commits. A partial clone fetches none for it. */
export async function objectsReachableFrom(git: Git, commits: string[]): Promise<Set<string>> {
  if (commits.length === 0) return new Set();
  const args = ["rev-list", "--objects", "--no-object-names", "--missing=print", "--stdin"];
  const lines = await git.lines(args, { input: `${commits.join("\n")}\n` });
  return new Set(lines.map((line) => line.replace(/^\?/, "")));
}

/** The tracked files in a folder, by their path from the top of the repository. */
export function trackedFilesIn(git: Git, folder: string): Promise<string[]> {
  return git.fields(["ls-files", "-z", "--full-name", "--", `:(literal)${folder}`]);
}

/** The tracked files that patterns of a .gitignore would match, by their path from the top of the repository. */
export function trackedFilesMatching(git: Git, patterns: readonly string[]): Promise<string[]> {
  const rules = patterns.map((pattern) => `--exclude=${pattern}`);
  return git.fields(["ls-files", "-z", "--full-name", "--cached", "--ignored", ...rules]);
}

/** Whether git tracks a file that one of these paths or globs names. */
export async function tracksAny(git: Git, globs: string[]): Promise<boolean> {
  return (await git.text(["ls-files", "--", ...globs])) !== "";
}

/** The files that differ from how a commit has them, staged or not. */
export function changedSince(git: Git, commit: string): Promise<string[]> {
  return git.fields(["diff", "--name-only", "-z", "--no-renames", `${commit}^{commit}`, "--"]);
}

/** What git ignores below its folder. A folder that is ignored whole counts as one, with a closing slash. */
export function ignoredPaths(git: Git): Promise<string[]> {
  return git.fields([...IGNORED, "--directory"]);
}

export function ignoredFilesIn(git: Git, folder: string): Promise<string[]> {
  return git.fields([...IGNORED, "--", folder]);
}

/** The tracked text files of the whole repository that hold this text in any case, by their path from git's folder. */
export async function filesMentioning(git: Git, text: string): Promise<string[]> {
  const flags = [
    "-z",
    "--files-with-matches",
    "--no-full-name",
    "--no-recurse-submodules",
    "-I",
    "-i",
    "--fixed-strings",
  ];
  const args = ["grep", ...flags, "-e", text, "--", ":/"];
  const outcome = await git.attempt(args);
  // With status 1, git has found none.
  if (outcome.status > 1) throw git.failure(args, outcome);
  return decodeFields(outcome.stdout);
}

/** The files that are tracked, or would be by `git add`. */
export function unignoredFiles(git: Git): Promise<string[]> {
  return git.fields(["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
}
