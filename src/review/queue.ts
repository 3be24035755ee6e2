import type { FileProblem } from "../brain/walk.js";
import { VaultError } from "../errors.js";
import { unifiedDiff } from "../note/merge/unified-diff.js";
import { lockedBundles, SOURCES } from "../sources/places.js";
import type { View } from "../view/view.js";
import { type Proposal, readOwnersQueue, readProposals, type StoredProposal } from "./proposal-store.js";
import { addedWords, isNearRepeat } from "./proposed-change.js";

export interface ProposalSummary extends Omit<Proposal, "base"> {
  is_new: boolean;
  /** Set if it is on this machine alone, so that nobody else sees its text unless it is accepted. */
  local?: true;
  /** Lines that start with `+`, `-`, a space, or `@@`, as in a unified diff. */
  diff: string;
  /** The waiting proposals that say nearly the same. */
  repeats: Pick<ProposalSummary, "id" | "file" | "by" | "diff">[];
}

export interface ProposalsResult {
  ok: true;
  proposals: ProposalSummary[];
  /** Files in the queue that cannot be read. They are left alone. */
  problems: FileProblem[];
}

/** A flood of like proposals would otherwise make the answer grow with its square. */
const MOST_REPEATS = 10;

/** The queue, or the one proposal whose id starts with `id`. It is oldest first, but a repeat follows what it repeats. */
export function listProposals(view: View, isOwner: boolean, id?: string): ProposalsResult {
  const queue = isOwner ? readOwnersQueue(view) : readProposals(view);
  const { proposals, problems } = queue;
  if (isOwner && lockedBundles(view.brain).length > 0)
    problems.push({ file: SOURCES, message: "are locked, so proposals that were drawn from them do not show" });
  const entries = proposals.map((proposal) => entryOf(view, proposal));
  const repeatsOf = (entry: Entry): Entry[] =>
    entries.filter((other) => other !== entry && isNearRepeat(entry.words, other.words)).slice(0, MOST_REPEATS);
  const summarise = (entry: Entry): ProposalSummary => ({
    ...entry.shown,
    repeats: repeatsOf(entry).map(({ shown: { id, file, by, diff } }) => ({ id, file, by, diff })),
  });
  if (id === undefined) {
    const inOrder = new Set(entries.flatMap((entry) => [entry, ...repeatsOf(entry)]));
    return { ok: true, proposals: [...inOrder].map(summarise), problems };
  }
  const wanted = findIn(queue, id).id;
  return { ok: true, proposals: entries.filter(({ shown }) => shown.id === wanted).map(summarise), problems: [] };
}

interface Entry {
  shown: Omit<ProposalSummary, "repeats">;
  words: Set<string>;
}

function entryOf(view: View, { base: storedBase, path: _, bytes: __, isLocal, ...proposal }: StoredProposal): Entry {
  const base = storedBase && view.visibleText(proposal.file, storedBase);
  const text = view.visibleText(proposal.file, proposal.text);
  return {
    shown: {
      ...proposal,
      text,
      is_new: base === null,
      ...(isLocal && { local: true }),
      diff: unifiedDiff(base ?? "", text),
    },
    words: proposal.feedback ? new Set() : addedWords({ base, text }),
  };
}

/** For the owner: the proposal whose id starts with `id`. Throws unless there is exactly one. */
export function findProposal(view: View, id: string): StoredProposal {
  return findIn(readOwnersQueue(view), id);
}

function findIn({ proposals, problems }: ReturnType<typeof readProposals>, id: string): StoredProposal {
  const [found, another] = proposals.filter((proposal) => id !== "" && proposal.id.startsWith(id));
  if (another) throw new VaultError("ambiguous", `several proposals start with ${id}`, "Give more of the id.");
  if (found) return found;
  const unreadable = problems.find(({ file }) => file.endsWith(`/${id}.json`));
  if (unreadable) {
    const { file, message } = unreadable;
    throw new VaultError("refused", `${file}: ${message}`, "Delete that file, or upgrade Brainvault.");
  }
  const hint = "`vault review list` shows them. Private ones need --tier vault.";
  throw new VaultError("not_found", `there is no proposal ${id}`, hint);
}
