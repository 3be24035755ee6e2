import type { Git } from "./git.js";
import { headCommit } from "./refs.js";

export interface CommitMessage {
  rev: string;
  author: string;
  /** In milliseconds since 1970. */
  time: number;
  message: string;
}

/** The commits of all local branches, oldest first and without merges, each with the day on which it was written. */
export async function commitDays(git: Git): Promise<{ commit: string; day: string }[]> {
  if (!(await headCommit(git))) return [];
  const lines = await git.lines(["log", "--no-merges", "--reverse", "--format=%H %as", "HEAD", "--branches", "--"]);
  return lines.map((line) => ({ commit: line.slice(0, -11), day: line.slice(-10) }));
}

export async function commitMessages(git: Git, commits: string[]): Promise<CommitMessage[]> {
  const args = ["log", "-z", "--no-walk=unsorted", "--stdin", "--format=%H%n%an%n%at%n%B"];
  const entries = (await git.text(args, { input: `${commits.join("\n")}\n` })).split("\0").filter(Boolean);
  return entries.map((entry) => {
    const [rev = "", author = "", seconds, ...lines] = entry.split("\n");
    return { rev: rev.slice(0, 10), author, time: Number(seconds) * 1000, message: lines.join("\n").trim() };
  });
}
