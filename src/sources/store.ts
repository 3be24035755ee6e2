import { rmSync } from "node:fs";
import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { requireFormat } from "../errors.js";
import { formatDay, localDay } from "../note/dates.js";
import { readFrontmatter } from "../note/properties/frontmatter.js";
import { textProperty } from "../note/properties/values.js";
import { withProperties } from "../note/properties/yaml-text.js";
import { mayWrite } from "../system/dry-run.js";
import { readIfPresent, statIfPresent, writeAtomically } from "../system/files.js";
import { sha256 } from "../system/hash.js";
import { withLock } from "../system/lock.js";
import { fetchStrandedSources } from "./follow-brain.js";
import { keptRoot, SOURCES } from "./places.js";
import { type Part, partsOf, SOURCE_FORMAT, type Source } from "./source.js";

export interface Saved {
  created: string[];
  updated: string[];
  redacted: number;
}

/** Keeps an import, a run of `tend` and `lock` from changing the sources at once. */
export function withSourcesLock<T>(brain: BrainFolder, work: () => T | Promise<T>): Promise<T> {
  return withLock(join(brain.stateFolder, "sources.lock"), () => {
    fetchStrandedSources(brain);
    return work();
  });
}

/** Where a source's file is. A kept one comes before this machine's own copy. */
export function fileOfSource(brain: BrainFolder, path: string): string {
  const root = keptRoot(brain);
  return root && statIfPresent(join(root, path)) ? join(root, path) : join(brain.stateFolder, path);
}

/** Null if there is none. Throws if it is from a later release. */
export function readPart(brain: BrainFolder, path: string): Part | null {
  const text = readIfPresent(fileOfSource(brain, path))?.toString();
  if (text === undefined) return null;
  const { data, bodyStart } = readFrontmatter(text);
  if (data.format !== undefined) requireFormat(path, data.format, SOURCE_FORMAT);
  return { properties: data, body: text.slice(bodyStart) };
}

export function pathOfSource({ kind, id }: Source, part = 0): string {
  return `${SOURCES}/${kind}/${sha256(id).slice(0, 12)}${part === 0 ? "" : `-${part + 1}`}.md`;
}

/** Writes the parts that are new or have changed. An export that is older than what is stored changes no text. */
export async function saveSource(brain: BrainFolder, source: Source, keep: boolean): Promise<Saved> {
  const pathOf = (at: number): string => pathOfSource(source, at);
  const stored: Part[] = [];
  for (let part = readPart(brain, pathOf(0)); part; part = readPart(brain, pathOf(stored.length))) stored.push(part);
  const { parts: fresh, redacted } = await partsOf(source);
  const parts = isOlder(fresh, stored) ? stored : fresh;
  const isKept = keep || fileOfSource(brain, pathOf(0)) !== join(brain.stateFolder, pathOf(0));
  const root = (isKept && keptRoot(brain)) || brain.stateFolder;

  const saved: Saved = { created: [], updated: [], redacted: 0 };
  for (const [at, part] of parts.entries()) {
    const path = pathOf(at);
    const before = stored[at];
    const isSame = before?.body === part.body;
    const [from, to] = [fileOfSource(brain, path), join(root, path)];
    if (isSame && from === to) continue;
    // A new one can be imported again after a power cut, and a flush for each would take most of the time.
    writePart(to, isSame ? before : part, before !== undefined);
    if (before && from !== to) remove(from);
    (before ? saved.updated : saved.created).push(path);
    if (!isSame) saved.redacted = redacted;
  }
  for (let at = stored.length - 1; at >= parts.length; at--) remove(fileOfSource(brain, pathOf(at)));
  return saved;
}

/** With `body`, only if the source still says that. New text in a part clears the mark. */
export function markMined(brain: BrainFolder, path: string, body?: string): Promise<void> {
  return withSourcesLock(brain, () => {
    const part = readPart(brain, path);
    if (!part || part.body !== (body ?? part.body)) return;
    const mined = formatDay(localDay(brain.host.now()));
    writePart(fileOfSource(brain, path), { ...part, properties: { ...part.properties, mined } }, true);
  });
}

function isOlder(fresh: Part[], stored: Part[]): boolean {
  const endOf = (parts: Part[]): string => textProperty(parts.at(-1)?.properties ?? {}, "ended");
  const sizeOf = (parts: Part[]): number => parts.reduce((sum, part) => sum + Number(part.properties.messages ?? 0), 0);
  return endOf(fresh) === endOf(stored) ? sizeOf(fresh) < sizeOf(stored) : endOf(fresh) < endOf(stored);
}

function writePart(file: string, { properties, body }: Part, durable: boolean): void {
  writeAtomically(file, withProperties(properties, body), { secret: true, durable });
}

function remove(file: string): void {
  if (mayWrite(file)) rmSync(file, { force: true });
}
