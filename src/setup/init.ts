import { mkdirSync } from "node:fs";
import { type BrainFolder, prospectiveBrain, readBrainFolder } from "../brain/folder.js";
import { applyPlan } from "../brain/plan/apply.js";
import type { WriteOptions } from "../brain/plan/plan.js";
import { register } from "../brain/registry.js";
import { CONFIG_FILE } from "../brain/settings.js";
import { isMarkdown, outsideBrain, walk } from "../brain/walk.js";
import { VaultError } from "../errors.js";
import { withCommitPrefix } from "../git/commit-prefix.js";
import { createRepository, ensureOrigin, requireBranchName } from "../git/create.js";
import { Git } from "../git/git.js";
import { isIgnored } from "../git/worktree.js";
import { ownKey, planFirstRecipient } from "../privacy/manage-keys.js";
import { trackedPrivateFiles } from "../privacy/seal/adopt.js";
import { isFolder } from "../system/files.js";
import { type Host, userPath } from "../system/host.js";
import { commitFirst, protect, writeFirstMaps } from "./first-commit.js";
import { chooseName, choosePrivateFolder, type PrivateFolderOptions, requireSuitableFolder } from "./init-choices.js";
import { layoutOfType, readLayout } from "./layouts.js";
import { obsidianInGit, SETTINGS_ARE_SHARED, tryUntrackingWorkspace } from "./obsidian.js";
import { findPackageSource } from "./package-source.js";
import { type BrainProfile, planEssentials, planLobes, planStarterFiles } from "./skeleton.js";
import { NO_WORKFLOW, planWorkflow } from "./workflow.js";

export interface InitOptions extends WriteOptions, PrivateFolderOptions {
  name?: string;
  description?: string;
  type?: string;
  fromConfig?: string;
  remote?: string;
  branch?: string;
  git?: boolean;
  /** Where the GitHub workflow installs Brainvault from, such as a git URL. It adds the workflow to any brain. */
  ciSource?: string;
}

export interface InitResult {
  ok: true;
  name: string;
  path: string;
  type: string;
  /** How many lobes it starts with. */
  lobes: number;
  /** Whether the folder had notes already. They stay where and as they are. */
  adopted: boolean;
  private_folder: string | null;
  /** Set if an age identity was made just now. It needs a backup. */
  new_identity_file: string | null;
  git_enabled: boolean;
  committed: boolean;
  changed: string[];
  warnings: string[];
}

/** Makes a folder a brain and registers it. Running it again on a brain only adds what is missing. */
export async function initBrain(host: Host, folder: string, options: InitOptions = {}): Promise<InitResult> {
  const root = userPath(host, folder);
  requireSuitableFolder(host, root);
  const before = isFolder(root) ? readBrainFolder(host, root) : prospectiveBrain(host, root);
  const adopted = walk(before.root, "", outsideBrain(before)).files.some(isMarkdown);
  const profile: BrainProfile = {
    name: chooseName(before, options.name),
    description: options.description ?? before.description,
    privateFolder: await choosePrivateFolder(before, options),
  };
  const layout = options.fromConfig
    ? readLayout(userPath(host, options.fromConfig), "custom")
    : layoutOfType(options.type ?? "blank");
  const obsidian = await obsidianInGit(before);
  const wantsWorkflow = options.ciSource !== undefined || !adopted;
  const source = wantsWorkflow ? await findPackageSource(host, options.ciSource) : null;
  const plan = [
    ...planEssentials(before, profile, !adopted || before.origin === "kluris", obsidian),
    ...(adopted ? [] : planStarterFiles(before, profile)),
    ...(source ? planWorkflow(before, source) : []),
    ...planLobes(before, layout, !adopted),
  ];
  if (options.git === false && options.remote)
    throw new VaultError("usage", "a remote needs git", "Drop --remote or --no-git.");
  if (options.git !== false) await requireBranchName(new Git(host, host.cwd), options.branch ?? "main");

  const { privateFolder } = profile;
  // Private files that git tracks in plain text. They are sealed, and untracked in the first commit.
  const exposed = privateFolder ? await trackedPrivateFiles(before, privateFolder) : [];
  const key = privateFolder && !options.dryRun ? await ownKey(host, true) : null;
  if (key) plan.push(...(await planFirstRecipient(before, key.recipient)));

  const warnings = wantsWorkflow && !source && options.git !== false ? [NO_WORKFLOW] : [];
  const makesRepository = options.git !== false && !(await isInRepository(before));
  const git = new Git(host, before.root);
  if (!options.dryRun) {
    mkdirSync(root, { recursive: true });
    if (makesRepository) await createRepository(git, options.branch ?? "main");
  }
  // The folder is read again after each step that changes what it is: first a repository, and then a brain.
  const located = options.dryRun ? before : readBrainFolder(host, root);
  const changed = await applyPlan({ ...located, privateFolders: privateFolder ? [privateFolder] : [] }, plan, options);
  const brain = options.dryRun ? before : readBrainFolder(host, root);

  let committed = false;
  if (!options.dryRun) {
    if (!adopted) changed.push(...(await writeFirstMaps(brain)));
    warnings.push(...(await protect(brain, exposed.length > 0)));
    if (makesRepository || exposed.length > 0) {
      const message = withCommitPrefix(brain, `${adopted ? "adopt" : "create"} ${profile.name}`);
      const refusal = await commitFirst(brain, changed, exposed, message);
      committed = refusal === null;
      if (refusal) warnings.push(`Nothing is committed yet, because ${refusal}`);
    }
    if (obsidian.tracksSettings && changed.includes(".gitignore")) warnings.push(SETTINGS_ARE_SHARED);
    if (obsidian.workspaceFiles.length > 0) {
      const { isDone, warning } = await tryUntrackingWorkspace(brain, obsidian);
      committed ||= isDone;
      warnings.push(warning);
    }
    const origin = options.remote && (await ensureOrigin(git, options.remote));
    if (origin !== options.remote) warnings.push(`The remote origin was left as it is: ${origin}`);
    await register(host, { name: profile.name, path: brain.root, ...(!adopted && { type: layout.type }) });
  }
  return {
    ok: true,
    name: profile.name,
    path: brain.root,
    type: layout.type,
    lobes: Object.keys(layout.lobes).length,
    adopted,
    private_folder: profile.privateFolder,
    new_identity_file: key?.created ? key.identity_file : null,
    git_enabled: makesRepository || brain.repository !== null,
    committed,
    changed: [...new Set(changed)],
    warnings,
  };
}

/** A repository further up counts only if it would track this folder. */
async function isInRepository({ host, repository }: BrainFolder): Promise<boolean> {
  if (!repository?.prefix) return repository !== null;
  return !(await isIgnored(new Git(host, repository.top), repository.prefix + CONFIG_FILE));
}
