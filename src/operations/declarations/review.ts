import type { Editor } from "../../privacy/seal/edit.js";
import { by, change, note, reason, tier, word } from "../fields.js";
import { type Fields, operation, unchecked } from "../operation.js";

const chosen = {
  id: { kind: "list", from: "argument" },
  all: { kind: "flag", help: "every proposal that waits" },
  lobe: { kind: "lobe", help: "every proposal for a note in this lobe" },
  by,
} satisfies Fields;

const queue = () => import("../../review/queue.js");
const verdicts = () => import("../../review/verdicts.js");

export const REVIEW = {
  propose: operation({
    command: "propose",
    summary: "Propose the text on standard input as a new or changed note",
    effect: "propose",
    input: { note, text: { ...word, from: "stdin", help: "the note's whole text" }, reason, by, ...change },
    examples: ['cat draft.md | vault propose internal/billing/refunds.md --reason "New limit"'],
    mcp: {
      description:
        "Proposes the whole text of a new or changed note, for a person to approve. Search first, and extend a note rather than repeat it.",
      mayReplace: true,
    },
    run: async (session, input) =>
      (await import("../../review/propose.js")).propose(session, input.note, input.text, input),
  }),
  proposals: operation({
    command: "review [list]",
    commandSummary: "Walk through what agents have proposed",
    summary: "List the proposals that wait",
    effect: "read",
    input: {
      id: { kind: "text", only: "library" },
      by: {
        ...by,
        only: "cli",
        help: "with ids, who approves (default: you); without, every proposal from this author",
      },
      tier,
    },
    examples: [
      "review",
      "review show 3fa1",
      "review accept 3fa1 9c2e",
      "review accept --by claude-code",
      'review reject 3fa1 --reason "Only true on staging"',
    ],
    http: { path: "/api/proposals", ownerOnly: true },
    run: async (session, input) =>
      (await queue()).listProposals(await session.view(input), !session.isLimited, input.id),
  }),
  showProposal: operation({
    command: "review show",
    summary: "Show one as a diff",
    effect: "read",
    input: { id: word, tier },
    run: async (session, input) => ({
      ...(await queue()).listProposals(await session.view(input), !session.isLimited, input.id),
      detailed: true,
    }),
  }),
  accept: operation({
    command: "review accept",
    summary: "Write what proposals say",
    effect: "write",
    input: { ...chosen, editor: unchecked<Editor>(), ...change },
    run: async (session, input) => (await verdicts()).accept(session, input.id ?? [], input),
  }),
  reject: operation({
    command: "review reject",
    summary: "Drop proposals, and keep their texts from coming again",
    effect: "write",
    input: { ...chosen, reason: { ...reason, help: "why, for whoever proposes the same again" }, ...change },
    run: async (session, input) => (await verdicts()).reject(session, input.id ?? [], input),
  }),
};
