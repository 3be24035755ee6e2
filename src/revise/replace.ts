import type { Workspace } from "../edit/change.js";
import { VaultError } from "../errors.js";
import { withLineFeeds } from "../note/decode.js";
import { Lines } from "../note/lines.js";
import type { AgentWriteOptions } from "../review/propose.js";
import { type Revised, revise } from "./revise.js";

const MOST_NAMED = 10;

/** Replaces the one place that has exactly the text `old`. */
export function replace(
  workspace: Workspace,
  note: string,
  options: AgentWriteOptions & { old: string; new: string },
): Promise<Revised> {
  const old = withLineFeeds(options.old);
  if (old === "") throw new VaultError("usage", "old is empty", "To add text, use `vault append`.");
  return revise(workspace, note, options, (text, { path }) => {
    const places: number[] = [];
    for (let at = text.indexOf(old); at >= 0 && places.length < MOST_NAMED; at = text.indexOf(old, at + 1))
      places.push(at);
    const [start] = places;
    if (start === undefined)
      throw new VaultError(
        "not_found",
        `${path} does not have that text`,
        "Copy it from the note, with its case, spaces and line breaks.",
      );
    if (places.length === 1) return text.slice(0, start) + withLineFeeds(options.new) + text.slice(start + old.length);
    const lines = new Lines(text);
    const message = `${path} has that text more than once, on line ${[...new Set(places.map((at) => lines.at(at)))].join(", ")}`;
    throw new VaultError("ambiguous", message, "Give more of the words around it. Nothing was changed.");
  });
}
