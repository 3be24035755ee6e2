// Sources may be the only copy of a conversation, so `lock` encrypts them where they are. They go into a few large
// bundles, because each age file costs a key exchange, and there can be tens of thousands of sources.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { escapeReason } from "../brain/paths.js";
import { walk } from "../brain/walk.js";
import { asVaultError, requireFormat, VaultError } from "../errors.js";
import { Identity } from "../privacy/keys/identity.js";
import { isDryRun } from "../system/dry-run.js";
import { readIfPresent, TEMPORARY_PREFIX, uniqueName, writeAtomically } from "../system/files.js";
import { localPath, lockedBundles, lockedFolder } from "./places.js";
import { withSourcesLock } from "./store.js";

const BUNDLE_FORMAT = 1;
const BUNDLE_BYTES = 16 * 1024 * 1024;

type Files = [path: string, bytes: Buffer][];

/** Returns how many files it encrypted. None is removed before its bundle has been read back from the disk and opened. */
export function lockSources(brain: BrainFolder): Promise<number> {
  return withSourcesLock(brain, async () => {
    const root = localPath(brain);
    const { files, problems } = walk(root, "", (name) => name === ".index" || name.startsWith(TEMPORARY_PREFIX));
    const [problem] = problems;
    if (problem)
      throw new VaultError("failed", `${join(root, problem.file)} ${problem.message}`, "The sources stay as they are.");
    if (isDryRun()) return files.length;
    for (const bundle of inBundles(root, files)) await writeBundle(brain, bundle);
    rmSync(root, { recursive: true, force: true });
    return files.length;
  });
}

/** Returns how many files it restored. A bundle that cannot be opened stays, and is reported after the others are done. */
export function unlockSources(brain: BrainFolder): Promise<number> {
  return withSourcesLock(brain, async () => {
    let restored = 0;
    let failure: VaultError | undefined;
    for (const bundle of isDryRun() ? [] : lockedBundles(brain)) {
      try {
        const files = unpack(bundle, await decrypt(brain, bundle));
        for (const [path, bytes] of files) restore(localPath(brain, path), bytes);
        rmSync(bundle);
        restored += files.length;
      } catch (error) {
        const { code, message } = asVaultError(error);
        const hint =
          "It needs the key that this machine had when it was locked. To go on without it, move it elsewhere.";
        failure ??= new VaultError(code, `the sources in ${bundle} stay locked: ${message}`, hint);
      }
    }
    if (failure) throw failure;
    return restored;
  });
}

/** After a lock that was cut short, the plain file is still there, and is at least as new. */
function restore(file: string, bytes: Buffer): void {
  if (!readIfPresent(file)?.length) writeAtomically(file, bytes, { secret: true });
}

function* inBundles(root: string, paths: string[]): Generator<Files> {
  let files: Files = [];
  let size = 0;
  for (const path of paths) {
    const bytes = readFileSync(join(root, path));
    files.push([path, bytes]);
    size += bytes.length;
    if (size < BUNDLE_BYTES) continue;
    yield files;
    [files, size] = [[], 0];
  }
  if (files.length > 0) yield files;
}

/** Inside the encryption: one line of JSON with each file's path and size, and then their bytes. */
async function writeBundle(brain: BrainFolder, files: Files): Promise<void> {
  const header = { format: BUNDLE_FORMAT, files: files.map(([path, bytes]) => [path, bytes.length]) };
  const plain = Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), ...files.map(([, bytes]) => bytes)]);
  const encrypter = new (await import("age-encryption")).Encrypter();
  for (const key of await identityOf(brain).recipients()) encrypter.addRecipient(key);
  // Asked first, so that a missing passphrase leaves no bundle behind.
  await identityOf(brain).decrypter();
  const bundle = join(lockedFolder(brain), `${uniqueName()}.age`);
  writeAtomically(bundle, await encrypter.encrypt(plain), { secret: true });
  if (plain.equals(await decrypt(brain, bundle))) return;
  rmSync(bundle);
  throw new VaultError("failed", "the encrypted sources did not read back as they were", "They stay as they are.");
}

async function decrypt(brain: BrainFolder, bundle: string): Promise<Buffer> {
  const decrypter = await identityOf(brain).decrypter();
  return Buffer.from(await decrypter.decrypt(readFileSync(bundle)));
}

function unpack(bundle: string, plain: Buffer): Files {
  let offset = plain.indexOf("\n") + 1;
  const header: { format: number; files: [string, number][] } = JSON.parse(plain.toString("utf8", 0, offset));
  requireFormat(bundle, header.format, BUNDLE_FORMAT);
  return header.files.map(([path, size]) => {
    if (escapeReason(path)) throw new VaultError("invalid", "it names a file outside the sources");
    offset += size;
    return [path, plain.subarray(offset - size, offset)];
  });
}

function identityOf({ host }: BrainFolder): Identity {
  const identity = Identity.find(host);
  if (identity) return identity;
  throw new VaultError(
    "no_key",
    "this machine has no key to encrypt or open its sources with",
    "Run `vault keys init`.",
  );
}
