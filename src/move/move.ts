import { isAbsolute, join, posix, relative, sep } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { fileNameOf, folderOf, inFolder, tidyPath } from "../brain/paths.js";
import { isAbove, isInOwnLobe, isOwn, isPrivate, isTierFolder, isWithin, OWN_LOBE } from "../brain/tiers.js";
import { logMoves } from "../brain/usage-log.js";
import { mayBeNote, walk } from "../brain/walk.js";
import { type ChangeOptions, type ChangeResult, change, tierFor, type Workspace } from "../edit/change.js";
import { requireNewPath } from "../edit/new-path.js";
import { findEditableNote } from "../edit/relations.js";
import { VaultError } from "../errors.js";
import { shownPath } from "../privacy/seal/vault.js";
import { planFollowingMoves } from "../review/feedback.js";
import { planMovingProposals } from "../review/proposal-store.js";
import { fromWorkingFolder } from "../search/find-note.js";
import { isFolder } from "../system/files.js";
import { userPath } from "../system/host.js";
import { MAP_FILE } from "../view/lobes.js";
import type { View } from "../view/view.js";
import { type Respelling, recordMove } from "./last-move.js";
import { findLeftovers, type Leftover } from "./leftovers.js";
import { planMove } from "./move-plan.js";
import { planSettingsMove } from "./settings.js";
import { warnOfLeftovers, warnOfNewReaders, warnOfUnmended } from "./warnings.js";

export interface MoveResult extends ChangeResult {
  from: string;
  to: string;
  /** The places that still spell the old name, and are no link that could be rewritten. */
  left: Leftover[];
}

/** Moves or renames a note, an attachment or a folder, and keeps every link leading where it did. */
export async function move(
  workspace: Workspace,
  typedFrom: string,
  typedTo: string,
  options: ChangeOptions,
): Promise<MoveResult> {
  const brain = workspace.folder();
  const tier = tierFor(brain, options, typedFrom, typedTo);
  let from = "";
  let to = "";
  let left: Leftover[] = [];
  let plainMoves: [string, string][] = [];
  let respellings: Respelling[] = [];
  // Of the private notes, the result names only those that move, unless the user asked for the whole vault tier.
  const mayName = (path: string): boolean =>
    options.tier === "vault" || !isPrivate(brain, path) || isWithin(path, from) || isWithin(path, to);
  const result = await change(workspace, { ...options, tier, mayName }, async (view, warn) => {
    const source = await findSource(view, typedFrom);
    from = source.from;
    const isLobe = isFolder(join(brain.root, from));
    to = destinationFor(view, from, typedTo, source.isFromHere);
    const [oldTier, newTier] = [view.tierOf(from), view.tierOf(to)];
    if (isAbove(oldTier, newTier))
      warn(`This takes it from the ${oldTier} tier to the ${newTier} one, where more people can read it.`);
    const contents = isLobe ? walk(brain.root, from, (_, path) => isOwnRecord(brain, path)).files.sort() : [from];
    const files = new Map(contents.map((path) => [path, to + path.slice(from.length)]));
    warnOfNewReaders(brain, files, warn);
    // Private notes link to plain ones too, whether or not this reader sees them.
    const wholeView = await workspace.view({ tier: "vault" });
    const moving = { from, to, files, isFolder: isLobe };
    const planned = planMove(wholeView, moving);
    const plan = [...planned.plan, ...planSettingsMove(brain, from, to)];
    const found = await findLeftovers(wholeView, moving, plan, planned.resolver);
    const shown = ({ file, line }: Leftover): Leftover => ({
      file: mayName(file) ? file : shownPath(brain, undefined, file),
      line,
    });
    const named = new Set([...planned.unedited, ...planned.linkingToPrivate]);
    await warnOfUnmended(wholeView, moving, planned, options.tier, warn);
    warnOfLeftovers(found.filter(({ file }) => !named.has(file)).map(shown), warn);
    left = found.map(shown);
    respellings = planned.respellings;
    plainMoves = [...files].filter((ends) => !ends.some((path) => isPrivate(brain, path)));
    return [...plan, ...planFollowingMoves(wholeView, files), ...planMovingProposals(wholeView, files)];
  });
  recordMove(brain, isPrivate(brain, from) || isPrivate(brain, to) ? null : { from, to, respellings });
  logMoves(brain.cacheFolder, plainMoves);
  // The plain index still holds the words of a note that has just become private.
  if (!options.dryRun && isPrivate(brain, to) && !isPrivate(brain, from)) await workspace.view({}, { purge: true });
  return { ...result, changed: result.changed.filter(mayName), from, to, left };
}

/** One's feedback and proposals stay behind when `vault/me` itself is renamed, and so becomes the team's. */
function isOwnRecord(brain: BrainFolder, path: string): boolean {
  return isOwn(brain, path) && /^[^/]+\/[^/]+\/\.(?:feedback|proposals)$/.test(path);
}

/** Inside one of the brain's folders, a path is tried from there first, as the shell would complete it. */
async function findSource(view: View, typed: string): Promise<{ from: string; isFromHere: boolean }> {
  const { files } = view;
  const exists = (path: string): boolean => path !== "" && files.some((file) => isWithin(file, path));
  const here = fromWorkingFolder(view, typed).find(exists);
  const fromTop = [tidyPath(typed), `internal/${tidyPath(typed)}`];
  const from = here ?? fromTop.find(exists) ?? (await findEditableNote(view, typed)).path;
  const isFixed =
    isTierFolder(view.brain, from) || /^(?:brainvault|kluris)\.yml$/.test(from) || view.doc(from)?.is("generated");
  if (!isFixed) return { from, isFromHere: here !== undefined && here !== tidyPath(typed) };
  const hint = "Move the notes or lobes inside it instead.";
  throw new VaultError("refused", `${from} has a fixed place in the brain`, hint);
}

/** The path in the brain that a typed destination stands for. */
function placeOf({ brain }: View, from: string, typed: string, isFromHere: boolean): string {
  const inBrain = (path: string): string => tidyPath(relative(brain.root, userPath(brain.host, path)));
  const tidy = tidyPath(typed);
  const [top = ""] = tidy.split("/");
  const [fromTop = ""] = from.split("/");
  if (isAbsolute(typed)) return inBrain(typed);
  if (isTierFolder(brain, top)) return tidy;
  const isRelativeInBrain = /^\.\.?(?:\/|$)/.test(typed) && !inBrain(".").startsWith("..");
  if (isFromHere || isRelativeInBrain) return inBrain(typed);
  // A path without a tier stays in the tier that it is in: a slip must not publish a private note.
  if (isOwn(brain, from) && !isInOwnLobe(`${tidy}/`)) return tidyPath(`${fromTop}/${OWN_LOBE}/${tidy}`);
  const isElsewhere = typed.startsWith(".") || isFolder(join(brain.root, top));
  const staysInTier = isTierFolder(brain, fromTop) && (isPrivate(brain, from) || !isElsewhere);
  return staysInTier ? tidyPath(`${fromTop}/${tidy}`) : tidy;
}

/** As with mv(1), a folder as the destination means "into it". A bare name renames in place. */
function destinationFor(view: View, from: string, destination: string, isFromHere: boolean): string {
  // Not `tidyPath`, which would drop the leading `./` and the closing slash that are tested for here.
  const typed = destination.replaceAll(sep, "/");
  const { brain } = view;
  const isLobe = isFolder(join(brain.root, from));
  let path = placeOf(view, from, typed, isFromHere);
  const isExistingFolder = isFolder(join(brain.root, path)) && path.toLowerCase() !== from.toLowerCase();
  if (typed.endsWith("/") || isTierFolder(brain, path) || isExistingFolder) path = inFolder(path, fileNameOf(from));
  else {
    if (!typed.includes("/")) path = inFolder(folderOf(from), typed);
    // `mv a.md b` gives b.md, but `mv a.md b.markdown` changes the extension.
    const extension = posix.extname(from);
    const hasExtension = path.toLowerCase().endsWith(extension.toLowerCase()) || (mayBeNote(from) && mayBeNote(path));
    if (!isLobe && !hasExtension) path += extension;
  }
  if (isWithin(path, from)) {
    const how = path === from ? "onto" : "into";
    throw new VaultError("invalid", `${from} cannot move ${how} itself`, "Choose another place.");
  }
  if (!isLobe && fileNameOf(path) === MAP_FILE)
    throw new VaultError("invalid", `${MAP_FILE} is the name of a generated map`, "Choose another name.");
  requireNewPath(brain, path, from);
  return path;
}
