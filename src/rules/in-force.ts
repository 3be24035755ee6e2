// Which brains' trusted rules bind an agent here. Nothing in a brain's own files can take one off this list, and no
// cache is needed to find it.
import { readBrainFolder, stateFolderOf } from "../brain/folder.js";
import { type BrainLocation, brainAround, chosenBrain } from "../brain/locate.js";
import { parentsOf } from "../brain/parents.js";
import { readRegistry } from "../brain/registry.js";
import { localDay } from "../note/dates.js";
import { attempt } from "../system/attempt.js";
import { realPath, statIfPresent } from "../system/files.js";
import type { Host } from "../system/host.js";
import type { Rule } from "./rule.js";
import { readTrustedRules, TRUST_FILES } from "./trust/record.js";

/** A brain of which something is trusted. */
export interface RuleSource {
  name: string;
  root: string;
  stateFolder: string;
  /** False if the user has tied this project to another brain. Then only its rules for this very project hold. */
  isInUse: boolean;
}

export type SourcedRule = Rule & { source: RuleSource };

/** `named` is the value of `--brain`. */
export function ruleSources(host: Host, named?: string): RuleSource[] {
  const registry = readRegistry(host);
  const chosen = attempt(() => chosenBrain(host, registry, named));
  const candidates = [chosen ?? brainAround(host, registry), ...registry.brains].filter(
    (location) => location !== undefined,
  );
  const byPath = new Map(candidates.map((location) => [location.path, location]));
  return [...byPath.values()].flatMap(({ name, path }) => {
    const root = realPath(path);
    const stateFolder = stateFolderOf(host, root);
    if (!statIfPresent(`${stateFolder}/${TRUST_FILES.record}`)) return [];
    return {
      name: name ?? path,
      root,
      stateFolder,
      isInUse: !chosen || chosen.path === path || isAbove(host, path, chosen),
    };
  });
}

/** If the chosen brain does not open, its parents are not known, and any brain might be one. */
function isAbove(host: Host, path: string, chosen: BrainLocation): boolean {
  return (
    attempt(() => parentsOf(readBrainFolder(host, chosen.path)).some(({ root }) => root === realPath(path))) ?? true
  );
}

export function isInForce(
  host: Host,
  source: RuleSource,
  { where, expires }: Pick<Rule, "where" | "expires">,
): boolean {
  return (source.isInUse || where !== null) && (expires === undefined || expires >= localDay(host.now()));
}

export function rulesInForce(host: Host, sources: RuleSource[]): SourcedRule[] {
  return sources.flatMap((source) => {
    const rules = readTrustedRules(source.stateFolder).filter((rule) => isInForce(host, source, rule));
    return rules.map((rule) => ({ ...rule, source }));
  });
}
