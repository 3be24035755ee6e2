import { realpathSync } from "node:fs";
import type { BrainLocation } from "../../brain/locate.js";
import { attempt } from "../../system/attempt.js";
import { readCache, removeCache } from "../../system/cache-file.js";
import { exchange } from "../../system/exchange.js";
import type { Host } from "../../system/host.js";
import { addressOf, isOwnFolder, type Reply, type Request, socketFolder } from "./address.js";

/** Undefined if no watcher runs, or it does not answer in time. The caller then works out the same answer itself. */
export async function askWatcher(
  host: Host,
  { path, name }: BrainLocation,
  question: string,
  input: object,
): Promise<Reply | undefined> {
  if (!isOwnFolder(socketFolder(host))) return undefined;
  const address = attempt(() => addressOf(host, realpathSync.native(path)));
  const patience = address && Number(readCache(address.patience)?.toString());
  if (!patience) return undefined;

  const request: Request = { question, input, cwd: host.cwd, name };
  const bytes = await exchange(address.socket, Buffer.from(`${JSON.stringify(request)}\n`), patience);
  // A watcher that was killed leaves its socket behind. Without this file, later queries do not try it.
  if (!bytes) removeCache(address.patience);
  const reply: Reply | undefined = attempt(() => JSON.parse(String(bytes ?? "")));
  if (host.env.BRAINVAULT_DEBUG) console.error(`the watcher ${reply ? "answered" : "did not answer"}`);
  return reply;
}
