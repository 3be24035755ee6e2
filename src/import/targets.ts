// Turns what the user named into items: a kind, a URL, a mailbox, a folder or a file.

import { statSync } from "node:fs";
import { basename, join, relative } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { escapeReason } from "../brain/paths.js";
import { isPrivate, type Tier } from "../brain/tiers.js";
import { isMarkdown, walk } from "../brain/walk.js";
import { VaultError } from "../errors.js";
import type { Progress } from "../indexer/refresh/build.js";
import { type OriginOf, slashed } from "../sources/origin.js";
import { attempt } from "../system/attempt.js";
import { realPath } from "../system/files.js";
import { type Host, userPath } from "../system/host.js";
import { readInstructions, readMemory } from "./agent-files/agent-files.js";
import { findInstructions, findMemory, findSessions, INSTRUCTION_FILE } from "./agent-files/find.js";
import { countCommits, readCommits } from "./commits.js";
import { type Reading, readInputs } from "./formats.js";
import { fileInput, type Input } from "./input.js";
import { cannotImport, type Item, type Items, type NoteItem, reasonFor, skipped } from "./item.js";

export const KINDS = ["sessions", "memory", "instructions", "commits"] as const;
export type Kind = (typeof KINDS)[number];

export interface TargetOptions extends Reading {
  brain: BrainFolder;
  originOf: OriginOf;
  tier?: Tier;
  askPassword?(mailbox: string): Promise<string>;
  onProgress?: Progress;
}

/** What there is of each kind. A database of conversations counts as one. */
export async function findKinds(host: Host): Promise<{ kind: Kind; count: number }[]> {
  const counts: Record<Kind, number> = {
    sessions: findSessions(host).length,
    memory: findMemory(host).length,
    instructions: (await findInstructions(host)).length,
    commits: await countCommits(host),
  };
  return KINDS.map((kind) => ({ kind, count: counts[kind] }));
}

/** Throws for a mistake in what was typed, so that it is found before anything is written. */
export function checkTarget(host: Host, target: string): void {
  if (KINDS.includes(target as Kind)) return;
  if (!/^[a-z]{2,}:\/\//i.test(target)) {
    if (target !== "" && attempt(() => statSync(userPath(host, target)))) return;
    throw new VaultError(
      "not_found",
      `there is no file or folder "${target}"`,
      `Give a path, a URL, or one of: ${KINDS.join(", ")}.`,
    );
  }
  const url = attempt(() => new URL(target));
  if (!url || !/^(?:https?|imaps?):$/.test(url.protocol))
    throw new VaultError(
      "usage",
      "that address cannot be imported",
      "It must start with https://, http://, imaps:// or imap://.",
    );
  if (url.password !== "")
    throw new VaultError(
      "usage",
      "the address holds a password",
      "Leave it out. For IMAP it is asked for, or read from BRAINVAULT_IMAP_PASSWORD.",
    );
  if (url.protocol.startsWith("imap") && url.username === "")
    throw new VaultError("usage", "the address names no user", "Write it as imaps://ada@example.com@imap.example.com.");
}

export async function* readTargets(targets: string[], options: TargetOptions): Items {
  for (const target of targets) yield* readTarget(target, options);
  yield* options.mail.notes();
}

/** A folder that is called like a kind is named as `./memory`. */
async function* readTarget(target: string, options: TargetOptions): Items {
  const { host } = options.brain;
  if (target === "sessions") yield* readFiles(findSessions(host), options);
  else if (target === "memory") yield* readAs(readMemory, findMemory(host), options);
  else if (target === "instructions") yield* readAs(readInstructions, await findInstructions(host), options);
  else if (target === "commits") yield* readCommits(host, options.since);
  else if (/^imaps?:\/\//i.test(target)) yield* await readMailbox(new URL(target), options);
  else if (/^https?:\/\//i.test(target)) yield* readUrl(new URL(target), options);
  else yield* readPath(realPath(userPath(host, target)), options);
}

async function readMailbox(url: URL, { brain, askPassword, since, onProgress }: TargetOptions): Promise<Item[]> {
  const password =
    brain.host.env.BRAINVAULT_IMAP_PASSWORD ||
    (await askPassword?.(`${decodeURIComponent(url.username)} at ${url.host}`));
  if (!password)
    throw new VaultError(
      "auth",
      `${url.host} needs a password`,
      "Run this in a terminal, or set BRAINVAULT_IMAP_PASSWORD.",
    );
  return (await import("./profile/imap.js")).readImap(url, password, since, onProgress);
}

async function* readUrl(url: URL, options: TargetOptions): Items {
  const input = await (await import("./documents/url.js"))
    .fetchInput(url)
    .catch((error) => skipped(url.href, reasonFor(error)));
  if ("kind" in input) yield input;
  else yield* readInputs([input], options);
}

async function* readPath(path: string, options: TargetOptions): Items {
  const stats = statSync(path);
  if (stats.isFile()) return yield* readFiles([path], options);
  if (!stats.isDirectory()) return yield skipped(path, "is not a file; save it as one first");
  const isPassedOver = (name: string, inner: string): boolean =>
    name.startsWith(".") || name === "node_modules" || name === "__MACOSX" || join(path, inner) === options.brain.root;
  const { files, problems, skippedFiles } = walk(path, "", isPassedOver);
  for (const { file, message } of [...problems, ...skippedFiles])
    yield skipped(options.originOf(join(path, file)).source, message);
  if (files.length === 0 && problems.length === 0) yield skipped(options.originOf(path).source, "has no files");
  const nameOf = (file: string): string => `${basename(path)}/${slashed(relative(path, file))}`;
  yield* readFiles(
    files.sort().map((file) => join(path, file)),
    options,
    nameOf,
  );
}

async function* readFiles(paths: string[], options: TargetOptions, nameOf?: (path: string) => string): Items {
  const inputs: Input[] = [];
  for (const path of paths) {
    try {
      requireOutsideBrain(path, options);
      inputs.push(fileInput(options.originOf, path, nameOf?.(path)));
    } catch (error) {
      yield skipped(options.originOf(path).source, reasonFor(error));
    }
  }
  yield* readInputs(inputs, options);
}

/** For files whose place says what they are. */
async function* readAs(
  read: (input: Input, host: Host) => Promise<NoteItem>,
  paths: string[],
  { host, originOf, since }: TargetOptions,
): Items {
  for (const path of paths) {
    try {
      const input = fileInput(originOf, path, basename(path));
      if ((input.modified ?? since) >= since) yield await read(input, host);
    } catch (error) {
      yield skipped(originOf(path).source, reasonFor(error));
    }
  }
}

/** A PDF that is attached to a note may be imported, but not out of the vault tier. */
function requireOutsideBrain(path: string, { brain, tier }: TargetOptions): void {
  const inBrain = slashed(relative(brain.root, path));
  if (escapeReason(inBrain)) return;
  if (isPrivate(brain, inBrain) && tier !== "vault") throw cannotImport("is in the vault tier; add --tier vault");
  if (isMarkdown(inBrain) && !INSTRUCTION_FILE.test(inBrain) && !/(?:^|\/)\./.test(inBrain))
    throw cannotImport("is a note of this brain already");
}
