import { describeWakeUp } from "../../agents/context/wake-up-text.js";
import { fileNameOf } from "../../brain/paths.js";
import type { BrokenLinksResult, LinksResult, ShowResult, StatusResult } from "../../index.js";
import type { READ } from "../../operations/declarations/read.js";
import type { Text } from "../output.js";
import type { Presenters } from "../presenter.js";
import { bold, columns, count, dim, listed, place, red, section, yellow } from "../style.js";
import { search } from "./search.js";
import { conflictSection, heldSection } from "./shared.js";

const TREE_LINES = 40;

export const read: Presenters<typeof READ> = {
  search,
  show: { render: renderNote },
  links: { render: renderLinks },
  brokenLinks: { render: renderBroken },
  history: {
    render: ({ file, versions }) =>
      versions.length === 0
        ? [`${file} has not been committed yet.`]
        : columns(
            versions.map(({ rev, date, author, subject }) => [
              yellow(rev.slice(0, 8)),
              date.slice(0, 10),
              dim(author),
              subject,
            ]),
          ),
  },
  wakeUp: { render: (result) => [describeWakeUp(result, bold)] },
  status: { render: ({ brains }) => brains.flatMap(renderBrain) },
};

function renderNote({ file, tier, frontmatter, body, heading, deprecated, replaced_by, status }: ShowResult): Text {
  const standing = status && status !== "deprecated" ? `Deprecated: ${status}.` : "Deprecated.";
  return [
    `${place(file)}  ${dim(tier)}`,
    ...Object.entries(heading === undefined ? frontmatter : {}).map(([key, value]) =>
      dim(`${key}: ${typeof value === "string" ? value : JSON.stringify(value)}`),
    ),
    deprecated && yellow(replaced_by ? `${standing} See ${replaced_by}` : standing),
    "",
    body
      .replace(/^\n+/, "")
      .trimEnd()
      .replace(/^#{1,6} .*/gm, bold),
  ];
}

function renderLinks({ file, outgoing, backlinks }: LinksResult): Text {
  const viaOf = ({ via }: { via: string }): string => (via === "body" ? "" : dim(`  (${via})`));
  const rows = outgoing.map((link) => [
    dim(link.depth > 1 ? `${link.from}:${link.line}` : `line ${link.line}`),
    (link.file ? place(link.file) : `${link.target} ${red("(leads nowhere)")}`) + viaOf(link),
  ]);
  const sources = backlinks.map(
    (link) => place(link.file, link.line) + (link.depth > 1 ? dim(` to ${link.to}`) : "") + viaOf(link),
  );
  return [
    `${place(file)} has ${count(outgoing.length, "link")} and ${count(backlinks.length, "backlink")}.`,
    ...section("Links to", columns(rows)),
    ...section("Linked from", sources),
  ];
}

function renderBroken({ broken, unchecked }: BrokenLinksResult): Text {
  const lines = broken.map(({ file, line, target, suggestions }) => {
    const guess = suggestions.length > 0 ? dim(`  did you mean ${suggestions.join(" or ")}?`) : "";
    return `${place(file, line)}  ${target}${guess}`;
  });
  return [
    ...lines,
    "",
    broken.length > 0 ? count(broken.length, "broken link") : "No broken links.",
    unchecked > 0 && dim(`${count(unchecked, "link")} to a website or another vault could not be checked.`),
  ];
}

function names(recipients: { key: string; name: string }[]): string {
  return recipients.map(({ key, name }) => name || `${key.slice(0, 24)}…`).join(", ") || "nobody yet";
}

/** A large lobe shows only its first few, so that those after it are seen. */
function treeLines(lobes: StatusResult["brains"][number]["tree"]): string[] {
  return lobes.flatMap(({ name, neurons, lobes: inner }, at) => {
    const isLast = at === lobes.length - 1;
    const below = listed(treeLines(inner), TREE_LINES / 2).map((line) => (isLast ? "   " : "│  ") + line);
    return [`${isLast ? "└─" : "├─"} ${fileNameOf(name)}/ ${dim(String(neurons))}`, ...below];
  });
}

function renderBrain(brain: StatusResult["brains"][number]): Text {
  const tiers = Object.entries(brain.tiers).map(([tier, neurons]) => `${neurons} ${tier}`);
  const changes = brain.uncommitted.split("\n").filter(Boolean);
  return [
    "",
    `${bold(brain.name)}  ${dim(brain.path)}`,
    `${count(brain.neurons, "neuron")} (${tiers.join(", ")}) in ${count(brain.lobes, "lobe")}`,
    `Read as ${brain.dialect}`,
    brain.problems > 0 && yellow(`${count(brain.problems, "problem")} in reading notes. See \`vault index\`.`),
    brain.vault &&
      `The vault tier is ${brain.vault.locked ? "locked" : "unlocked"}${brain.vault.unsealed > 0 ? yellow(`, with ${count(brain.vault.unsealed, "unsealed change")}`) : ""}`,
    brain.readers && `Its notes can be read by: ${names(brain.readers.team)}`,
    brain.readers && `Your own, in me/, by: ${names(brain.readers.own)}`,
    ...brain.warnings.map(yellow),
    brain.git_enabled
      ? `On ${brain.branch ?? "a detached HEAD"}${changes.length === 0 ? ", with nothing to commit" : ""}`
      : "Not in git",
    brain.proposals > 0 &&
      yellow(
        `${count(brain.proposals, "proposal")} to look at with \`vault review\`, the oldest from ${brain.pending.oldest?.slice(0, 10)}.`,
      ),
    brain.last_sync && `Last sync: ${brain.last_sync}`,
    brain.last_error && yellow(`The last sync failed: ${brain.last_error}`),
    brain.private_conflicts > 0 &&
      yellow(`${count(brain.private_conflicts, "private conflict")}. See \`vault resolve --tier vault\`.`),
    ...section("Lobes", listed(treeLines(brain.tree), TREE_LINES)),
    ...conflictSection(brain.conflicts),
    ...heldSection(brain.held),
    ...section("Waiting for `vault keys trust`", brain.awaiting_trust),
    ...section("Uncommitted", listed(changes)),
    ...section("Recent commits", brain.recent_commits.slice(0, 5)),
  ];
}
