import type { IndexReport, IndexResult } from "../../index.js";
import { NOTICE_KINDS } from "../../note/notices.js";
import { UPKEEP } from "../../operations/declarations/upkeep.js";
import { untilStopped } from "../context.js";
import { print, progressBar, type Text, warn } from "../output.js";
import type { Presenters } from "../presenter.js";
import { bold, columns, count, dim, green, listed, red, section, yellow } from "../style.js";
import { problemLines } from "./shared.js";

/** Of each kind. `--json` has them all. */
const NOTICES_SHOWN = 10;

export const upkeep: Presenters<typeof UPKEEP> = {
  doctor: {
    render: ({ checks }) =>
      columns(
        checks.map(({ name, passed, detail, fix, fixed }) => [
          passed ? green(fixed ? "fixed" : "ok") : red("FAIL"),
          bold(name),
          fix ? `${detail}. ${yellow(fix)}` : detail,
        ]),
      ),
    exitStatus: ({ checks }) => (checks.every(({ passed }) => passed) ? 0 : 1),
  },
  index: {
    render: (result) => [
      summary(result),
      ...section("Problems", problemLines(result.problems)),
      ...noticeLines(result),
    ],
  },
  embed: {
    run: (context, input) => context.invoke(UPKEEP.embed, { ...input, onProgress: progressBar("Embedding", 1) }),
    render: ({ provider, sections, embedded, withheld }) => [
      `${count(sections, "section")}, ${embedded.toLocaleString("en")} newly embedded ${dim(`(${provider})`)}`,
      withheld > 0 && `${count(withheld, "private note")} left out: the vault tier goes only to the local model.`,
    ],
  },
  watch: {
    async run(context, input) {
      const stopped = untilStopped();
      const onRefresh = (result: IndexResult): void =>
        print(context.json, result, () => [`${dim(new Date().toTimeString().slice(0, 8))} ${summary(result)}`]);
      await context.asWatcher(UPKEEP.watch, async () => {
        const watcher = await context.invoke(UPKEEP.watch, { ...input, onRefresh, onWarning: warn });
        await stopped;
        await watcher.close();
      });
    },
  },
};

function noticeLines({ notices }: IndexReport): Text {
  return Object.entries(NOTICE_KINDS).flatMap(([kind, words]) => {
    const own = notices.filter((notice) => notice.kind === kind);
    const heading = `${words.charAt(0).toUpperCase()}${words.slice(1)}: ${own.length}`;
    return section(heading, listed(problemLines(own), NOTICES_SHOWN));
  });
}

function summary({ notes, changed, problems }: IndexResult): string {
  return `${count(notes, "note")} indexed, ${changed} changed${problems.length > 0 ? `, ${count(problems.length, "problem")}` : ""}`;
}
