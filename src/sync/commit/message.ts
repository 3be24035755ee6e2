import { posix } from "node:path";
import type { TreeChange } from "../../git/trees.js";
import { isMapPath } from "../../note/generated.js";
import { sealedIdOf } from "../../privacy/seal/sealed-id.js";

const NAMED_IN_SUBJECT = 3;
const LISTED_IN_BODY = 100;

/** A commit message that says what changed. Of the vault tier it gives a count alone. Paths are relative to the brain. */
export function describeChanges(changes: TreeChange[]): string {
  const sealed = changes.filter(({ path }) => sealedIdOf(path));
  const plain = changes.filter(({ path }) => !sealedIdOf(path) && !isMapPath(path));
  const parts = ["add", "update", "move", "delete"].flatMap((verb) => {
    const names = plain.filter((change) => verbOf(change) === verb).map(({ path }) => posix.basename(path, ".md"));
    if (names.length === 0) return [];
    return plain.length <= NAMED_IN_SUBJECT ? `${verb} ${names.join(", ")}` : `${verb} ${files(names.length)}`;
  });
  if (sealed.length > 0) parts.push(`seal ${files(sealed.length, "private ")}`);

  const subject = (parts.join("; ") || "update the maps").replace(/\s+/g, " ");
  const lines = plain
    .slice(0, LISTED_IN_BODY)
    .map((change) => `${verbOf(change)} ${change.from ? `${change.from} to ` : ""}${change.path}`);
  return [subject, ...(lines.length > 0 ? ["", ...lines] : [])].join("\n");
}

function verbOf({ from, before, after }: TreeChange): string {
  if (from) return "move";
  if (!after) return "delete";
  return before ? "update" : "add";
}

function files(count: number, kind = ""): string {
  return `${count} ${kind}${count === 1 ? "file" : "files"}`;
}
