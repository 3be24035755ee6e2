import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { fileNameOf } from "../brain/paths.js";
import { createFile, type Edit, type Plan, readForEdit, replaceFile } from "../brain/plan/plan.js";
import { isOwn, isPrivate, OWN_LOBE } from "../brain/tiers.js";
import type { FileProblem } from "../brain/walk.js";
import { requireFormat, VaultError } from "../errors.js";
import { localPath } from "../sources/places.js";
import { listFolder, statIfPresent } from "../system/files.js";
import type { FeedbackEvent } from "../view/feedback-log.js";
import type { View } from "../view/view.js";

const PROPOSAL_FORMAT = 1;
const PLAIN_FOLDER = ".brainvault/proposals";
const PROPOSAL_NAME = /^[\w-]+\.json$/;
const MAX_PROPOSAL_BYTES = 50 * 1024 * 1024;

/** A change that waits for a person. */
export interface Proposal {
  id: string;
  /** The note that it would create or change. */
  file: string;
  by: string;
  reason: string;
  created: string;
  /** The note's text when it was proposed; null if there was none. */
  base: string | null;
  text: string;
  /** A note to deprecate in its favour. */
  supersedes?: string;
  /** Set if its text takes in that note's, which had this hash. Accepting deletes that note, and redirects its links. */
  merges?: string;
  /** Set if it is feedback, which goes to the log and changes no note. */
  feedback?: FeedbackEvent;
}

/** A change before it is queued. */
export type Draft = Omit<Proposal, "id" | "by" | "reason" | "created">;

/** How many proposals wait, and when the oldest was made. */
export interface Pending {
  count: number;
  oldest: string | null;
}

export interface StoredProposal extends Proposal {
  /** Where it is kept, and its bytes there. */
  path: string;
  bytes: Buffer;
  /** It is on this machine alone, and `path` is absolute. */
  isLocal?: true;
}

/** Dot folders, so that they sync and no search sees them. A private one is sealed with the rest of its tier. */
function tierFolder(brain: BrainFolder, file: string): string {
  return isPrivate(brain, file) ? `${brain.privateFolder}/.proposals` : PLAIN_FOLDER;
}

export function ownFolder({ privateFolder }: BrainFolder): string {
  return `${privateFolder}/${OWN_LOBE}/.proposals`;
}

/** One file for each proposal, so that any number of processes and machines can add them. Texts are kept by line. */
export function planStoring(brain: BrainFolder, proposal: Proposal): Edit {
  return createFile(pathOf(brain, proposal), serialised(proposal));
}

function pathOf(brain: BrainFolder, proposal: Proposal): string {
  return `${queueFolderOf(brain, proposal)}/${proposal.id}.json`;
}

export function queueFolderOf(brain: BrainFolder, { file, supersedes = "", feedback }: Draft): string {
  const isOwnersAlone = isOwn(brain, file) || isOwn(brain, supersedes) || (feedback && isPrivate(brain, file));
  return isOwnersAlone ? ownFolder(brain) : tierFolder(brain, file);
}

export function serialised({ id, base, text, ...rest }: Proposal): string {
  const stored = { format: PROPOSAL_FORMAT, ...rest, base: base?.split("\n") ?? null, text: text.split("\n") };
  return `${JSON.stringify(stored, null, 1)}\n`;
}

/**
 * Lets proposals follow their notes. Each holds its note's text, so it must go into the vault tier with it. None leaves
 * `vault/me/`: someone who shares a note has not asked to share the proposals for it.
 */
export function planMovingProposals(view: View, moves: Map<string, string>): Plan {
  return readProposals(view).proposals.flatMap(({ path, bytes, isLocal: _, ...proposal }) => {
    const file = moves.get(proposal.file);
    if (!file) return [];
    const feedback = proposal.feedback && { ...proposal.feedback, file };
    const moved = { ...proposal, file, feedback };
    return isOwn(view.brain, path) || pathOf(view.brain, moved) === path
      ? replaceFile(path, bytes, Buffer.from(serialised(moved)))
      : [planStoring(view.brain, moved), ...replaceFile(path, bytes, null)];
  });
}

/** The proposals in view, oldest first. They come from other people, so each is checked. */
export function readProposals(view: View): { proposals: StoredProposal[]; problems: FileProblem[] } {
  const { brain } = view;
  const folders = [PLAIN_FOLDER];
  if (view.scope.tier === "vault" && brain.privateFolder)
    folders.push(tierFolder(brain, brain.privateFolder), ownFolder(brain));
  const proposals: StoredProposal[] = [];
  const problems: FileProblem[] = [];
  for (const folder of folders) {
    for (const name of listFolder(join(brain.root, folder)).filter((file) => PROPOSAL_NAME.test(file))) {
      try {
        proposals.push(readProposal(brain, folder, name));
      } catch (error) {
        if (view.isWhole) problems.push({ file: `${folder}/${name}`, message: (error as Error).message });
      }
    }
  }
  return { proposals: proposals.filter(({ file }) => view.allows(file)).sort(oldestFirst), problems };
}

export function localQueueFolder(brain: BrainFolder): string {
  return localPath(brain, ".proposals");
}

/** What the owner reviews: `readProposals`, and those that are on this machine alone. */
export function readOwnersQueue(view: View): ReturnType<typeof readProposals> {
  const { proposals, problems } = readProposals(view);
  const folder = localQueueFolder(view.brain);
  for (const name of listFolder(folder).filter((file) => PROPOSAL_NAME.test(file))) {
    const path = `${folder}/${name}`;
    try {
      const proposal = parseProposal(path, readFileSync(path));
      if (view.allows(proposal.file)) proposals.push({ ...proposal, isLocal: true });
    } catch (error) {
      problems.push({ file: path, message: (error as Error).message });
    }
  }
  return { proposals: proposals.sort(oldestFirst), problems };
}

function oldestFirst(a: Proposal, b: Proposal): number {
  return a.created + a.id < b.created + b.id ? -1 : 1;
}

/** The user's own agent is told how many wait on this machine too, so that it can remind them. It sees no more of those. */
export function pendingIn(view: View): Pending {
  const { proposals } = view.isWhole && !view.scope.isGuest ? readOwnersQueue(view) : readProposals(view);
  return { count: proposals.length, oldest: proposals[0]?.created.slice(0, 24) ?? null };
}

function readProposal(brain: BrainFolder, folder: string, name: string): StoredProposal {
  const path = `${folder}/${name}`;
  const size = statIfPresent(join(brain.root, path))?.size ?? 0;
  if (size >= MAX_PROPOSAL_BYTES) throw new VaultError("invalid", "this proposal is too large: the limit is 50 MB");
  const proposal = parseProposal(path, readForEdit(brain, path) ?? Buffer.alloc(0));
  if (folder !== tierFolder(brain, proposal.file) && folder !== ownFolder(brain))
    throw new VaultError("refused", "this proposal is aimed at another tier than it is kept in");
  return proposal;
}

function parseProposal(path: string, bytes: Buffer): StoredProposal {
  const { format, base, text, ...rest } = JSON.parse(String(bytes));
  requireFormat("this proposal", format, PROPOSAL_FORMAT);
  const isWellFormed =
    Array.isArray(text) &&
    (base === null || Array.isArray(base)) &&
    ["file", "by", "reason", "created"].every((key) => typeof rest[key] === "string");
  if (!isWellFormed) throw new VaultError("invalid", "this is not a proposal");
  const id = fileNameOf(path).slice(0, -".json".length);
  return { ...rest, id, base: base?.join("\n") ?? null, text: text.join("\n"), path, bytes, isLocal: undefined };
}
