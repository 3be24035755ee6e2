import { readFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import type { Git } from "../git/git.js";
import { changedSince, untrackedFiles } from "../git/listings.js";
import { blobSizes, eachBlob, readBlob, SUBMODULE_MODE } from "../git/objects.js";
import { renamesBetween } from "../git/renames.js";
import { listTree } from "../git/trees.js";
import { decode, withLineFeeds } from "../note/decode.js";
import { attempt } from "../system/attempt.js";
import { cached, groupBy } from "../system/cached.js";
import { statIfPresent } from "../system/files.js";
import { type ParsedCode, parseCode } from "./symbols.js";
import { ALIKE, likeness } from "./tokens.js";

const MOST_CANDIDATES = 50;

/** A project's files as a commit has them, or as they are on the disk. */
export class Snapshot {
  private readonly texts = new Map<string, Promise<string>>();
  private readonly parsed = new Map<string, Promise<ParsedCode | undefined>>();
  private readonly renames = new Map<string | null, Promise<[string, string][]>>();

  private constructor(
    readonly git: Git,
    /** Null for the working tree. */
    readonly commit: string | null,
    /** The id of each file's content; null for one that differs from the last commit. */
    readonly files: Map<string, string | null>,
    readonly submodules: string[],
  ) {}

  /** `git` runs at the top of the project. */
  static async of(git: Git, commit: string | null): Promise<Snapshot> {
    const entries = [...(await listTree(git, commit ?? "HEAD"))];
    const files = new Map<string, string | null>(entries.map(([path, { oid }]) => [path, oid]));
    for (const path of commit ? [] : [...(await changedSince(git, "HEAD")), ...(await untrackedFiles(git))]) {
      if (statIfPresent(join(git.folder, path))) files.set(path, null);
      else files.delete(path);
    }
    return new Snapshot(
      git,
      commit,
      files,
      entries.flatMap(([path, { mode }]) => (mode === SUBMODULE_MODE ? path : [])),
    );
  }

  /** Whether a file is certainly the same here and at `path` there. */
  hasSame(own: string, other: Snapshot, path = own): boolean {
    return Boolean(this.files.get(own)) && this.files.get(own) === other.files.get(path);
  }

  text(path: string): Promise<string> {
    return cached(this.texts, path, async () => {
      const id = this.files.get(path);
      if (this.submodules.includes(path)) return String(id);
      const bytes = id ? await readBlob(this.git, id) : attempt(() => readFileSync(join(this.git.folder, path)));
      return withLineFeeds(decode(bytes ?? Buffer.alloc(0)).text);
    });
  }

  /** Reads these files with one call of git. */
  async preload(paths: string[]): Promise<void> {
    const unread = paths.filter((path) => !this.texts.has(path) && !this.submodules.includes(path));
    const byId = groupBy(unread, (path) => [this.files.get(path) ?? []].flat());
    for await (const [id, bytes] of eachBlob(
      this.git,
      await blobSizes(this.git, [...byId.keys()]).catch(() => new Map()),
    ))
      for (const path of byId.get(id) ?? []) this.texts.set(path, Promise.resolve(withLineFeeds(decode(bytes).text)));
  }

  code(path: string): Promise<ParsedCode | undefined> {
    return cached(this.parsed, path, async () => parseCode(path, await this.text(path)));
  }

  /** The same for two versions of a file that differ only in comments or layout, or in another language only in line ends. */
  async fingerprint(path: string): Promise<string> {
    return (await this.code(path))?.tokens().join(" ") ?? (await this.text(path)).replace(/[ \t]+$/gm, "").trimEnd();
  }

  /** Where a file of an earlier snapshot is here; undefined if it is gone. */
  async follow(path: string, earlier: Snapshot): Promise<string | undefined> {
    if (this.files.has(path)) return path;
    const renames = await cached(this.renames, earlier.commit, () =>
      renamesBetween(this.git, earlier.commit, this.commit),
    );
    const renamed = renames.reduce((now, [from, to]) => (from === now ? to : now), path);
    if (this.files.has(renamed)) return renamed;
    // Git knows nothing of a move that is not staged, and misses one that came with a rewrite.
    const added = [...this.files.keys()].filter((other) => !earlier.files.has(other));
    const namesakes = added.filter((other) => basename(other) === basename(renamed));
    const fingerprint = await earlier.fingerprint(path);
    for (const other of [
      ...namesakes,
      ...added.filter((one) => this.files.get(one) === null && extname(one) === extname(path)),
    ].slice(0, MOST_CANDIDATES)) {
      const [old, now] = [fingerprint, await this.fingerprint(other)].map((text) => text.split(/\s+/)) as [
        string[],
        string[],
      ];
      if (old.join() === now.join() || likeness(old, now) >= ALIKE) return other;
    }
    return undefined;
  }
}
