// A proposal that is drawn from a source, or from other text that the team has not seen, stays on this machine until it
// is accepted. So does its rejection.
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { applyPlan } from "../brain/plan/apply.js";
import { createFile, replaceFile } from "../brain/plan/plan.js";
import { mayWrite } from "../system/dry-run.js";
import { statIfPresent, writeAtomically } from "../system/files.js";
import type { View } from "../view/view.js";
import {
  type Draft,
  localQueueFolder,
  ownFolder,
  type Proposal,
  planStoring,
  type StoredProposal,
  serialised,
} from "./proposal-store.js";
import { fingerprintOf } from "./proposed-change.js";
import { findRejection } from "./rejections.js";

/** Who sees a proposal while it waits: the readers of its note, its owner on any machine, or its owner on this one. */
export type Queue = "shared" | "own" | "local";

/** Queues a proposal, whatever the brain's `review` setting says. */
export async function enqueue(brain: BrainFolder, proposal: Proposal, queue: Queue): Promise<void> {
  const name = `${proposal.id}.json`;
  if (queue === "local") writeAtomically(join(localQueueFolder(brain), name), serialised(proposal), { secret: true });
  else if (queue === "own") await applyPlan(brain, [createFile(`${ownFolder(brain)}/${name}`, serialised(proposal))]);
  else await applyPlan(brain, [planStoring(brain, proposal)]);
}

export async function withdraw(brain: BrainFolder, { path, bytes, isLocal }: StoredProposal): Promise<void> {
  if (!isLocal) await applyPlan(brain, replaceFile(path, bytes, null));
  else if (mayWrite(path)) rmSync(path, { force: true });
}

export function rejectLocally(brain: BrainFolder, draft: Draft): void {
  writeAtomically(rejectionPath(brain, draft), "", { secret: true });
}

/** Here, or by the team. */
export function wasRejected(view: View, draft: Draft): boolean {
  return statIfPresent(rejectionPath(view.brain, draft)) !== undefined || findRejection(view, draft) !== undefined;
}

/** An empty file, whose name says it all. */
function rejectionPath(brain: BrainFolder, draft: Draft): string {
  return join(localQueueFolder(brain), "rejected", fingerprintOf(draft));
}
