import { basename } from "node:path";
import { findRepository } from "../brain/folder.js";
import { reposOf } from "../brain/repos.js";
import { VaultError } from "../errors.js";
import { Git } from "../git/git.js";
import { commitDays, commitMessages } from "../git/messages.js";
import { groupBy } from "../system/cached.js";
import type { Host } from "../system/host.js";
import type { Items } from "./item.js";

/** How the commits of `vault sync` start. They only tell of what is in the brain already. */
const OUR_COMMIT = /^brain: /;

export async function countCommits(host: Host): Promise<number> {
  const top = findRepository(host.cwd)?.top;
  return top ? (await commitDays(new Git(host, top))).length : 0;
}

/** One source for each month of this project's history. */
export async function* readCommits(host: Host, since: number): Items {
  const repository = findRepository(host.cwd);
  if (!repository) throw new VaultError("usage", `${host.cwd} is not in a git repository`, "Run this in your project.");
  const { top } = repository;
  const git = new Git(host, top);
  const project = reposOf(repository)[0] ?? top;
  const firstMonth = new Date(since).toISOString().slice(0, 7);
  for (const [month, days] of groupBy(await commitDays(git), ({ day }) => [day.slice(0, 7)])) {
    if (month < firstMonth) continue;
    const commits = await commitMessages(
      git,
      days.map(({ commit }) => commit),
    );
    const messages = commits
      .filter(({ message }) => message !== "" && !OUR_COMMIT.test(message))
      .map(({ rev, author, time, message }) => ({ speaker: `${author}, in ${rev}`, text: message, time }))
      .sort((a, b) => a.time - b.time);
    const title = `Commits of ${basename(top)}, ${month}`;
    if (messages.length > 0)
      yield { kind: "source", source: { kind: "commits", id: `${project} ${month}`, title, project: top, messages } };
  }
}
