// Where an imported note goes. What the user has not looked through is private until they say otherwise.

import { join } from "node:path";
import { folderOf, foldersAbove, foldName, inFolder, tidyPath } from "../brain/paths.js";
import { projectLobeName } from "../brain/project.js";
import { isOwn, isPrivate, isTierFolder, OWN_LOBE, type Tier } from "../brain/tiers.js";
import { impliedTier, placeLobe } from "../edit/new-path.js";
import { projectLobe } from "../memory/project-lobe.js";
import { cached } from "../system/cached.js";
import { isFolder } from "../system/files.js";
import { shellWord } from "../system/own-command.js";
import type { View } from "../view/view.js";
import { cannotImport, type NoteFacts } from "./item.js";

export interface PlaceOptions {
  lobe?: string;
  tier?: Tier;
}

/** Files with these names mean something to a brain, or to an agent that works in it. */
const RESERVED =
  /^(?:map|brain|glossary|skill|claude(?:\.local)?|agents(?:\.override)?|gemini|con|prn|aux|nul|com\d|lpt\d|node_modules)$/i;
/** It leaves room for a number, the extension and the name of a conflict copy. */
const LONGEST_NAME_BYTES = 200;

export function lobeFor(view: View, item: NoteFacts, { lobe, tier }: PlaceOptions): string {
  const { brain } = view;
  if (item.role === "profile") return ownLobe(view, "profile");
  if (item.role.endsWith("rule")) {
    if (tier === "vault") throw cannotImport("would be a rule, and no agent follows a rule in the vault tier");
    const project = item.isAboutProject ? (projectLobe(view) ?? projectLobeName(brain)?.lobe) : undefined;
    return placeLobe(brain, lobe ?? inFolder(project ?? "", "rules"), tier);
  }
  const usual = item.role === "memory" ? "memory" : "imports";
  const namedTier = tier ?? impliedTier(brain, lobe);
  const namesPlace =
    lobe === undefined
      ? tier !== undefined && tier !== "vault"
      : namedTier !== undefined || isTierFolder(brain, tidyPath(lobe).split("/")[0] ?? "");
  const isPrivateByDefault = item.isBulk || item.role === "memory";
  return isPrivateByDefault && !namesPlace
    ? ownLobe(view, tidyPath(lobe ?? usual))
    : placeLobe(brain, lobe ?? usual, namedTier);
}

function ownLobe({ brain }: View, lobe: string): string {
  if (brain.privateFolder) return `${brain.privateFolder}/${OWN_LOBE}/${lobe}`;
  throw cannotImport(`would be private, and ${brain.name} has no vault tier; run \`vault init\` in it`);
}

/** Gives new notes paths that every disk can hold and no other file has. Names are kept, so that links between them hold. */
export class NewPaths {
  /** By folded path. Folders are in it too, since `Docs` and `docs` are one folder on a Mac. */
  private readonly taken = new Map<string, string>();

  constructor(paths: string[]) {
    for (const path of paths) for (const step of [...foldersAbove(path), path]) this.taken.set(foldName(step), step);
  }

  take(lobe: string, name: string): string {
    const names = name
      .split("/")
      .filter((one) => !/^\.*$/.test(one))
      .map(safeName);
    const last = names.pop() ?? "untitled";
    let folder = lobe;
    for (const step of names) folder = this.claim(inFolder(folder, step));
    const pathWith = (number: number): string => inFolder(folder, number === 1 ? `${last}.md` : `${last} ${number}.md`);
    let number = 1;
    while (this.taken.has(foldName(pathWith(number)))) number++;
    return this.claim(pathWith(number));
  }

  private claim(path: string): string {
    return cached(this.taken, foldName(path), () => path);
  }
}

function safeName(name: string): string {
  const allowed = name
    .toWellFormed()
    .normalize("NFC")
    .replace(/[<>:"|?*\\#^[\]\p{Cc}]+/gu, " ");
  const short =
    Buffer.from(allowed)
      .toString("utf8", 0, LONGEST_NAME_BYTES)
      .replace(/\uFFFD$/, "")
      .replace(/^[\s.]+|[\s.]+$/g, "") || "untitled";
  return RESERVED.test(short) ? `${short} (imported)` : short;
}

/** Who can read a file that was written below a lobe, and how to change that. */
export function describeReaders(view: View, lobe: string, file: string, role: NoteFacts["role"]): string {
  const { brain } = view;
  const folder = `${lobe}/`;
  if (role === "profile") return `Only you can read ${folder}. Ask your agent to "fill in my profile" from it.`;
  if (isOwn(brain, folder)) {
    // The folder that was imported, and not the lobe, which may hold earlier imports too.
    const own =
      foldersAbove(file).find((above) => above.startsWith(folder)) ?? (lobe.split("/").length > 2 ? lobe : file);
    const shared = [
      isFolder(join(brain.root, "internal")) ? "internal" : ".",
      ...folderOf(own).split("/").slice(2),
      "",
    ].join("/");
    const command = `vault mv ${shellWord(own)} ${shellWord(shared)}`;
    return `Only you can read ${own}, and hooks do not look there. To bring it within their reach, and share it with the team: ${command}`;
  }
  if (isPrivate(brain, folder))
    return `Everyone with a key to this brain can read ${folder}. For yourself alone, use --lobe me.`;
  if (view.tierOf(folder) === "shareable") return `Anyone may be shown ${folder}.`;
  return `Everyone who has this brain, and their agents, can read ${folder} once it is synced.`;
}
