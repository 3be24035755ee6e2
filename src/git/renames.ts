import type { Git } from "./git.js";

const RENAMES = ["-z", "--name-status", "--find-renames", "-l10000", "--diff-filter=R"];

/**
 * The renames after the commit `from`, or in all history, up to `to` or else the working tree, oldest first. Each commit
 * is asked by itself, because a file that was renamed and then rewritten has no likeness left between the two ends.
 */
export async function renamesBetween(git: Git, from: string | null, to: string | null): Promise<[string, string][]> {
  const range = [to ?? "HEAD", ...(from ? [`^${from}`] : [])];
  const lists = await Promise.all([
    git.fields(["log", "--reverse", "--topo-order", "--format=", ...RENAMES, ...range, "--"]),
    to ? [] : git.fields(["diff", ...RENAMES, "HEAD", "--"]),
  ]);
  const fields = lists.flat();
  return fields.flatMap((_, at): [string, string][] =>
    at % 3 === 0 ? [[fields[at + 1] as string, fields[at + 2] as string]] : [],
  );
}

/** The last commit up to `to` that changed these paths, or with `text` how often they have that. Null if none did. */
export async function lastCommitChanging(
  git: Git,
  to: string | null,
  path: string,
  text?: string,
): Promise<string | null> {
  const args = ["log", "-1", "--format=%H", ...(text ? [`-S${text}`] : []), to ?? "HEAD", "--", `:(literal)${path}`];
  return (await git.text(args)) || null;
}

/** The commits after `from`, up to `to`, that changed how often a file has this text, oldest first. */
export async function commitsChanging(
  git: Git,
  from: string,
  to: string | null,
  path: string,
  text: string,
): Promise<string[]> {
  const range = [to ?? "HEAD", `^${from}`];
  const args = ["log", "--reverse", "--topo-order", "--no-renames", "--format=%H", `-S${text}`, ...range];
  return (await git.text([...args, "--", `:(literal)${path}`])).split("\n").filter(Boolean);
}

/** Whether git ignores this path, as it does what a build makes. */
export async function isIgnored(git: Git, path: string): Promise<boolean> {
  return (await git.attempt(["check-ignore", "--quiet", "--", path])).status === 0;
}
