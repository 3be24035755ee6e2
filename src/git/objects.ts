import { createHash } from "node:crypto";
import { join } from "node:path";
import { commonGitFolder, type Repository } from "../brain/folder.js";
import { VaultError } from "../errors.js";
import { readIfPresent } from "../system/files.js";
import type { Git } from "./git.js";

export const FILE_MODE = "100644";
export const EXECUTABLE_MODE = "100755";
export const SUBMODULE_MODE = "160000";
const BATCH_BYTES = 64 * 1024 * 1024;

export type ObjectFormat = "sha1" | "sha256";

/** A file in a tree. */
export interface Entry {
  mode: string;
  oid: string;
}

/** Which hash names a repository's objects. Git takes this from the repository's own config file alone. */
export function objectFormatOf(repository: Repository | null): ObjectFormat {
  const config = repository && readIfPresent(join(commonGitFolder(repository), "config"));
  return /^\s*objectformat\s*=\s*"?sha256/im.test(config?.toString() ?? "") ? "sha256" : "sha1";
}

/** The id that git gives these very bytes. */
export function blobId(bytes: Buffer, format: ObjectFormat): string {
  return createHash(format).update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

export function isBlobOf(bytes: Buffer, oid: string): boolean {
  return blobId(bytes, oid.length === 64 ? "sha256" : "sha1") === oid;
}

export function isRegularFile(entry: Entry | null | undefined): entry is Entry {
  return entry?.mode.startsWith("100") ?? false;
}

export function isSameEntry(a: Entry | null | undefined, b: Entry | null | undefined): boolean {
  return a?.oid === b?.oid && a?.mode === b?.mode;
}

/** The size of each blob. Throws if git lacks one, as a partial clone may. */
export async function blobSizes(git: Git, oids: string[]): Promise<Map<string, number>> {
  if (oids.length === 0) return new Map();
  const output = await git.text(["cat-file", "--batch-check"], { input: `${oids.join("\n")}\n` });
  const missing = /^(\S+) missing$/m.exec(output)?.[1];
  if (missing) throw new VaultError("git", `git lacks the object ${missing}`, "Run `git fetch`, or `git fsck`.");
  return new Map(Array.from(output.matchAll(/^(\S+) blob (\d+)$/gm), ([, oid = "", size]) => [oid, Number(size)]));
}

/** Yields the bytes of each blob, a bounded amount at a time. */
export async function* eachBlob(git: Git, sizes: Map<string, number>): AsyncGenerator<[oid: string, bytes: Buffer]> {
  const waiting = [...sizes];
  while (waiting.length > 0) {
    const batch: [string, number][] = [];
    let total = 0;
    while (total < BATCH_BYTES && waiting.length > 0) {
      const [oid, size] = waiting.pop() as [string, number];
      batch.push([oid, size]);
      total += size;
    }
    const output = await git.bytes(["cat-file", "--batch"], { input: batch.map(([oid]) => `${oid}\n`).join("") });
    // Each blob comes as a header line, its bytes, and a line feed.
    let at = 0;
    for (const [oid, size] of batch) {
      at = output.indexOf("\n", at) + 1;
      yield [oid, output.subarray(at, at + size)];
      at += size + 1;
    }
  }
}

/** Throws if the blob cannot be read. */
export function readBlob(git: Git, oid: string): Promise<Buffer> {
  return git.bytes(["cat-file", "blob", oid]);
}

export async function hasObject(git: Git, oid: string): Promise<boolean> {
  return !(await git.text(["cat-file", "--batch-check"], { input: `${oid}\n` })).endsWith(" missing");
}

/** Stores these very bytes, with no filter or line-end conversion. */
export function writeBlob(git: Git, bytes: Buffer): Promise<string> {
  return git.text(["hash-object", "-w", "--stdin"], { input: bytes });
}

export function emptyTree(git: Git): Promise<string> {
  return git.text(["hash-object", "-t", "tree", "--stdin"], { input: "" });
}

/** The first thing that `git fsck` objects to; null if the repository is sound. */
export async function damageInRepository(git: Git): Promise<string | null> {
  const { status, stdout, stderr } = await git.attempt(["fsck", "--no-dangling", "--no-progress"]);
  return status === 0 ? null : `${stderr}${stdout}`.trim().replace(/\n[\s\S]*/, "") || `status ${status}`;
}
