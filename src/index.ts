import { AllBrains } from "./library/all-brains.js";
import { Brain } from "./library/brain.js";
import { type OpenOptions, openAllSessions, openSession } from "./operations/open.js";

export type { HandoffResult } from "./agents/context/handoff.js";
export type { Pack } from "./agents/context/pack.js";
export type { WakeUpResult } from "./agents/context/wake-up.js";
export type { AgentStatus, InstallResult } from "./agents/install/install.js";
export type { RunResult } from "./agents/runs/run.js";
export type { WriteOptions } from "./brain/plan/plan.js";
export type { Tier } from "./brain/tiers.js";
export type { Grant, TokenInfo, TokenOptions, Tokens } from "./brain/tokens.js";
export type { DoctorResult } from "./doctor/doctor.js";
export type { ChangeOptions, ChangeResult } from "./edit/change.js";
export type { LobeResult, NeuronResult } from "./edit/neuron.js";
export type { EditResult } from "./edit/open-in-editor.js";
export type { TemplatesResult } from "./edit/templates.js";
export { type ErrorCode, VaultError } from "./errors.js";
export type { GitHook } from "./git/hooks.js";
export type { MriResult } from "./graph/mri.js";
export type { Atlas } from "./graph/types.js";
export type { ImportResult } from "./import/report.js";
export type { Watcher } from "./indexer/refresh/watcher.js";
export * from "./library/machine.js";
export type * from "./library/options.js";
export type { JournalResult, RecentResult } from "./memory/journal.js";
export type { RememberResult } from "./memory/remember.js";
export type { MoveResult } from "./move/move.js";
export type { Answer, Arguments, OperationName, Options } from "./operations/index.js";
export type { ExportResult, LeftOutFile } from "./privacy/export/export.js";
export type { GitHookResult } from "./privacy/git-hooks.js";
export type { IdentityResult, KeysResult } from "./privacy/manage-keys.js";
export type { Editor } from "./privacy/seal/edit.js";
export type { LockResult, SealResult } from "./privacy/seal/vault.js";
export type { ScanResult } from "./privacy/secrets/scan.js";
export type { FeedbackKind, FeedbackResult } from "./review/feedback.js";
export type { ProposeResult } from "./review/propose.js";
export type { ProposalSummary, ProposalsResult } from "./review/queue.js";
export type { VerdictResult } from "./review/verdicts.js";
export type { Revised } from "./revise/revise.js";
export type { HistoryResult } from "./search/history.js";
export type { BrokenLinksResult, LinksResult } from "./search/links.js";
export type { LsResult } from "./search/list/ls.js";
export type { TagsResult } from "./search/list/tags.js";
export type { TasksResult } from "./search/list/tasks.js";
export type { SearchHit, SearchResult } from "./search/search.js";
export type { EmbedResult } from "./search/semantic/embed.js";
export type { Mode } from "./search/semantic/mode.js";
export type { ShowResult } from "./search/show.js";
export type { ListedBrain, UseResult } from "./setup/brains.js";
export type { InitResult } from "./setup/init.js";
export type { AutosyncStatus } from "./sync/autosync.js";
export type { LoopOptions } from "./sync/autosync-loop.js";
export type { CloneResult } from "./sync/clone.js";
export type { ResolveResult } from "./sync/conflicts.js";
export type { StatusResult } from "./sync/status.js";
export type { BrainSync, SyncResult } from "./sync/sync.js";
export type { Host } from "./system/host.js";
export type { CheckResult } from "./upkeep/check.js";
export type { DreamResult } from "./upkeep/dream.js";
export type { StatsResult } from "./upkeep/stats.js";
export type { TendResult, Worklist } from "./upkeep/tend/tend.js";
export type { IndexReport, IndexResult } from "./view/index-result.js";
export type { Readers } from "./view/readers.js";
export type { ReadOptions, Scope } from "./view/view.js";
export type { AllBrains, Brain, OpenOptions };

/** Opens a brain by its path or registered name. With neither, finds one as the command line does. Writes nothing. */
export async function openBrain(pathOrName?: string, options: OpenOptions = {}): Promise<Brain> {
  const session = openSession(pathOrName, options);
  // A folder that is missing or has a bad config fails here, not at the first call.
  session.folder();
  return new Brain(session);
}

/** Opens every registered brain. One whose folder has gone is reported to `onWarning` and left out. */
export async function openAllBrains(
  options: OpenOptions & { onWarning?(message: string): void } = {},
): Promise<AllBrains> {
  return new AllBrains(openAllSessions(options));
}
