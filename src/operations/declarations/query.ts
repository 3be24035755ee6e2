import { filters, tier } from "../fields.js";
import { type Field, operation } from "../operation.js";

const limit = { kind: "count", least: 1, help: "how many (default: all)" } satisfies Field;
const all = { kind: "flag", help: "also archived notes, templates and excluded folders" } satisfies Field;
const RARELY_NEEDED = ["without", "since", "file", "archived", "tier"];

export const QUERY = {
  ls: operation({
    command: "ls",
    summary: "List or count notes by their properties",
    effect: "read",
    asksWatcher: true,
    input: {
      ...filters,
      linksTo: { kind: "note", help: "only notes that link to this one" },
      sort: { kind: "text", label: "key", help: "a property; with - before it, from the highest down" },
      fields: { kind: "list", label: "keys", commas: true, help: "properties to show" },
      countBy: { kind: "text", label: "key", help: "count by this property instead" },
      all,
      limit,
      offset: { kind: "count", help: "how many to pass over" },
      tier,
    },
    examples: [
      "ls --where type=decision --where status=proposed",
      'ls --where "rating>5" --sort=-rating --fields rating,year',
      "ls --count-by status",
    ],
    mcp: { defaults: { limit: 50 }, unlisted: [...RARELY_NEEDED, "all"] },
    http: { path: "/api/ls" },
    run: async (session, input) => (await import("../../search/list/ls.js")).ls(await session.view(input), input),
  }),
  tags: operation({
    command: "tags",
    summary: "List the tags, with their counts",
    effect: "read",
    asksWatcher: true,
    input: { ...filters, all, limit, tier },
    examples: ["tags", "tags --lobe projects"],
    mcp: { defaults: { limit: 100 }, unlisted: [...RARELY_NEEDED, "all", "tag", "where"] },
    http: { path: "/api/tags" },
    run: async (session, input) => (await import("../../search/list/tags.js")).tags(await session.view(input), input),
  }),
  tasks: operation({
    command: "tasks",
    summary: "List the open tasks",
    effect: "read",
    asksWatcher: true,
    input: { ...filters, all: { ...all, help: "also those that are done" }, limit, tier },
    examples: ["tasks", "tasks --tag release --all"],
    mcp: { defaults: { limit: 50 }, unlisted: [...RARELY_NEEDED, "where"] },
    http: { path: "/api/tasks" },
    run: async (session, input) => (await import("../../search/list/tasks.js")).tasks(await session.view(input), input),
  }),
  context: operation({
    command: "context",
    summary: "Gather the rules, sections and linked notes that bear on a task",
    effect: "read",
    asksWatcher: true,
    input: {
      task: { kind: "text", from: "words" },
      file: { kind: "list", label: "path", help: "a file of the project that it touches" },
      budget: { kind: "count", label: "chars", help: "the most characters to give (default: 8000)" },
      tier,
    },
    examples: ['context "add a retry limit" --file src/retry.ts'],
    mcp: { unlisted: ["tier"] },
    http: { path: "/api/context" },
    run: async (session, input) =>
      (await import("../../agents/context/pack.js")).contextPack(await session.view(input), input.task ?? "", input),
  }),
  check: operation({
    command: "check",
    summary: "Find the notes whose files or symbols in this project are gone, or have changed",
    effect: "read",
    input: {
      base: { kind: "text", label: "revision", help: "only what the changes since this revision have caused" },
      format: {
        kind: "text",
        choices: ["text", "github"],
        only: "cli",
        help: "text, or github to annotate a pull request",
      },
      tier,
    },
    examples: ["check", "check --base origin/main --format github"],
    async run(session, input) {
      // It reads the project's files, which lie outside any reader's limits.
      if (session.options.limit?.isGuest) throw session.refusal();
      return (await import("../../upkeep/check.js")).check(await session.view(input), input);
    },
  }),
  stats: operation({
    command: "stats",
    summary: "Show growth, recall, feedback, guards and the review queue",
    effect: "read",
    input: { days: { kind: "count", least: 1, help: "how far back to look (default: 30)" }, tier },
    examples: ["stats --days 7"],
    http: { path: "/api/stats" },
    run: async (session, input) => (await import("../../upkeep/stats.js")).stats(await session.view(input), input.days),
  }),
};
