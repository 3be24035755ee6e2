// What this machine has recalled, and which guards have fired. A line has a time, a kind and the hash of a note's path:
// never a prompt, a query or a command. It lies in the cache, so that reading a folder writes nothing into it.

import { appendFileSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { attempt } from "../system/attempt.js";
import { isDryRun } from "../system/dry-run.js";
import { statIfPresent } from "../system/files.js";
import { shortHash } from "../system/hash.js";
import type { BrainFolder } from "./folder.js";
import { isPrivate } from "./tiers.js";

const FORMAT = "1";
/** There are two files at most: the present one and the one before. Each holds some 30,000 lines. */
const MOST_BYTES = 1024 * 1024;

export const RECALLS = ["search", "show", "context", "hook"] as const;
export const GUARDS = ["warn", "ask", "deny"] as const;
export type UsageKind = (typeof RECALLS)[number] | (typeof GUARDS)[number];

export interface Usage {
  /** In milliseconds since 1970, to the minute. */
  at: number;
  kind: UsageKind;
  /** The `usageKey` of the note, where it is now. */
  note: string;
}

export function usageKey(path: string): string {
  return shortHash(path);
}

/** It never throws. No path of the vault tier may be given, since a hash can be tested against a guess. */
export function logUsage(cacheFolder: string, now: Date, kind: UsageKind, paths: string[]): void {
  append(
    cacheFolder,
    paths.map((path) => `${Math.floor(now.getTime() / 60_000)} ${kind} ${usageKey(path)}`),
  );
}

/** Logs that a reader was given these notes. Those of the vault tier leave no trace. */
export function logRecall(brain: BrainFolder, kind: UsageKind, paths: string[]): void {
  logUsage(
    brain.cacheFolder,
    brain.host.now(),
    kind,
    paths.filter((path) => !isPrivate(brain, path)),
  );
}

/** Lets what was logged follow its notes. */
export function logMoves(cacheFolder: string, moves: [from: string, to: string][]): void {
  if (statIfPresent(pathIn(cacheFolder)))
    append(
      cacheFolder,
      moves.map((move) => `0 moved ${move.map(usageKey).join(" ")}`),
    );
}

/** Oldest first. Lines that are damaged, or of another format, are passed over. */
export function readUsage(cacheFolder: string): Usage[] {
  const path = pathIn(cacheFolder);
  const text = [`${path}.old`, path].map((file) => attempt(() => readFileSync(file, "latin1")) ?? "").join("\n");
  const movedTo = new Map<string, string>();
  const usage: Usage[] = [];
  for (const line of text.split("\n").reverse()) {
    const [, format, minute, kind, key = "", to = ""] =
      /^(\d+) (\d{1,9}) (\w+) (\w{16})(?: (\w{16}))?$/.exec(line) ?? [];
    if (format !== FORMAT) continue;
    if (kind === "moved") movedTo.set(key, movedTo.get(to) ?? to);
    else usage.push({ at: Number(minute) * 60_000, kind: kind as UsageKind, note: movedTo.get(key) ?? key });
  }
  return usage.reverse();
}

function pathIn(cacheFolder: string): string {
  return join(cacheFolder, "usage.log");
}

function append(cacheFolder: string, lines: string[]): void {
  if (lines.length === 0 || isDryRun()) return;
  const path = pathIn(cacheFolder);
  attempt(() => {
    const size = statIfPresent(path)?.size;
    if (size === undefined) mkdirSync(cacheFolder, { recursive: true, mode: 0o700 });
    else if (size > MOST_BYTES) renameSync(path, `${path}.old`);
    appendFileSync(path, lines.map((line) => `${FORMAT} ${line}\n`).join(""), { mode: 0o600 });
  });
}
