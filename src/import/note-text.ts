// The text of an imported note. It records a hash of its input and one of the body that was made of that. The first
// tells whether the input has changed, and the second whether a person has edited the note.

import { join } from "node:path";
import { type BrainFolder, PRIVATE_SCRATCH } from "../brain/folder.js";
import { isPrivate } from "../brain/tiers.js";
import { oneLine } from "../edit/neuron.js";
import { formatDay, localDay } from "../note/dates.js";
import { markdownText } from "../note/markdown/escape.js";
import { clip } from "../note/markdown/plain-text.js";
import { mergeFile } from "../note/merge/merge.js";
import { FrontmatterEditor } from "../note/properties/edit-frontmatter.js";
import { readFrontmatter } from "../note/properties/frontmatter.js";
import { type Properties, textProperty } from "../note/properties/values.js";
import { withProperties } from "../note/properties/yaml-text.js";
import { redactSecrets } from "../privacy/secrets/redact-secrets.js";
import { digestOf, idOf } from "../sources/origin.js";
import { readCache, writeCache } from "../system/cache-file.js";
import type { Content, NoteFacts } from "./item.js";

const TITLE_LENGTH = 150;

/** An item that has been read, without its secrets. */
export interface Imported {
  name: string;
  body: string;
  properties: Properties;
  redacted: number;
}

export async function withoutSecrets(item: NoteFacts, { title, body, properties = {} }: Content): Promise<Imported> {
  const given = Object.entries({ ...properties, source: item.source });
  const values = given.map(([, value]) => [value].flat().map(String));
  const { texts, count } = await redactSecrets([item.name, title, body, ...values.flat()]);
  const [name = "", safeTitle = "", safeBody = "", ...safeValues] = texts;
  const safe = given.map(([key, value]) => [
    key,
    Array.isArray(value) ? safeValues.splice(0, value.length) : safeValues.shift(),
  ]);
  const text = `${safeBody
    .toWellFormed()
    .replaceAll("\0", "")
    .replace(/^\s*\n/, "")
    .trimEnd()}\n`;
  const whole = text.startsWith("# ") ? text : `# ${markdownText(clip(oneLine(safeTitle), TITLE_LENGTH))}\n\n${text}`;
  const marks = { source_id: idOf(item), source_digest: item.digest, source_hash: digestOf(whole) };
  return { name, body: whole, properties: { ...Object.fromEntries(safe), ...marks }, redacted: count };
}

export function newNoteText(brain: BrainFolder, { body, properties }: Imported, more: Properties): string {
  return withProperties({ ...properties, ...more, created: todayIn(brain), updated: todayIn(brain) }, body);
}

/** Brings a note up to date, and keeps a person's edits. If the two clash, the new text goes below theirs. */
export function updatedNoteText(
  brain: BrainFolder,
  file: string,
  current: string,
  fresh: Imported,
): { text: string; isAppended: boolean } {
  const { data, bodyStart } = readFrontmatter(current);
  const editor = new FrontmatterEditor(file, current.slice(0, bodyStart));
  const follows = ["source", "source_digest", "source_hash", ...(fresh.properties.type === "rule" ? ["files"] : [])];
  for (const key of follows) {
    const value = fresh.properties[key];
    if (value === undefined) editor.remove(key);
    else editor.set(key, value);
  }
  const [edited, hash] = [current.slice(bodyStart), textProperty(data, "source_hash")];
  if (hash === fresh.properties.source_hash) return { text: editor.text + edited, isAppended: false };
  editor.set("updated", todayIn(brain));
  const isAnother = isAnotherDocument(edited, fresh.body);
  if (digestOf(edited) === hash && !isAnother) return { text: editor.text + fresh.body, isAppended: false };

  const base = isAnother ? undefined : readBase(brain, String(fresh.properties.source_id), hash);
  const merged = base && mergeFile(file, base, Buffer.from(edited), Buffer.from(fresh.body));
  if (merged?.clean) return { text: editor.text + String(merged.content), isAppended: false };
  const update = `## Update of ${todayIn(brain)}\n\n${fresh.body.replace(/^# (.*)\n+/, (_, title) => (isAnother ? `**${title}**\n\n` : ""))}`;
  return { text: `${editor.text}${edited.trimEnd()}\n\n${update}`, isAppended: true };
}

/** With a new title and no line in common, it was more likely saved under the same name than revised. */
function isAnotherDocument(before: string, now: string): boolean {
  const lines = new Set(before.split("\n"));
  return !now.split("\n").some((line) => /\p{L}/u.test(line) && lines.has(line));
}

/** Keeps the imported text for the next merge. It is a cache, and a private note's stays inside the private folder. */
export function keepBase(brain: BrainFolder, file: string, { body, properties }: Imported): void {
  writeCache(basePath(brain, file, String(properties.source_id)), body);
}

/** The note may have moved to another tier since, so both places are tried. */
function readBase(brain: BrainFolder, id: string, hash: string): Buffer | undefined {
  const bases = ["", `${brain.privateFolder}/`].map((tier) => readCache(basePath(brain, tier, id)));
  return bases.find((base) => base && digestOf(base) === hash);
}

function basePath(brain: BrainFolder, file: string, id: string): string {
  const folder = isPrivate(brain, file)
    ? join(brain.root, brain.privateFolder ?? "", PRIVATE_SCRATCH)
    : brain.cacheFolder;
  return join(folder, "imported", id);
}

function todayIn({ host }: BrainFolder): string {
  return formatDay(localDay(host.now()));
}
