// The checks that read everything, and so take long on a large brain.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { walk } from "../brain/walk.js";
import type { Workspace } from "../edit/change.js";
import { Git } from "../git/git.js";
import { damageInRepository } from "../git/objects.js";
import { Sealer } from "../privacy/seal/sealed-file.js";
import { SEALED_FOLDER, sealedIdOf } from "../privacy/seal/sealed-id.js";
import { isBlocking, Scanner } from "../privacy/secrets/scan.js";
import type { Checks, Verdict } from "./verdict.js";

export function deepChecks(workspace: Workspace): Checks {
  const brain = workspace.folder();
  const scan = (history: boolean) => async (): Promise<Verdict> => {
    const scanner = await Scanner.of(brain, () => workspace.view({ tier: "vault" }));
    const { length } = (await scanner.run({ history })).findings.filter(isBlocking);
    const fix = history ? "`vault scan --history` lists them. Revoke what was published." : "`vault scan` lists them.";
    return length === 0 ? "none found" : { detail: `${length} found`, fix };
  };
  const inGit: Checks = {
    secrets_in_history: scan(true),
    async git_objects() {
      const damage = await damageInRepository(new Git(brain.host, brain.root));
      return damage
        ? { detail: damage, fix: "Clone the brain again, and copy over what was not pushed." }
        : "all sound";
    },
  };
  const sealed: Checks = {
    async sealed_files() {
      const sealer = new Sealer(brain);
      await sealer.requireKey();
      const own = walk(brain.root, SEALED_FOLDER, () => false).files.filter(
        (path) => !sealer.isOthers(sealedIdOf(path) ?? "") && sealedIdOf(path),
      );
      const unopened: string[] = [];
      for (const path of own) if (!(await sealer.tryOpen(readFileSync(join(brain.root, path))))) unopened.push(path);
      if (unopened.length === 0) return `your key opens all ${own.length}`;
      return {
        detail: `your key does not open ${unopened.slice(0, 5).join(", ")}`,
        fix: "Restore each from git's history, or have a teammate seal it again.",
      };
    },
  };
  return { secrets: scan(false), ...(brain.repository && inGit), ...(brain.privateFolder && sealed) };
}
