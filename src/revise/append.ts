import type { Workspace } from "../edit/change.js";
import { findEditableNote } from "../edit/relations.js";
import { VaultError } from "../errors.js";
import { withLineFeeds } from "../note/decode.js";
import type { Dialect } from "../note/dialect.js";
import { findHeading, headingNames } from "../note/heading-names.js";
import { kindOf } from "../note/kinds/kinds.js";
import { anchorKey } from "../note/markdown/link.js";
import { type Note, parseNote } from "../note/parse.js";
import type { AgentWriteOptions } from "../review/propose.js";
import { findNoteAndAnchor } from "../search/show.js";
import type { Doc } from "../view/doc.js";
import type { View } from "../view/view.js";
import { type Revised, revise } from "./revise.js";

const LIST_ITEM = /^\s*(?:[-*+]|\d+[.)])\s/;
const TABLE_ROW = /^\s*\|/;
const PROBE = "a heading that no note has";

/** Adds text to a note, or with `NOTE#HEADING` to that heading's own text, above any heading below it. */
export function append(
  workspace: Workspace,
  target: string,
  written: string,
  options: AgentWriteOptions,
): Promise<Revised> {
  const added = withLineFeeds(written)
    .replace(/^\s*\n/, "")
    .trimEnd();
  if (added === "") throw new VaultError("invalid", "there is nothing to append", "Give some text.");
  let heading = "";
  const find = async (view: View, wanted: string): Promise<Doc> => {
    const { doc, anchor } = await findNoteAndAnchor(view, wanted);
    heading = anchor;
    if (kindOf(doc.path) === "yaml") throw new VaultError("refused", `${doc.path} is YAML`, "Use `vault replace`.");
    return findEditableNote(view, doc.path);
  };
  const insert = (text: string, { path }: Doc, { brain }: View): string => {
    const end = heading === "" ? text.length : endOfOwnText(path, parseNote(path, text, brain.dialect), heading);
    const above = text.slice(0, end).replace(/\n\s*$/, "");
    const below = text.slice(above.length);
    requireOpenEnd(path, above, brain.dialect);
    const gap = above === "" ? "" : continuesBlock(above, added) ? "\n" : "\n\n";
    const edited = above + gap + added;
    if (below.trim() !== "") requireOpenEnd(path, edited, brain.dialect);
    return edited + (below.startsWith("\n") ? below : `\n${below}`);
  };
  return revise(workspace, target, options, insert, find);
}

function endOfOwnText(path: string, { headings, text }: Note, wanted: string): number {
  const names = headingNames(headings);
  const found = findHeading(headings, wanted);
  const at = found >= 0 ? found : headings.findIndex(({ id }) => id === wanted);
  const heading = headings[at];
  if (!heading)
    throw new VaultError(
      "not_found",
      `${path} has no heading "${wanted}"`,
      `Its headings: ${names.slice(0, 20).join("; ") || "none"}`,
    );
  // A path such as `Linux#Setup`, or a number as in `Setup-1`, says which one is meant.
  const namesakes = headings.filter((other) => other.text.toLowerCase() === heading.text.toLowerCase());
  if (namesakes.length > 1 && anchorKey(wanted) === anchorKey(heading.text)) {
    const message = `${path} has the heading "${heading.text}" on lines ${namesakes.map(({ line }) => line).join(" and ")}`;
    throw new VaultError(
      "ambiguous",
      message,
      "Put the heading above it in front, as in NOTE#Parent#Heading, or use `vault replace`.",
    );
  }
  return headings[at + 1]?.start ?? text.length;
}

/** An item goes on with its list, and a row with its table. */
function continuesBlock(above: string, added: string): boolean {
  const block = above.slice(above.lastIndexOf("\n\n") + 1).split("\n");
  return (
    (LIST_ITEM.test(added) && block.some((line) => LIST_ITEM.test(line))) ||
    (TABLE_ROW.test(added) && TABLE_ROW.test(block.at(-1) ?? ""))
  );
}

/** Throws if what follows this text would be swallowed by a code block or a comment that it leaves open. */
function requireOpenEnd(path: string, text: string, dialect: Dialect): void {
  if (parseNote(path, `${text}\n\n# ${PROBE}\n`, dialect).headings.at(-1)?.text === PROBE) return;
  throw new VaultError(
    "refused",
    `a code block or a comment is left open there in ${path}`,
    "Close it first. Nothing was changed.",
  );
}
