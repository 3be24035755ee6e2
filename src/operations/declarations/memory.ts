import { asAgent, change, dryRun, intoTier, note, tag, tier, word } from "../fields.js";
import { type Field, operation } from "../operation.js";

const files = { kind: "list", label: "paths", help: "files of this project that it describes" } satisfies Field;
const days = { kind: "count", least: 1, help: "how far back to look (default: 7)" } satisfies Field;
const notes = { ...note, kind: "list", label: "note" } satisfies Field;

export const MEMORY = {
  remember: operation({
    command: "remember",
    summary: "Save one fact as one note; - reads it from standard input",
    effect: "propose",
    input: {
      text: { ...word, from: "words" },
      title: { kind: "text", help: "its title (default: its first words)" },
      lobe: { kind: "lobe", help: "where it goes (default: the project's lobe, or the best match); `me` is private" },
      type: {
        kind: "text",
        choices: ["decision", "constraint", "fact", "preference", "observation", "guardrail", "rule"] as string[],
        errorCode: "invalid",
        help: "decision, constraint, fact (default), preference, observation, guardrail or rule",
      },
      tag,
      pin: { kind: "flag", help: "put it into every wake-up" },
      supersedes: { kind: "note", help: "the note that it replaces" },
      source: { kind: "text", label: "text", help: "where it comes from" },
      sourceId: { kind: "text", label: "id", help: "its id there; the same id updates the earlier note" },
      expires: { kind: "text", label: "date", help: "when it stops holding: 2026-03-05, or 30d" },
      files,
      ...asAgent,
      tier: intoTier,
      dryRun,
    },
    examples: [
      'remember "Staging is wiped on Mondays."',
      'remember "Never edit a migration that has shipped." --type guardrail',
    ],
    mcp: {
      description:
        "Saves one fact as one note, subject to review. It returns similar notes, and an exact repeat adds nothing.",
      mayReplace: true,
    },
    run: async (session, input) => (await import("../../memory/remember.js")).remember(session, input.text, input),
  }),
  journal: operation({
    command: "journal",
    commandSummary: "Add a line to today's journal, or show the last days",
    summary: "Add a line to today's journal",
    effect: "propose",
    input: {
      text: { ...word, from: "words" },
      lobe: { kind: "lobe", help: "add it to the journal inside this lobe; `me` is private to you" },
      ...asAgent,
      tier: intoTier,
      dryRun,
    },
    examples: ['journal "Moved the queue to Postgres."', 'journal "Slept badly." --lobe me', "journal --days 14"],
    mcp: { description: "Adds a line to today's journal, subject to review." },
    run: async (session, input) => (await import("../../memory/journal.js")).addToJournal(session, input.text, input),
  }),
  readJournal: operation({
    command: "journal",
    summary: "Show the journal of the last days",
    effect: "read",
    input: { days, tier },
    run: async (session, input) =>
      (await import("../../memory/journal.js")).recent(await session.view(input), input.days, true),
  }),
  recent: operation({
    command: "recent",
    summary: "List the journal entries and notes of the last days",
    effect: "read",
    asksWatcher: true,
    input: { days, journalOnly: { kind: "flag", only: "library" }, tier },
    examples: ["recent --days 30"],
    run: async (session, input) =>
      (await import("../../memory/journal.js")).recent(await session.view(input), input.days, input.journalOnly),
  }),
  feedback: operation({
    command: "feedback",
    summary: "Say that a note helped or was wrong, or that a question had no answer",
    effect: "propose",
    input: {
      kind: { ...word, choices: ["used", "wrong", "gap"] },
      note: { ...note, from: "words", required: false },
      text: { kind: "text", help: "for a gap, the question that had no answer" },
      ...asAgent,
      ...change,
    },
    examples: ["feedback used payment-retries", 'feedback gap "How do we rotate the signing key?"'],
    mcp: true,
    async run(session, { kind, note = "", text, ...options }) {
      const { giveFeedback } = await import("../../review/feedback.js");
      return giveFeedback(session, kind, kind === "gap" ? (text ?? note) : note, options);
    },
  }),
  verify: operation({
    command: "verify",
    summary: "Record that a note still holds, as of this project's commit",
    effect: "write",
    input: { note, files, ...change },
    examples: ["verify payment-retries", "verify payment-retries --files src/billing"],
    run: async (session, input) => (await import("../../memory/verify.js")).verify(session, input.note, input),
  }),
  archive: operation({
    command: "archive",
    summary: "Take notes out of search and maps, and keep their links",
    effect: "write",
    input: { notes, ...change },
    examples: ["archive old-plan", "search --archived old plan"],
    run: async (session, input) =>
      (await import("../../edit/archive.js")).setArchived(session, input.notes, true, input),
  }),
  restore: operation({
    command: "restore",
    summary: "Bring archived notes back",
    effect: "write",
    input: { notes, ...change },
    examples: ["restore old-plan"],
    run: async (session, input) =>
      (await import("../../edit/archive.js")).setArchived(session, input.notes, false, input),
  }),
};
