import { asAgent, change, note, word } from "../fields.js";
import { type Fields, operation } from "../operation.js";

const revising = { ...asAgent, ...change } satisfies Fields;
const tool = { mayReplace: true, unlisted: ["propose", "tier", "dryRun"] };

export const REVISE = {
  set: operation({
    command: "set",
    summary: "Change a note's properties",
    effect: "propose",
    input: {
      note,
      properties: {
        kind: "list",
        from: "argument",
        label: "key=value",
        required: true,
        help: "KEY=VALUE; KEY= removes; KEY+=ITEM and KEY-=ITEM change a list",
      },
      ...revising,
    },
    examples: ["set use-postgres status=accepted owner=Ada", "set use-postgres tags+=database draft="],
    mcp: tool,
    http: { path: "/api/set" },
    run: async (session, input) =>
      (await import("../../revise/set.js")).setProperties(session, input.note, input.properties, input),
  }),
  append: operation({
    command: "append",
    summary: "Add text to a note, or to one of its sections",
    effect: "propose",
    input: { note: { ...note, help: "NOTE or NOTE#HEADING" }, text: { ...word, from: "words" }, ...revising },
    examples: ['append "deploying#Traps" "- The cache must be warm."', "cat minutes.md | vault append meetings -"],
    mcp: { ...tool, mayReplace: false },
    http: { path: "/api/append" },
    run: async (session, input) =>
      (await import("../../revise/append.js")).append(session, input.note, input.text, input),
  }),
  replace: operation({
    command: "replace",
    summary: "Replace one exact piece of a note's text",
    effect: "propose",
    input: {
      note,
      old: { kind: "text", label: "text", required: true, help: "text that the note has exactly once" },
      new: { kind: "text", label: "text", required: true, help: "what takes its place" },
      ...revising,
    },
    examples: ['replace payment-retries --old "three times" --new "five times"'],
    mcp: tool,
    http: { path: "/api/replace" },
    run: async (session, input) => (await import("../../revise/replace.js")).replace(session, input.note, input),
  }),
  merge: operation({
    command: "merge",
    summary: "Move one note's text, aliases and incoming links into another",
    effect: "propose",
    input: {
      from: { ...note, help: "the note that goes" },
      into: { ...note, help: "the note that stays" },
      ...revising,
    },
    examples: ["merge retrying-payments payment-retries"],
    mcp: tool,
    http: { path: "/api/merge" },
    run: async (session, input) =>
      (await import("../../revise/merge.js")).merge(session, input.from, input.into, input),
  }),
};
