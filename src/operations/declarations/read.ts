import { logRecall } from "../../brain/usage-log.js";
import { VaultError } from "../../errors.js";
import { filters, note, tier } from "../fields.js";
import { type Field, operation } from "../operation.js";
import { pageOfLinks, pageOfNote, withFewProperties, withNextOffset, withShortLists } from "../paging.js";

/** A reader is taken to have seen so many of a search's hits. */
const NOTICED_HITS = 3;

const sources = {
  kind: "flag",
  ownerOnly: true,
  help: "look in the imported conversations and commit messages, and not in the notes",
} satisfies Field;

export const READ = {
  search: operation({
    command: "search",
    summary: "Find the notes that answer a question",
    effect: "read",
    asksWatcher: true,
    input: {
      query: { kind: "text", from: "words" },
      ...filters,
      sources,
      limit: { kind: "count", least: 1, most: 1000, help: "how many results, up to 1000 (default: 10)" },
      offset: { kind: "count", help: "how many results to pass over" },
      mode: {
        kind: "text",
        choices: ["keyword", "semantic", "hybrid"],
        help: "keyword, semantic or hybrid (default: hybrid once there are vectors)",
      },
      exact: { kind: "flag", help: "do not try unknown words as prefixes or typos, and require every phrase" },
      explain: { kind: "flag", help: "show how each score came about" },
      excerpt: { kind: "count", label: "chars", help: "add this much of each best section to the JSON" },
      batch: { kind: "flag", only: "cli", help: 'answer one {"query": …} line of standard input after another' },
      tier,
    },
    examples: [
      "search how do we refresh tokens",
      "search '\"access token\" expir*' --lobe projects",
      "search --tag decision --since 30d",
      `echo '{"query": "deploy", "limit": 3}' | vault search --batch`,
    ],
    mcp: {
      description:
        'Finds the notes that answer a question, each with its best section. Takes plain questions, "quoted phrases", prefix*, tag:NAME and path:PART. Nobody has checked the hits under `unreviewed`.',
      defaults: { limit: 10, offset: 0 },
    },
    http: { path: "/api/search", aliases: { q: "query" } },
    async run(session, { query = "", ...options }) {
      const { search } = await import("../../search/search.js");
      const { otherHits } = await import("../search-beyond.js");
      const view = await (options.sources ? session.sources() : session.view(options));
      const own = await search(view, query, options.sources ? { ...options, mode: "keyword" } : options);
      if (!options.sources)
        logRecall(
          view.brain,
          "search",
          own.results.slice(0, NOTICED_HITS).map(({ file }) => file),
        );
      const found = { ...own, ...(await otherHits(session, view, query, options)) };
      return withNextOffset(found, (options.offset ?? 0) + found.results.length, found.total);
    },
    async runOnAll(sessions, { query = "", ...options }) {
      if (options.sources)
        throw new VaultError("usage", "sources are searched in one brain at a time", "Name a brain.");
      const { searchAll } = await import("../../search/search.js");
      const { otherHitsInAll } = await import("../search-beyond.js");
      const views = await Promise.all(sessions.map((one) => one.view(options)));
      const found = { ...(await searchAll(views, query, options)), ...(await otherHitsInAll(views, query, options)) };
      return withNextOffset(found, (options.offset ?? 0) + found.results.length, found.total);
    },
  }),
  show: operation({
    command: "show",
    summary: "Print a note, or one section of it",
    effect: "read",
    asksWatcher: true,
    input: {
      note,
      // A past version holds what was taken out on purpose, such as a password, or a note that is now private.
      at: { kind: "text", label: "revision", ownerOnly: true, help: "as it was at a git revision, or on a date" },
      limit: { kind: "count", least: 1, label: "chars", help: "how many characters of its text" },
      offset: { kind: "count", label: "chars", help: "how many characters to pass over" },
      sources,
      tier,
    },
    examples: ["show auth-flow", 'show "Auth flow#Token refresh"', "show internal/projects/auth-flow.md --json"],
    mcp: {
      name: "read",
      description:
        "Reads a note, or with NOTE#HEADING one section. A long body comes in pages: pass next_offset to go on.",
      defaults: { limit: 10_000, offset: 0 },
      shorten: withFewProperties,
    },
    http: { path: "/api/note", aliases: { path: "note" } },
    async run(session, input) {
      const own = await (input.sources ? session.sources() : session.view(input));
      const view = input.at ? own : await (await import("../search-beyond.js")).viewHolding(session, own, input.note);
      const shown = input.at
        ? await (await import("../../search/history.js")).showAt(view, input.note, input.at)
        : await (await import("../../search/show.js")).show(view, input.note);
      if (!input.sources && !input.offset) logRecall(view.brain, "show", [shown.file]);
      return pageOfNote({ ...shown, ...(view !== own && { brain: view.brain.name }) }, input);
    },
  }),
  links: operation({
    command: "links",
    commandSummary: "List a note's links and backlinks, or every broken link",
    summary: "List a note's links, and the notes that link to it",
    effect: "read",
    asksWatcher: true,
    input: {
      note,
      depth: { kind: "count", least: 1, help: "how many steps to follow (default: 1)" },
      via: { kind: "list", label: "property", commas: true, help: "only links in this property, or `body`" },
      limit: { kind: "count", least: 1, help: "how many links in each direction" },
      offset: { kind: "count", help: "how many to pass over" },
      tier,
    },
    examples: ["links auth-flow", "links billing --via depends_on --depth 3", "links --broken"],
    mcp: { defaults: { limit: 100, offset: 0 } },
    http: { path: "/api/links", aliases: { path: "note" } },
    async run(session, input) {
      const { links } = await import("../../search/links.js");
      return pageOfLinks(await links(await session.view(input), input.note, input), input);
    },
  }),
  brokenLinks: operation({
    command: "links --broken",
    summary: "List the links that lead nowhere, with suggestions",
    effect: "read",
    input: { tier },
    run: async (session, input) => (await import("../../search/links.js")).brokenLinks(await session.view(input)),
  }),
  history: operation({
    command: "history",
    summary: "List the commits that changed a note",
    effect: "read",
    input: { note, tier },
    examples: ["history auth-flow"],
    run: async (session, input) =>
      (await import("../../search/history.js")).history(await session.view(input), input.note),
  }),
  wakeUp: operation({
    command: "wake-up",
    summary: "Summarise the brain, for an agent that is starting work",
    effect: "read",
    asksWatcher: true,
    input: { budget: { kind: "count", label: "chars", help: "the most characters to give (default: 16000)" }, tier },
    examples: ["wake-up --json", "wake-up --budget 4000"],
    mcp: {
      description:
        "Summarises the brain: pinned notes, lobes, recent notes, glossary and what is deprecated. Call it once, unless this conversation has the wake-up already.",
    },
    http: { path: "/api/wake-up" },
    async run(session, input) {
      const { wakeUp } = await import("../../agents/context/wake-up.js");
      const view = await session.view(input);
      return wakeUp(view, await session.parentViews(view), input);
    },
  }),
  status: operation({
    command: "status",
    summary: "Show a brain's size and its state in git",
    effect: "read",
    input: { tier },
    examples: ["status", "status --tier vault"],
    mcp: { shorten: withShortLists },
    http: { path: "/api/status" },
    run: async (session, input) =>
      (await import("../../sync/status.js")).status(await session.view(input), session.isLimited),
    runOnAll: async (sessions, input) => (await import("../all-brains.js")).statusAll(sessions, input),
  }),
  names: operation({
    summary: "List the ways to name each note and lobe",
    effect: "read",
    input: { tier },
    run: async (session, input) => (await import("../../view/lobes.js")).namesIn(await session.view(input)),
  }),
};
