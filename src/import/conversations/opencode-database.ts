import { constants, copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import sqlite, { type Database } from "node-sqlite3-wasm";
import { attempt } from "../../system/attempt.js";
import { groupBy } from "../../system/cached.js";
import { statIfPresent } from "../../system/files.js";
import type { Input } from "../input.js";
import { cannotImport, type Items } from "../item.js";
import { readOpenCodeSession } from "./opencode.js";
import { conversation } from "./said.js";
import { textAt } from "./values.js";

/** OpenCode's and Kilo's conversations. A copy is read, because this build of SQLite cannot share a file with the agent. */
export async function* readDatabase({ path, source }: Input): Items {
  if (!path) throw cannotImport("is a database inside an archive; unpack it first");
  const folder = mkdtempSync(join(tmpdir(), "brainvault-import-"));
  let database: Database | undefined;
  try {
    for (const ending of ["", "-wal"].filter((one) => statIfPresent(path + one)))
      copyFileSync(path + ending, join(folder, `copy${ending}`), constants.COPYFILE_FICLONE);
    database = new sqlite.Database(join(folder, "copy"));
    // Only so can it read a write-ahead log without shared memory.
    database.exec("PRAGMA locking_mode = EXCLUSIVE");
    const tables = database.all("SELECT name FROM sqlite_master WHERE name IN ('session', 'message', 'part')");
    if (tables.length < 3) throw cannotImport("is a database, but not OpenCode's or Kilo's");
    for (const row of database.all("SELECT * FROM session WHERE parent_id IS NULL ORDER BY time_created"))
      yield conversation(`${source}: ${row.id}`, readOpenCodeSession(asExported(database, row)));
  } finally {
    database?.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

function asExported(database: Database, session: Record<string, unknown>): object {
  const parsed = (json: unknown): object | undefined => attempt(() => JSON.parse(String(json)));
  const id = textAt(session, "id");
  const textParts =
    'SELECT message_id, data FROM part WHERE session_id = ? AND data LIKE \'%"type":"text"%\' ORDER BY id';
  const parts = groupBy(database.all(textParts, id), (part) => [part.message_id]);
  const messages = database.all("SELECT id, data FROM message WHERE session_id = ? ORDER BY time_created, id", id);
  return {
    info: { ...session, revert: parsed(session.revert) },
    messages: messages.map((message) => ({
      info: { ...parsed(message.data), id: message.id },
      parts: parts.get(message.id)?.map(({ data }) => parsed(data)),
    })),
  };
}
