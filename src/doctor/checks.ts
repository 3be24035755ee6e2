import { chmodSync } from "node:fs";
import { agentsStatus, installAgents, isOnPath, NOT_ON_PATH } from "../agents/install/install.js";
import { scheduleOf } from "../agents/runs/schedule.js";
import type { BrainFolder, Repository } from "../brain/folder.js";
import { ignoreRuleFor, withIgnoreRules } from "../brain/gitignore.js";
import { applyPlan, withWriteLock } from "../brain/plan/apply.js";
import { editText, type Plan } from "../brain/plan/plan.js";
import { describeStalledChanges, finishStalledChanges } from "../brain/plan/stalled.js";
import { readUserSettings, unknownUserSettings, userSettingsPath } from "../brain/user-settings.js";
import type { Workspace } from "../edit/change.js";
import { VaultError } from "../errors.js";
import { Committer } from "../git/commit.js";
import { GitConfig, gitVersion } from "../git/config.js";
import { Git } from "../git/git.js";
import { inspectHooks, installGitHooks } from "../git/hooks.js";
import { currentBranch } from "../git/refs.js";
import { defaultBranchOf } from "../git/remote.js";
import { findRoute } from "../git/route.js";
import { NOTICE_KINDS, type NoticeKind } from "../note/notices.js";
import { identityPath } from "../privacy/keys/identity.js";
import { awaitingTrust } from "../privacy/policy.js";
import { trackedPrivateFiles } from "../privacy/seal/adopt.js";
import { Sealer } from "../privacy/seal/sealed-file.js";
import { seal } from "../privacy/seal/vault.js";
import { VaultState } from "../privacy/seal/vault-state.js";
import { trustWarnings } from "../rules/trust/differences.js";
import { readTrustedRules } from "../rules/trust/record.js";
import { hidesNewSettings, mendObsidian, obsidianInGit } from "../setup/obsidian.js";
import { findPackageSource } from "../setup/package-source.js";
import { planMendingWorkflows, unsafeWorkflows } from "../setup/workflow.js";
import { autosyncStatus, repairAutosync } from "../sync/autosync.js";
import { readSyncRecord } from "../sync/record.js";
import { statIfPresent } from "../system/files.js";
import type { Host } from "../system/host.js";
import { indexReport } from "../upkeep/index-report.js";
import { conflictsIn } from "../view/conflicts.js";
import { checkAgentHooks } from "./agent-hooks.js";
import { probeMcp } from "./mcp-probe.js";
import type { Checks, Verdict } from "./verdict.js";

const RUN_FIX = "Run `vault doctor --fix`.";

export function machineChecks(host: Host): Checks {
  return {
    git: () => gitVersion(new Git(host, host.cwd)),
    async skills() {
      const installed = agentsStatus(host, {}).agents.filter((agent) => agent.installed.length > 0);
      const stale = installed.filter(({ drift }) => drift.some(({ state }) => state !== "edited"));
      if (stale.length > 0) {
        const repair = (): Promise<unknown> => installAgents(host, { agent: stale.map(({ id }) => id) });
        return { detail: `out of date for ${namesOf(stale)}`, fix: "Run `vault agents install`.", repair };
      }
      if (installed.length === 0) return "none installed; `vault agents install` adds them";
      if (!isOnPath(host)) return { detail: "agents cannot start the command", fix: NOT_ON_PATH };
      return `installed for ${namesOf(installed)}`;
    },
    agent_hooks: async () => checkAgentHooks(host),
    async user_settings() {
      const values = Object.entries(readUserSettings(host)).map(([key, value]) => `${key}: ${value}`);
      const detail = unknownUserSettings(host).join("\n");
      return detail
        ? { detail, fix: "Correct or remove that key." }
        : `${values.join(", ")} (${userSettingsPath(host)})`;
    },
  };
}

function namesOf(agents: { name: string }[]): string {
  return agents.map(({ name }) => name).join(", ");
}

export function brainChecks(workspace: Workspace, ciSource?: string): Checks {
  const brain = workspace.folder();
  return {
    // It comes first, so that what a repair writes is sealed and indexed by the checks below.
    async unfinished() {
      const describe = (): string[] => describeStalledChanges(brain);
      // With the lock, the crash log of a command that is still at work does not pass for a stalled one.
      const left = describe().length > 0 ? await withWriteLock(brain, describe) : [];
      if (left.length === 0) return "no change was left half done";
      return {
        detail: left.join("; "),
        fix: "`vault doctor --fix` tries again. To give a change up, delete its record and check the links with `vault dream --check`.",
        repair: () => withWriteLock(brain, () => finishStalledChanges(brain)),
      };
    },
    async settings() {
      const detail = brain.settings.unknown.map(({ message }) => message).join("\n");
      if (!detail) return "all known";
      return { detail, fix: "Correct or remove that key, or upgrade if a later release wrote it." };
    },
    workflow: () => checkWorkflows(brain, ciSource),
    ...(brain.repository && gitChecks(brain, brain.repository)),
    ...(brain.privateFolder && vaultChecks(brain, brain.privateFolder)),
    async index() {
      const { notes, problems } = await workspace.view({});
      if (problems.length === 0) return `${notes.length} notes`;
      return { detail: `${problems.length} files cannot be read in full`, fix: "`vault index` lists them." };
    },
    async skipped() {
      const counts = Object.entries((await indexReport(await workspace.view({}))).notice_counts);
      const parts = counts.map(([kind, number]) => `${NOTICE_KINDS[kind as NoticeKind]}: ${number}`);
      return parts.length === 0 ? "nothing was skipped or guessed" : `${parts.join("; ")}. \`vault index\` lists them`;
    },
    async rules() {
      const { length } = readTrustedRules(brain.stateFolder);
      return [`${length} trusted.`, ...trustWarnings(await workspace.view({}))].join(" ");
    },
    async conflicts() {
      const { length } = conflictsIn(await workspace.view({}));
      return length === 0 ? "none" : { detail: `${length} open`, fix: "Run `vault resolve`." };
    },
    async tending() {
      const schedule = scheduleOf(brain);
      if (!schedule || schedule.isRunning) return schedule?.description ?? "no agent is scheduled";
      return {
        detail: `${schedule.description}, but its service is not running`,
        fix: "Run `vault tend --every` again, or with `off`.",
      };
    },
    async mcp() {
      const failure = await probeMcp(brain);
      if (failure === null) return "the server answers";
      return { detail: failure, fix: "Run `vault mcp` to see why, or install Brainvault again." };
    },
  };
}

async function checkWorkflows(brain: BrainFolder, ciSource: string | undefined): Promise<Verdict> {
  const danger = "installs `brainvault` from npm, where anyone could publish that name";
  const [own] = unsafeWorkflows(brain.root);
  if (own) {
    return {
      detail: `${own} ${danger}`,
      fix: "Run `vault doctor --fix --ci-source GIT_URL`. Without a known source, CI stops until you set the repository variable BRAINVAULT_PACKAGE.",
      repair: async () => applyPlan(brain, planMendingWorkflows(brain, await findPackageSource(brain.host, ciSource))),
    };
  }
  const [outer] = brain.repository?.prefix ? unsafeWorkflows(brain.repository.top) : [];
  if (!outer) return "none installs `brainvault` from npm";
  const fix = "It lies outside the brain. Put a git URL there by hand.";
  return { detail: `the repository's ${outer} ${danger}`, fix };
}

function gitChecks(brain: BrainFolder, repository: Repository): Checks {
  const git = new Git(brain.host, brain.root);
  return {
    async remote() {
      new Committer(git, repository).requireIdle();
      const branch = await currentBranch(git);
      if (!branch) return { detail: "git is on a detached HEAD", fix: "Run `git switch main`." };
      const remote = findRoute(await GitConfig.read(git), branch)?.pull.remote;
      if (!remote) return "none, so the brain stays on this machine";
      // Any question will do: it throws if the remote cannot be reached.
      await defaultBranchOf(git, remote);
      return `${remote} answers`;
    },
    async hooks() {
      if (brain.origin !== "brainvault") return "not used until `vault init` adopts this folder";
      const { outdated, obstacle } = await inspectHooks(brain);
      if (obstacle)
        return { detail: obstacle, fix: "Run `git config core.hooksPath .git/hooks`, then `vault doctor --fix`." };
      const repair = async (): Promise<void> => {
        const [warning] = await installGitHooks(brain);
        if (warning) throw new VaultError("failed", warning.replace(/\.$/, ""), "Check the permissions of that path.");
      };
      return outdated.length === 0 ? "installed" : { detail: "missing or out of date", fix: RUN_FIX, repair };
    },
    async obsidian() {
      const state = await obsidianInGit(brain);
      const repair = (): Promise<void> => mendObsidian(brain, state);
      if (state.workspaceFiles.length > 0) {
        const detail = `git tracks ${state.workspaceFiles.join(", ")}, which names open notes`;
        return { detail, fix: "`vault doctor --fix` untracks it.", repair };
      }
      if (hidesNewSettings(brain, state)) {
        const detail = "git tracks its settings, but .gitignore keeps new plugins, themes and snippets out";
        return { detail, fix: "`vault doctor --fix` ignores only the files that name open notes.", repair };
      }
      return "its workspace is not tracked";
    },
    async last_sync() {
      const { last_sync, last_error, held } = readSyncRecord(brain);
      if (!last_error && held.length === 0) return last_sync ?? "never";
      const detail = last_error ?? `held back: ${held.map(({ file }) => file).join(", ")}`;
      return { detail, fix: "Run `vault sync` to see what it needs." };
    },
    // It comes last, so that a loop which it starts does not sync while the checks above use git.
    async autosync() {
      const { running, manager, interval, stale } = autosyncStatus(brain);
      const fix = `\`vault doctor --fix\` writes the service again and restarts it, if ${manager} can be reached.`;
      const repair = (): Promise<void> => repairAutosync(brain);
      if (stale) return { detail: `the service is out of date: ${stale}`, fix, repair };
      if (running) return `runs every ${interval} seconds`;
      return manager ? { detail: "the service is installed, and not running", fix, repair } : "not started";
    },
  };
}

function vaultChecks(brain: BrainFolder, folder: string): Checks {
  return {
    async private_folder() {
      const { length } = await trackedPrivateFiles(brain, folder);
      if (length > 0)
        return { detail: `git tracks ${length} private files`, fix: "Run `vault init` to seal and untrack them." };
      const rule = ignoreRuleFor(folder);
      const planIgnoring = (): Plan => editText(brain, ".gitignore", (text) => withIgnoreRules(text, rule));
      if (planIgnoring().length === 0 || !brain.repository) return "ignored by git";
      return { detail: `.gitignore lacks ${rule}`, fix: RUN_FIX, repair: () => applyPlan(brain, planIgnoring()) };
    },
    async keys() {
      await new Sealer(brain).requireMembership();
      const path = identityPath(brain.host);
      const stats = statIfPresent(path);
      if (process.platform !== "win32" && stats?.isFile() && stats.mode & 0o077) {
        const repair = async (): Promise<void> => chmodSync(path, 0o600);
        return { detail: `others on this machine can read ${path}`, fix: RUN_FIX, repair };
      }
      const pending = awaitingTrust(brain);
      if (pending.length === 0) return "your key opens the vault tier";
      return { detail: pending.join("; "), fix: "Check with your team, then run `vault keys trust`." };
    },
    async unsealed() {
      const { notSealedCount } = new VaultState(brain);
      if (notSealedCount === 0) return "nothing";
      const detail = `${notSealedCount} private changes are not sealed`;
      return { detail, fix: "Run `vault seal`.", repair: () => seal(brain) };
    },
  };
}
