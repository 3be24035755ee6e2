// Finds the notes that the code has left behind.
import { join, relative } from "node:path";
import { folderOf } from "../brain/paths.js";
import { workingPlace } from "../brain/project.js";
import { isAboutRepo } from "../brain/project-maps.js";
import { isWithin } from "../brain/tiers.js";
import { languageOf } from "../code/languages.js";
import { ProjectCode } from "../code/project-code.js";
import { formatReference, type Reference } from "../code/reference.js";
import type { Snapshot } from "../code/snapshot.js";
import { filesMatching, type Trace, trace } from "../code/trace.js";
import { VaultError } from "../errors.js";
import { isAncestor, isShallow, mergeBase } from "../git/refs.js";
import { isIgnored } from "../git/renames.js";
import { projectLobe } from "../memory/project-lobe.js";
import { textProperty } from "../note/properties/values.js";
import { referencesOf } from "../search/described-files.js";
import { isExpired } from "../search/ranking/signals.js";
import { changedImports, slashed } from "../sources/origin.js";
import { cached } from "../system/cached.js";
import type { Doc } from "../view/doc.js";
import { byPath } from "../view/link-map.js";
import { holdsHereTest, projectOf } from "../view/projects.js";
import { unsearchedTest } from "../view/unsearched.js";
import type { View } from "../view/view.js";

const MOST_NAMED = 5;

export interface CheckFinding {
  /** The note. */
  file: string;
  /** From the top of the project, where it is now. */
  code_file: string;
  symbol: string | null;
  line: number | null;
  severity: "error" | "warning";
  message: string;
}

export interface CheckResult {
  ok: true;
  /** How many entries of `files` were looked at. */
  checked: number;
  findings: CheckFinding[];
  /** What was followed. `vault verify` writes it into the note. */
  renamed: { file: string; from: string; to: string }[];
  /** What could not be checked in full. */
  warnings: string[];
}

export async function check(view: View, options: { base?: string }): Promise<CheckResult> {
  const project = await ProjectCode.open(view.brain.host);
  const checker = new Checker(
    view,
    project,
    options.base === undefined ? undefined : await baseOf(project, options.base),
  );
  const [holdsHere, isUnsearched] = [holdsHereTest(view), unsearchedTest(view.brain)];
  // A note about one folder of this repository is checked from anywhere in it.
  const isForHere = (doc: Doc): boolean =>
    holdsHere(doc) || isAboutRepo(projectOf(view, doc) ?? { repos: [] }, workingPlace(view.brain.host).repos);
  const isCurrent = (doc: Doc): boolean =>
    !doc.is("deprecated") && !doc.is("archived") && !isExpired(view, doc) && !isUnsearched(doc.path);
  for (const doc of view.docs
    .filter((one) => one.is("describesFiles") && isCurrent(one) && isForHere(one))
    .sort(byPath))
    await checker.checkNote(doc);
  for (const [doc, source] of await changedImports(view)) checker.addChangedImport(doc, source);
  return checker.finish();
}

/** Where this branch left `revision`, so that what has happened there since does not count. */
async function baseOf(project: ProjectCode, revision: string): Promise<Snapshot> {
  const named = await project.at(revision);
  const hint = "Fetch it. In CI, check out with the whole history: fetch-depth: 0.";
  if (!named?.commit) throw new VaultError("not_found", `there is no revision "${revision}"`, hint);
  return (await project.at((await mergeBase(project.git, named.commit, "HEAD")) ?? named.commit)) as Snapshot;
}

class Checker {
  private readonly result: CheckResult = { ok: true, checked: 0, findings: [], renamed: [], warnings: [] };
  private readonly lobe: string | null;
  /** The notes that are passed over, or checked in part, by the reason. */
  private readonly doubts = new Map<string, Set<string>>();

  constructor(
    private readonly view: View,
    private readonly project: ProjectCode,
    private readonly base: Snapshot | undefined,
  ) {
    this.lobe = projectLobe(view);
  }

  async checkNote(doc: Doc): Promise<void> {
    const { project } = this;
    const commit = textProperty(doc.card.frontmatter, "verified");
    const isVerified = /^[\da-f]{7,64}$/.test(commit);
    const atCommit = isVerified ? await project.at(commit) : undefined;
    // A squash merge drops the commit. What has changed since the base has changed since then too.
    const verified = atCommit ?? (isVerified ? this.base : undefined);
    const isOurs = atCommit !== undefined || this.isAboutThisProject(doc);
    if (isVerified && !atCommit) {
      const { base } = this;
      const isInBase = base && referencesOf(doc).every(({ path }) => filesMatching(base, path).length > 0);
      if (!isOurs && !isInBase && !(await isShallow(project.git)))
        return this.doubt("Passed over, as verified at a commit of another project", doc);
      const outcome = this.base ? "Compared only with the base" : "Not compared";
      this.doubt(`${outcome}, since this clone lacks their commit. Fetch the whole history, or verify them again`, doc);
    }
    for (const reference of referencesOf(doc)) {
      const traceTo = async (after: Snapshot): Promise<Trace & { hasExisted?: boolean }> => {
        const wasThere = verified && !(await trace(reference, verified, verified)).state.endsWith("gone");
        return wasThere ? project.follow(reference, verified, after) : project.locate(reference, after);
      };
      const found = await traceTo(project.now);
      if (found.hasExisted === false && !(await this.mustExist(doc, reference, isOurs))) continue;
      this.result.checked++;
      if (found.fallback) this.doubt(`Their symbol stands for its whole file, since ${found.fallback}`, doc);
      const [from, to] = [reference, found.now].map(formatReference) as [string, string];
      if (to !== from && to !== from.replace(/^\.\//, "")) this.result.renamed.push({ file: doc.path, from, to });
      if (found.state !== "same" && (await this.isNew(doc, found, verified, traceTo)))
        this.report(doc, found, found.hasExisted !== false);
    }
  }

  addChangedImport({ path }: Doc, source: string): void {
    if (this.base && (!this.project.now.files.has(source) || this.project.now.hasSame(source, this.base))) return;
    const message = `${source} has changed since it was imported. Import it again.`;
    this.result.findings.push({
      file: path,
      code_file: source,
      symbol: null,
      line: null,
      severity: "warning",
      message,
    });
  }

  finish(): CheckResult {
    return {
      ...this.result,
      warnings: Array.from(this.doubts, ([reason, files]) => `${reason}: ${someOf([...files])}.`),
    };
  }

  private isAboutThisProject(doc: Doc): boolean {
    const isInLobe = this.lobe !== null && isWithin(doc.path, this.lobe);
    return (
      isInLobe || projectOf(this.view, doc) !== undefined || this.view.brain.repository?.top === this.project.git.folder
    );
  }

  /** For what no commit has had. A pattern or a rule may wait for files to come, and a build's output is not in git. */
  private async mustExist(doc: Doc, { path }: Reference, isOurs: boolean): Promise<boolean> {
    if (/[*?{]/.test(path) || doc.is("rule") || (await isIgnored(this.project.git, path))) return false;
    if (isOurs || (path.includes("/") && filesMatching(this.project.now, folderOf(path)).length > 0)) return true;
    this.doubt("Passed over, since they name files that this project has never had", doc);
    return false;
  }

  /** Whether the changes since the base caused it, by changing the code or the note. */
  private async isNew(
    doc: Doc,
    found: Trace,
    verified: Snapshot | undefined,
    traceTo: (after: Snapshot) => Promise<Trace>,
  ): Promise<boolean> {
    const { base, project } = this;
    if (!base?.commit) return true;
    const note = slashed(relative(project.git.folder, join(this.view.brain.root, doc.path)));
    if (project.now.files.has(note) && !project.now.hasSame(note, base)) return true;
    if (
      verified?.commit &&
      verified.commit !== base.commit &&
      (await isAncestor(project.git, base.commit, verified.commit))
    )
      return true;
    const before = await traceTo(base);
    if (before.state.endsWith("gone")) return false;
    return found.state !== "changed" || (await trace(before.now, base, project.now)).state !== "same";
  }

  private report(
    { path: file }: Doc,
    { state, now, line, changedFiles = [], fallback }: Trace,
    hasExisted: boolean,
  ): void {
    const { path, symbol = null } = now;
    const isOneFile = changedFiles.length === 0 || changedFiles.join() === path;
    const whole = fallback ?? (isOneFile && !languageOf(path) ? "its language is not read" : undefined);
    const subject =
      symbol && !fallback ? `${symbol} in ${path}` : isOneFile ? path : `${path} (${someOf(changedFiles)})`;
    const messages = {
      "file gone": `${path} ${hasExisted ? "is gone" : "is not in this project"}.`,
      "symbol gone": `${path} does not define ${symbol}.`,
      changed: `${subject} has changed since the note was verified.${whole ? ` The whole file was compared, since ${whole}.` : ""}`,
      same: "",
    };
    const severity = state === "changed" ? "warning" : "error";
    this.result.findings.push({
      file,
      code_file: path,
      symbol,
      line: line ?? null,
      severity,
      message: messages[state],
    });
  }

  private doubt(reason: string, { path }: Doc): void {
    cached(this.doubts, reason, () => new Set()).add(path);
  }
}

function someOf(names: string[]): string {
  return (
    names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "")
  );
}
