import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { YamlFile } from "../brain/yaml-file.js";
import { attempt } from "../system/attempt.js";

/** The subject of a commit that Brainvault words itself, behind the brain's `commit_prefix`, or the one that Kluris was given. */
export function withCommitPrefix({ settings, root }: BrainFolder, message: string): string {
  const prefix =
    settings.get("commit_prefix") ?? attempt(() => YamlFile.read(join(root, "kluris.yml"))?.text("git.commit_prefix"));
  return `${(prefix ?? "brain:").replace(/\s+/g, " ").trim()} ${message}`.trimStart();
}
