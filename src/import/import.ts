// The one pipeline: readers yield items, and each is redacted and then written as a note or kept as a source.

import type { BrainFolder } from "../brain/folder.js";
import type { Workspace } from "../edit/change.js";
import { VaultError } from "../errors.js";
import type { Progress } from "../indexer/refresh/build.js";
import { requireDay } from "../note/dates.js";
import { Ledger } from "../privacy/seal/ledger.js";
import { Sealer } from "../privacy/seal/sealed-file.js";
import { describeNotSealed, sealUnattended } from "../privacy/seal/vault.js";
import { originsFor } from "../sources/origin.js";
import { endOf } from "../sources/source.js";
import { withSourcesLock } from "../sources/store.js";
import { type NoteOptions, NoteWriter } from "./note-writer.js";
import { MailTally } from "./profile/mail-tally.js";
import { Meter } from "./progress.js";
import { emptyReport, type ImportResult } from "./report.js";
import { SourceWriter } from "./source-writer.js";
import { checkTarget, readTargets } from "./targets.js";

export interface ImportOptions extends NoteOptions {
  since?: string;
  keep?: boolean;
  askPassword?(mailbox: string): Promise<string>;
  onProgress?: Progress;
}

export async function importAll(
  workspace: Workspace,
  targets: string[],
  options: ImportOptions,
): Promise<ImportResult> {
  const brain = workspace.folder();
  const { host } = brain;
  const since = options.since === undefined ? 0 : requireDay(options.since, host.now(), "past", "usage");
  for (const target of targets) checkTarget(host, target);
  if (options.keep) await requireSealing(brain);

  const report = emptyReport();
  const meter = new Meter(options.onProgress);
  const originOf = await originsFor(brain);
  const sources = new SourceWriter(brain, options, report);
  let notes: NoteWriter | undefined;
  // One import at a time, and none while `lock` packs the sources.
  await withSourcesLock(brain, async () => {
    try {
      for await (const item of readTargets(targets, {
        ...options,
        brain,
        host,
        originOf,
        meter,
        since,
        mail: new MailTally(since),
      })) {
        if (item.kind === "skipped") report.skipped.push({ item: item.item, reason: item.reason });
        if (item.kind === "warning") report.warnings.push(item.message);
        if (item.kind === "source" && (endOf(item.source) ?? since) >= since) await sources.add(item.source);
        if (item.kind !== "note") continue;
        notes ??= new NoteWriter(workspace, await workspace.view({ tier: "vault" }), options, report);
        await notes.add(item);
      }
    } finally {
      await notes?.finish();
      meter.finish();
    }
  });
  if (options.keep && !options.dryRun) report.warnings.push(...(await sealUnattended(brain)).map(describeNotSealed));
  return report;
}

async function requireSealing(brain: BrainFolder): Promise<void> {
  if (!brain.privateFolder)
    throw new VaultError("usage", `${brain.name} has no vault tier to keep sources in`, "Run `vault init` in it.");
  await new Sealer(brain).requireMembership();
  if (new Ledger(brain).locked) throw new VaultError("refused", "the vault is locked", "Run `vault unlock`.");
}
