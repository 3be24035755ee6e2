// Writes imported notes in batches, so that an import which is interrupted keeps what it has done.

import { folderOf } from "../brain/paths.js";
import { withWriteLock } from "../brain/plan/apply.js";
import { changeText, type Plan, readForEdit, replaceFile } from "../brain/plan/plan.js";
import { projectLobeOf } from "../brain/project-maps.js";
import { StateFile } from "../brain/state-file.js";
import { isPrivate } from "../brain/tiers.js";
import { change, refreshMaps, type Workspace } from "../edit/change.js";
import { requireNewPath } from "../edit/new-path.js";
import { VaultError } from "../errors.js";
import { hasMaps } from "../maps/maps.js";
import { decode, withLineFeeds } from "../note/decode.js";
import { withLineEndsOf } from "../note/line-ends.js";
import { readFrontmatter } from "../note/properties/frontmatter.js";
import { type Properties, textProperty } from "../note/properties/values.js";
import { Ledger } from "../privacy/seal/ledger.js";
import { shownPath } from "../privacy/seal/vault.js";
import { enqueue, wasRejected, withdraw } from "../review/local-queue.js";
import { type Draft, readOwnersQueue, type StoredProposal } from "../review/proposal-store.js";
import { newProposal, requireNoSecret, withoutNewAllowances } from "../review/propose.js";
import { idOf } from "../sources/origin.js";
import { requireUnlockedSources } from "../sources/places.js";
import { isBroken } from "../view/broken-links.js";
import type { Doc } from "../view/doc.js";
import { byPath } from "../view/link-map.js";
import { projectLobes } from "../view/projects.js";
import { isSecretFrom } from "../view/readers.js";
import { linksFrom } from "../view/synapse.js";
import type { View } from "../view/view.js";
import { cannotImport, type NoteFacts, type NoteItem, reasonFor } from "./item.js";
import { type Imported, keepBase, newNoteText, updatedNoteText, withoutSecrets } from "./note-text.js";
import { describeReaders, lobeFor, NewPaths, type PlaceOptions } from "./placement.js";
import { addOnce, type ImportResult } from "./report.js";

/** The digest with which each id was last written here. It holds only hashes, and tells a deleted note from a new input. */
const WRITTEN = new StateFile<{ digests: Record<string, string> }>("imported.json", 1);
const OWN_RULES =
  "Rules from files that are not committed to the project wait on this machine alone. If you accept one, the team gets it.";
const UNSCOPED_RULES =
  "These rules would hold in every project. To keep them to this one, run `vault use BRAIN --share` here.";
const BATCH_NOTES = 200;
const BATCH_LENGTH = 8_000_000;

export interface NoteOptions extends PlaceOptions {
  propose?: boolean;
  dryRun?: boolean;
}

interface Pending {
  item: NoteFacts;
  id: string;
  lobe: string;
  imported: Imported;
}

export class NoteWriter {
  private readonly digests: Record<string, string>;
  private readonly waiting: Map<string, StoredProposal>;
  private readonly paths: NewPaths;
  private readonly isLocked: boolean;
  private readonly seen = new Set<string>();
  private readonly checkedFolders = new Set<string>();
  private readonly batch: Pending[] = [];
  private hasWritten = false;

  /** The view has the vault tier, so that a note which was made private is not imported again in the open. */
  constructor(
    private readonly workspace: Workspace,
    private view: View,
    private readonly options: NoteOptions,
    private readonly report: ImportResult,
  ) {
    const { proposals } = readOwnersQueue(view);
    this.digests = WRITTEN.read(view.brain)?.digests ?? {};
    this.waiting = new Map(proposals.map((one) => [textProperty(readFrontmatter(one.text).data, "source_id"), one]));
    this.paths = new NewPaths([...view.files, ...proposals.map(({ file }) => file)]);
    this.isLocked = view.brain.privateFolder !== null && new Ledger(view.brain).locked;
  }

  async add(item: NoteItem): Promise<void> {
    try {
      await this.prepare(item);
    } catch (error) {
      this.report.skipped.push({ item: item.source, reason: reasonFor(error) });
    }
    const length = this.batch.reduce((sum, { imported }) => sum + imported.body.length, 0);
    if (this.batch.length >= BATCH_NOTES || length >= BATCH_LENGTH) await this.flush();
  }

  async finish(): Promise<void> {
    await this.flush();
    const warn = (message: string): void => addOnce(this.report.warnings, message);
    if (!this.hasWritten || this.options.dryRun) return;
    await withWriteLock(this.view.brain, () => refreshMaps(this.workspace, "vault", warn));
    const view = await this.workspace.view({ tier: "vault" });
    const links = this.report.created.flatMap((path) => view.doc(path) ?? []).flatMap((doc) => linksFrom(view, doc));
    const broken = links.filter((link) => isBroken(view, link)).length;
    if (broken > 0)
      warn(`Links that lead nowhere, as to a file that was not imported: ${broken}. See \`vault links --broken\`.`);
  }

  private async prepare({ read, ...item }: NoteItem): Promise<void> {
    const { view, report } = this;
    const id = idOf(item);
    const lobe = lobeFor(view, item, this.options);
    if (this.isLocked && isPrivate(view.brain, lobe))
      throw cannotImport("goes into the vault tier, which is locked; run `vault unlock`, or choose another --tier");
    if (item.role === "own rule") requireUnlockedSources(view.brain);
    const note = this.noteOf(id);
    const stored = [note?.card.frontmatter, readFrontmatter(this.waiting.get(id)?.text ?? "").data];
    const isCurrent = stored.some((data) => data && textProperty(data, "source_digest") === item.digest);
    if (
      note &&
      (this.options.tier || this.options.lobe || isSecretFrom(view.brain, `${lobe}/`, note.path)) &&
      !note.path.startsWith(`${lobe}/`)
    )
      addOnce(
        report.warnings,
        `Notes that were imported before stay where they are, as in ${this.shown(note.path, lobe)}. \`vault mv\` moves them.`,
      );
    if (isCurrent || this.seen.has(id)) return void report.unchanged++;
    this.seen.add(id);

    // A teammate can give any note this id, and must not get private text by that.
    if (note && isSecretFrom(view.brain, note.path, `${lobe}/`))
      throw cannotImport(
        `has changed, and its note is now ${note.path}; add --tier ${view.tierOf(note.path)} to update it there`,
      );
    if (!note && this.isLocked && this.digests[id])
      throw cannotImport("was imported before, and its note may be in the locked vault; run `vault unlock`");
    if (!note && item.isBulk && this.digests[id] === item.digest)
      throw cannotImport("had a note, which was deleted; name the file alone to import it again");
    const content = await read();
    if (content.warning) report.warnings.push(`${item.source} ${content.warning}`);
    this.batch.push({ item, id, lobe, imported: await withoutSecrets(item, content) });
  }

  /** Of several, the most private. */
  private noteOf(id: string): Doc | undefined {
    const { brain } = this.view;
    const notes = this.view.withFacet("source", id).sort(byPath);
    return notes.find((note) => !notes.some((other) => isSecretFrom(brain, note.path, other.path)));
  }

  private async flush(): Promise<void> {
    const batch = this.batch.splice(0);
    const drafts: [Pending, Draft][] = [];
    if (batch.length === 0) return;
    const { changed, warnings } = await change(this.workspace, { tier: "vault", keepsMaps: true }, async (view) => {
      this.view = view;
      const plan: Plan = [];
      for (const pending of batch) {
        try {
          const draft = await this.draft(pending);
          if (!this.isProposed(pending)) plan.push(...this.planWriting(draft));
          drafts.push([pending, draft]);
        } catch (error) {
          if (!(error instanceof VaultError)) throw error;
          this.report.skipped.push({ item: pending.item.source, reason: `was not written: ${error.message}` });
        }
      }
      return plan;
    });
    this.hasWritten ||= changed.length > 0;
    for (const warning of warnings) addOnce(this.report.warnings, warning);
    for (const [pending, draft] of drafts) await this.record(pending, draft);
    WRITTEN.write(this.view.brain, { digests: this.digests });
  }

  /** A note that has been made private is not named to someone who asked for no private place. */
  private shown(file: string, lobe: string): string {
    const { brain } = this.view;
    return shownPath(brain, isPrivate(brain, lobe) ? "vault" : undefined, file);
  }

  private isProposed({ item }: Pending): boolean {
    return Boolean(this.options.propose) || item.role.endsWith("rule");
  }

  private async draft(pending: Pending): Promise<Draft> {
    const { brain } = this.view;
    const { id, lobe, imported } = pending;
    const note = this.noteOf(id);
    const earlier =
      this.isProposed(pending) && this.waiting.get(id)?.file.startsWith(`${lobe}/`) ? this.waiting.get(id) : undefined;
    const file = note?.path ?? earlier?.file ?? this.newPath(lobe, imported.name);
    const base = note ? withLineFeeds(decode(readForEdit(brain, file) ?? Buffer.alloc(0)).text) : null;
    const parent: Properties = folderOf(file) !== "" && hasMaps(this.view) ? { parent: "./map.md" } : {};
    const { text, isAppended } = base
      ? updatedNoteText(brain, file, base, imported)
      : { text: newNoteText(brain, imported, parent), isAppended: false };
    await requireNoSecret(this.view, file, withoutNewAllowances(text, base ?? ""), false);
    if (isAppended)
      this.report.warnings.push(
        `${this.shown(file, lobe)} has been edited, or its source is now another document. The new text stands below the old.`,
      );
    return { file, base, text };
  }

  /** The check lists every folder on the way, so it is made once for each. */
  private newPath(lobe: string, name: string): string {
    const path = this.paths.take(lobe, name);
    if (!this.checkedFolders.has(folderOf(path))) requireNewPath(this.view.brain, path);
    this.checkedFolders.add(folderOf(path));
    return path;
  }

  private planWriting({ file, base, text }: Draft): Plan {
    const before = readForEdit(this.view.brain, file);
    const now = before && withLineFeeds(decode(before).text);
    if (now !== base) throw new VaultError("changed", `${file} was saved by another program just now`);
    return replaceFile(
      file,
      before,
      changeText(file, before ?? Buffer.alloc(0), (old) => withLineEndsOf(old, text)),
    );
  }

  private async record(pending: Pending, draft: Draft): Promise<void> {
    const { view, report } = this;
    const { item, id, lobe, imported } = pending;
    const isProposed = this.isProposed(pending);
    if (isProposed && wasRejected(view, draft))
      return void report.skipped.push({ item: item.source, reason: "was proposed before, and rejected" });
    if (isProposed) await this.propose(pending, draft);
    else this.digests[id] = item.digest;
    if (item.role !== "own rule") keepBase(view.brain, draft.file, imported);
    report[draft.base === null ? "created" : "updated"].push(this.shown(draft.file, lobe));
    report.redacted += imported.redacted;
    if (draft.base !== null) return;
    if (!item.role.endsWith("rule")) addOnce(report.advice, describeReaders(view, lobe, draft.file, item.role));
    else if (item.role === "own rule") addOnce(report.advice, OWN_RULES);
    else if (!projectLobeOf(projectLobes(view), draft.file)) addOnce(report.advice, UNSCOPED_RULES);
  }

  private async propose({ item, id, lobe, imported }: Pending, draft: Draft): Promise<void> {
    const { brain } = this.view;
    const proposal = await newProposal(this.view, draft, { reason: `Imported from ${imported.properties.source}` });
    const outdated = this.waiting.get(id);
    await enqueue(brain, proposal, item.role === "own rule" ? "local" : "shared");
    if (outdated) await withdraw(brain, outdated);
    if (isPrivate(brain, draft.file))
      addOnce(this.report.advice, "Private proposals show with `vault review --tier vault`.");
    this.report.proposed.push({ id: proposal.id, file: this.shown(draft.file, lobe) });
  }
}
