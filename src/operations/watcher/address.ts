// Where a running `watch`, `autosync` or `serve` answers queries: a Unix socket in a folder that only its user can enter.
import { join } from "node:path";
import { embeddingKeyVariable } from "../../search/semantic/provider-choice.js";
import { assetPath } from "../../system/assets.js";
import { statIfPresent } from "../../system/files.js";
import { shortHash } from "../../system/hash.js";
import { cacheFolder, configFolder, type Host } from "../../system/host.js";

export interface Address {
  socket: string;
  /** A cache file with the number of milliseconds for which a caller should wait. */
  patience: string;
}

/** One line of JSON goes each way. A watcher that cannot answer only closes the connection. */
export interface Request {
  question: string;
  input: object;
  cwd: string;
  /** The name under which the caller knows the brain, if it is registered. */
  name: string | undefined;
}

export interface Reply {
  result: unknown;
  warnings: string[];
}

export function socketFolder(host: Host): string {
  return join(cacheFolder(host), "watchers");
}

/** False if it is missing, if anyone else could enter it, and on Windows, whose pipes have no such protection. */
export function isOwnFolder(folder: string): boolean {
  const stats = statIfPresent(folder);
  return stats?.isDirectory() === true && stats.uid === process.getuid?.() && (stats.mode & 0o077) === 0;
}

/** The name covers all that could make a watcher's answer differ from the caller's own, so the wrong one is never asked. */
export function addressOf(host: Host, root: string): Address {
  const program = statIfPresent(assetPath("dist", "program.cjs"));
  const hasKey = Boolean(host.env[embeddingKeyVariable(host) ?? ""]);
  const circumstances = [root, program?.ino, program?.ctimeMs, configFolder(host), host.env.TZ, hasKey];
  const socket = join(socketFolder(host), shortHash(JSON.stringify(circumstances)));
  return { socket, patience: `${socket}.patience` };
}
