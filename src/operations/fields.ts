// The arguments that several operations share.
import type { Field, Fields } from "./operation.js";

export const tier = {
  kind: "tier",
  help: "the highest tier shown: shareable, internal (default) or vault",
} satisfies Field;
export const intoTier = { ...tier, help: "the tier to put it in: shareable, internal (default) or vault" };
export const namingTier = { ...tier, help: "with `vault`, name private files in the output" };
export const dryRun = { kind: "flag", help: "show what would change, and write nothing" } satisfies Field;
export const word = { kind: "text", from: "argument", required: true } satisfies Field;
export const note = { ...word, kind: "note", help: "a path, or a unique name, title or alias" } satisfies Field;
export const tag = { kind: "list", commas: true, help: "a tag" } satisfies Field;
export const by = { kind: "text", label: "name", help: "who it comes from (default: you)" } satisfies Field;
export const reason = { kind: "text", label: "text", help: "why, for whoever reviews it" } satisfies Field;
export const ciSource = {
  kind: "text",
  label: "url",
  help: "where the GitHub workflow installs Brainvault from, such as a git URL",
} satisfies Field;

/** What an operation takes that edits notes. */
export const change = { tier, dryRun } satisfies Fields;

/** What narrows a search or a list. */
export const filters = {
  lobe: { kind: "lobe", help: "only notes in this folder" },
  tag: { kind: "list", help: "only notes with this tag" },
  where: {
    kind: "list",
    label: "condition",
    help: "only notes that pass KEY=VALUE, !=, <, >, `KEY contains X` or `KEY is missing`",
  },
  without: { kind: "list", label: "word", help: "only notes that lack this word or phrase" },
  since: { kind: "text", label: "date", help: "only notes updated since 2026-03-05, or within 7d, 2w, 3m or 1y" },
  file: { kind: "text", label: "path", help: "only notes that describe this file of the project" },
  archived: { kind: "flag", help: "only archived notes" },
} satisfies Fields;

/** What an operation takes that an agent may write with. */
export const asAgent = {
  propose: { kind: "flag", help: "queue it for review, unless the brain takes agents' writes at once" },
  by: { ...by, ownerOnly: true },
  reason,
} satisfies Fields;
