#!/usr/bin/env node
// The `vault` executable. It runs the bundled program from V8's code cache, which it keeps in the user's cache folder.
// A search takes little longer than Node's own start, so compiling the program anew would show.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { attempt } from "../system/attempt.js";
import { readCache, removeCache, writeCache } from "../system/cache-file.js";
import { listFolder, statIfPresent } from "../system/files.js";
import { cacheFolder, processHost } from "../system/host.js";
import { node20Binding } from "../system/node-binding.js";
import { usualHookArguments } from "./hook-arguments.js";

/** Enough for a few installations or versions of Node that are in use side by side. */
const KEPT_VERSIONS = 4;
const RESAVE_SHARE = 0.1;

const isToolHook = usualHookArguments(process.argv.slice(2))?.event.endsWith("-tool");
const program = join(__dirname, isToolHook ? "tool-hook.cjs" : "program.cjs");
const source = readFileSync(program, "latin1");
const [command = "other", event] = process.argv.slice(2, 4).map((word) => /^[a-z-]{2,20}$/.exec(word)?.[0]);
/** A cache holds the functions that one run used, and a session's start uses other ones than a prompt. */
const cacheName = command === "hook" ? `${isToolHook ? "tool" : "hook"}-${event}` : command;

// Node 20's V8 optimises so early and so thoroughly that a search spends a quarter of its time on code that it never
// gets to run, and that an index, whose threads need every core, spends a third.
const FOR_A_QUERY = "--interrupt-budget=2000000";
const V8_FLAGS = new Map([
  ["search", FOR_A_QUERY],
  ["wake-up", FOR_A_QUERY],
  ["hook", FOR_A_QUERY],
  ["index", "--interrupt-budget=400000 --no-turbo-inlining"],
]);
const flags = V8_FLAGS.get(command);
if (flags && process.versions.v8.startsWith("11.") && !isToolHook) {
  const v8 = node20Binding<typeof import("node:v8")>("v8") ?? process.getBuiltinModule("node:v8");
  v8.setFlagsFromString(flags);
}

const folder = attempt(codeCacheFolder);
// V8 compares only the source's length, so the name has the hash that the build put on the first line.
const file = folder && join(folder, `${source.slice(2, 14)}-${process.version}-${process.arch}`, cacheName);
// The cache is code that will run, so one that another user wrote is not used. V8 itself notices no damage in it.
const cachedData = file && statIfPresent(file)?.uid === (process.getuid?.() ?? 0) ? readCache(file) : undefined;
const script = new Script(source, { filename: program, cachedData });
// One tool call needs the shell parser and the next does not, so no one run compiles all that the tool hook uses. A
// cache keeps the functions that it came with, so saving it again now and then makes it whole.
const isSavedAgain = isToolHook && Math.random() < RESAVE_SHARE;
if (file && (!cachedData || script.cachedDataRejected || isSavedAgain) && !process.argv.includes("--dry-run")) {
  // By the exit, the functions that this command uses have been compiled too.
  process.once("exit", (status) => {
    if (status === 0 && writeCache(file, script.createCachedData())) attempt(() => removeOldVersions(folder));
  });
}
script.runInThisContext()(require, program);

/** Throws for a user who has no home folder. The program then only starts more slowly. */
function codeCacheFolder(): string {
  const { NODE_COMPILE_CACHE } = process.env;
  return NODE_COMPILE_CACHE ? join(NODE_COMPILE_CACHE, "brainvault") : join(cacheFolder(processHost()), "code-cache");
}

function removeOldVersions(parent: string): void {
  const versions = listFolder(parent).filter((name) => /^[\da-f]{12}-v\d/.test(name));
  const writtenAt = (name: string): number => statIfPresent(join(parent, name))?.mtimeMs ?? 0;
  versions.sort((a, b) => writtenAt(b) - writtenAt(a));
  for (const name of versions.slice(KEPT_VERSIONS)) removeCache(join(parent, name));
}
