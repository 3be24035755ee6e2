// Where an imported note came from, and whether that has changed since.
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { type BrainFolder, findRepository } from "../brain/folder.js";
import { projectFolder } from "../brain/project.js";
import { reposOf } from "../brain/repos.js";
import { authorName } from "../git/author.js";
import { Git } from "../git/git.js";
import { facetTerm } from "../indexer/text/terms.js";
import { textProperty } from "../note/properties/values.js";
import { attempt } from "../system/attempt.js";
import { realPath, statIfPresent } from "../system/files.js";
import { sha256 } from "../system/hash.js";
import { homeFolder, userPath } from "../system/host.js";
import type { Doc } from "../view/doc.js";
import type { View } from "../view/view.js";

const ID_PREFIX = "import-";

export interface Origin {
  /** For people: a path from its repository's top or from `~`, or a URL. */
  source: string;
  /** The same whenever this one thing is imported again. */
  key: string;
}

export type OriginOf = (path: string) => Origin;

export function digestOf(content: Buffer | string): string {
  return sha256(content).slice(0, 16);
}

export function idOf({ key }: Origin): string {
  return ID_PREFIX + digestOf(key);
}

/** A file of a repository is the same for everyone who has cloned it. Any other is kept apart from a teammate's by the user's name. */
export async function originsFor({ host, root }: BrainFolder): Promise<OriginOf> {
  const owner = await authorName(new Git(host, root));
  const home = realPath(homeFolder(host));
  return (path) => {
    const repository = findRepository(dirname(path));
    const fromHome = path.startsWith(home + sep) ? `~/${slashed(relative(home, path))}` : slashed(path);
    if (!repository || repository.top === home) return { source: fromHome, key: `${owner}\0${fromHome}` };
    const source = slashed(relative(repository.top, path));
    const [remote] = reposOf(repository);
    return { source, key: remote ? `${remote}\0${source}` : `${owner}\0${fromHome}` };
  };
}

export function slashed(path: string): string {
  return path.replaceAll(sep, "/");
}

/** The notes whose file is on this machine or in this project, and differs from when it was imported, each with its `source`. */
export async function changedImports(view: View): Promise<Map<Doc, string>> {
  const { host } = view.brain;
  const docs = view.scope.isGuest ? [] : view.docsIn(view.postings(facetTerm("source", ID_PREFIX).slice(0, -1)));
  const changed = new Map<Doc, string>();
  const originOf = docs.length > 0 ? await originsFor(view.brain) : undefined;
  for (const doc of docs.filter((one) => !one.is("deprecated") && !one.is("archived"))) {
    const [source = "", id, digest] = ["source", "source_id", "source_digest"].map((key) =>
      textProperty(doc.card.frontmatter, key),
    );
    const path = realPath(source.startsWith("~") ? userPath(host, source) : resolve(projectFolder(host), source));
    if (!originOf || idOf(originOf(path)) !== id || !statIfPresent(path)?.isFile()) continue;
    if (attempt(() => digestOf(readFileSync(path)) !== digest)) changed.set(doc, source);
  }
  return changed;
}
