import { appendFileSync } from "node:fs";
import type { BrainFolder } from "../brain/folder.js";
import { claimSources } from "../sources/follow-brain.js";
import { localPath, requireUnlockedSources } from "../sources/places.js";
import type { Source } from "../sources/source.js";
import { fileOfSource, pathOfSource, saveSource } from "../sources/store.js";
import { isDryRun } from "../system/dry-run.js";
import { makeFolder, readIfPresent, statIfPresent } from "../system/files.js";
import type { PlaceOptions } from "./placement.js";
import { addOnce, type ImportResult } from "./report.js";

const NEXT = "`vault search --sources` finds them, and `vault tend sources` lists those to learn from.";
const LOCAL = `Sources stay on this machine, out of git; --keep seals and syncs them. ${NEXT}`;
const KEPT = `Sources are sealed to your own keys, and sync with the brain. ${NEXT}`;
const NO_TIER = "--tier and --lobe place notes. Conversations and commits are sources, and have no tier.";

export class SourceWriter {
  /** The path of each source that was ever imported, one on a line. One that is listed and gone was deleted on purpose. */
  private readonly listPath: string;
  private listed: Set<string> | undefined;

  constructor(
    private readonly brain: BrainFolder,
    private readonly options: PlaceOptions & { keep?: boolean },
    private readonly report: ImportResult,
  ) {
    this.listPath = localPath(brain, ".imported");
  }

  async add(source: Source): Promise<void> {
    const { brain, report } = this;
    const { keep = false, tier, lobe } = this.options;
    this.listed ??= this.open();
    const path = pathOfSource(source);
    if (this.listed.has(path) && !statIfPresent(fileOfSource(brain, path)))
      return void report.skipped.push({
        item: path,
        reason: `was deleted; to have it back, take it off ${this.listPath}`,
      });

    const { created, updated, redacted } = await saveSource(brain, source, keep);
    if (!this.listed.has(path) && !isDryRun()) appendFileSync(this.listPath, `${path}\n`, { mode: 0o600 });
    if (!isDryRun()) this.listed.add(path);
    report.created.push(...created);
    report.updated.push(...updated);
    report.redacted += redacted;
    if (created.length + updated.length === 0) report.unchanged++;
    else addOnce(report.advice, keep ? KEPT : LOCAL);
    if (tier || lobe) addOnce(report.warnings, NO_TIER);
  }

  private open(): Set<string> {
    requireUnlockedSources(this.brain);
    claimSources(this.brain);
    if (!isDryRun()) makeFolder(localPath(this.brain), 0o700);
    return new Set(readIfPresent(this.listPath)?.toString().split("\n"));
  }
}
