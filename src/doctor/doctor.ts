import { accessSync, constants } from "node:fs";
import type { Workspace } from "../edit/change.js";
import { asVaultError } from "../errors.js";
import { ancestors, isFolder } from "../system/files.js";
import { configFolder, type Host } from "../system/host.js";
import { brainChecks, machineChecks } from "./checks.js";
import { deepChecks } from "./deep.js";
import type { Checks, Verdict } from "./verdict.js";

export interface Check {
  name: string;
  passed: boolean;
  detail: string;
  /** What to do about a failure; null if it passed. */
  fix: string | null;
  /** Set if `--fix` has just repaired it. */
  fixed?: boolean;
}

export interface DoctorResult {
  ok: true;
  checks: Check[];
}

/** Checks the machine, and the brain that `open` gives. With `fix`, makes the repairs that cannot do harm. */
export async function doctor(
  host: Host,
  open: () => Workspace,
  { fix = false, deep, ciSource }: { fix?: boolean; deep?: boolean; ciSource?: string },
): Promise<DoctorResult> {
  let forBrain: Checks = {};
  const forMachine: Checks = {
    ...machineChecks(host),
    async config_dir() {
      accessSync(ancestors(configFolder(host)).find(isFolder) ?? "", constants.W_OK);
      return configFolder(host);
    },
    // Opening the brain is a check itself, so that without one the machine is still reported on.
    async brain() {
      const workspace = open();
      // The deep ones come first, since the last of the others may start autosync.
      forBrain = { ...(deep && deepChecks(workspace)), ...brainChecks(workspace, ciSource) };
      return workspace.folder().root;
    },
  };
  const checks = await runChecks(forMachine, fix);
  return { ok: true, checks: [...checks, ...(await runChecks(forBrain, fix))] };
}

async function runChecks(checks: Checks, fix: boolean): Promise<Check[]> {
  const verdictOf = (check: () => Promise<Verdict>): Promise<Verdict> =>
    check().catch((error) => ({ detail: asVaultError(error).message, fix: asVaultError(error).hint }));
  const results: Check[] = [];
  for (const [name, check] of Object.entries(checks)) {
    const first = await verdictOf(check);
    const repair = fix && typeof first !== "string" ? first.repair : undefined;
    const verdict = repair ? await verdictOf(() => repair().then(check)) : first;
    if (typeof verdict !== "string") results.push({ name, passed: false, detail: verdict.detail, fix: verdict.fix });
    else results.push({ name, passed: true, detail: verdict, fix: null, ...(repair && { fixed: true }) });
  }
  return results;
}
