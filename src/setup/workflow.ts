// The GitHub workflow that checks a brain, and the repair of one that installs whatever npm has under our name.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { editText, type Plan, readForEdit, replaceFile } from "../brain/plan/plan.js";
import { Git } from "../git/git.js";
import { blobId, hasObject, objectFormatOf } from "../git/objects.js";
import { decode } from "../note/decode.js";
import { listFolder, statIfPresent } from "../system/files.js";
import { planIfMissing, skeletonText } from "./skeleton.js";

const FOLDER = ".github/workflows";
const TEMPLATE = "workflow.yml";

export const NO_WORKFLOW =
  "No GitHub workflow was written, because it is not known where CI can install Brainvault from. To add one: vault init --ci-source GIT_URL";

const NAME = String.raw`brainvault(?:@[\w.^~-]+)?`;
/** The default of the variable, as in `vars.BRAINVAULT_PACKAGE || 'brainvault'`. */
const AS_DEFAULT = new RegExp(String.raw`(?<=vars\.BRAINVAULT_PACKAGE)\s*\|\|\s*'${NAME}'`, "g");
/** As in `PACKAGE: brainvault`. */
const AS_VALUE = new RegExp(String.raw`(?<=^\s*PACKAGE:\s+)(["']?)${NAME}\1(?=\s|$)`, "g");
/** As in `npm install -g brainvault` and `npx brainvault`. */
const AS_ARGUMENT = new RegExp(
  String.raw`(?<=\b(?:(?:npm|pnpm|yarn|bun) (?:[\w-]+ )*?(?:i|install|add) (?:[^\s;&|#]+ )*|(?:npx|bunx|dlx|npm exec) (?:-\S+ )*)["']?)${NAME}(?=["'\s;]|$)`,
  "g",
);
const GLOBAL_INSTALL = 'run: npm install --global "$PACKAGE"';

/** The workflow, unless the brain has one. */
export function planWorkflow(brain: BrainFolder, source: string): Plan {
  return planIfMissing(brain, `${FOLDER}/brain.yml`, skeletonText(TEMPLATE, { source }));
}

/** Deletes the workflow, if the file of that name is ours and git can bring it back. */
export async function planRemovingWorkflow(brain: BrainFolder, warn: (message: string) => void): Promise<Plan> {
  const path = `${FOLDER}/brain.yml`;
  const bytes = readForEdit(brain, path);
  if (!bytes?.includes("BRAINVAULT_PACKAGE")) return [];
  const git = new Git(brain.host, brain.root);
  if (!brain.repository || !(await hasObject(git, blobId(bytes, objectFormatOf(brain.repository))))) {
    warn(`${path} was kept, because git does not have it as it is now.`);
    return [];
  }
  warn(`Commit the deletion of ${path}, and the whole team's checks on GitHub end.`);
  return replaceFile(path, bytes, null);
}

/** The workflows below a folder that install the name from npm. */
export function unsafeWorkflows(folder: string): string[] {
  return listFolder(join(folder, FOLDER))
    .map((name) => `${FOLDER}/${name}`)
    .filter((path) => /\.ya?ml$/.test(path) && statIfPresent(join(folder, path))?.isFile())
    .filter((path) => {
      const { text } = decode(readFileSync(join(folder, path)));
      return withSource(text, null) !== text;
    });
}

/** Changes only the source and the step that installs it. With no source, the job fails until the variable is set. */
export function planMendingWorkflows(brain: BrainFolder, source: string | null): Plan {
  const install = /run: .*npm pack.*/.exec(skeletonText(TEMPLATE))?.[0] ?? GLOBAL_INSTALL;
  return unsafeWorkflows(brain.root).flatMap((path) =>
    editText(brain, path, (text) => withSource(text, source).replaceAll(GLOBAL_INSTALL, () => install)),
  );
}

function withSource(text: string, source: string | null): string {
  const fallback = source ? ` || '${source}'` : "";
  const mend = (line: string): string =>
    line
      .replace(AS_DEFAULT, () => fallback)
      .replace(AS_VALUE, () => `\${{ vars.BRAINVAULT_PACKAGE${fallback} }}`)
      .replace(AS_ARGUMENT, () => source ?? `\${BRAINVAULT_PACKAGE:?}`);
  return text.replace(/^(?![ \t]*#).*brainvault.*/gm, mend);
}
