import { texts } from "../../note/properties/values.js";
import type { QUERY } from "../../operations/declarations/query.js";
import type { LsResult } from "../../search/list/ls.js";
import type { CheckResult } from "../../upkeep/check.js";
import type { StatsResult } from "../../upkeep/stats.js";
import { type Text, warn } from "../output.js";
import type { Presenters } from "../presenter.js";
import { bold, columns, count, dim, place, red, section, yellow } from "../style.js";

export const query: Presenters<typeof QUERY> = {
  ls: { render: (result) => [...columns(rowsOf(result)), ...footer(result, "note")] },
  tags: {
    render: (result) => [
      ...columns(result.tags.map(({ tag, count: notes }) => [String(notes), `#${tag}`])),
      ...footer(result, "tag"),
    ],
  },
  tasks: {
    render: (result) => [
      ...result.tasks.flatMap(({ file, line, text, done }, at) => [
        file !== result.tasks[at - 1]?.file && place(file),
        `  ${done ? "[x]" : "[ ]"} ${text}  ${dim(`line ${line}`)}`,
      ]),
      ...footer(result, "task"),
    ],
  },
  context: {
    render: ({ sections, truncated }) => [
      ...sections.flatMap(({ file, heading, text, why }) => [
        "",
        `${place(file)}${heading && ` › ${bold(heading)}`}  ${dim(`(${why})`)}`,
        text,
      ]),
      sections.length === 0 && !truncated && "Nothing in the brain bears on that.",
      truncated && dim("\nCut to fit the budget."),
    ],
  },
  check: {
    render: (result, { format }) => (format === "github" ? annotations(result) : renderCheck(result)),
    exitStatus: ({ findings }) => (findings.some(({ severity }) => severity === "error") ? 1 : 0),
  },
  stats: { render: renderStats },
};

function rowsOf({ notes, counts }: LsResult): string[][] {
  const cell = (value: LsResult["notes"][number][string]): string => texts(value).join(", ").replace(/\s+/g, " ");
  if (counts)
    return counts.map(({ value, count: notes }) => [String(notes), value === null ? dim("(none)") : cell(value)]);
  const rows = notes.map(({ file, title, ...fields }) => [place(file), title, ...Object.values(fields).map(cell)]);
  const header = Object.keys(notes[0] ?? {});
  return header.length > 2
    ? [["file", "title", ...header.filter((key) => key !== "file" && key !== "title")].map(dim), ...rows]
    : rows;
}

function footer(
  { total, left_out = 0, warnings }: { total: number; left_out?: number; warnings: string[] },
  noun: string,
): Text {
  for (const warning of warnings) warn(warning);
  const more = left_out > 0 ? `. --all adds ${count(left_out, "note")} that search passes over, such as templates` : "";
  return ["", dim(count(total, noun) + more)];
}

function renderCheck({ checked, findings, renamed, warnings }: CheckResult): Text {
  const errors = findings.filter(({ severity }) => severity === "error").length;
  return [
    ...findings.map(
      ({ file, severity, message }) =>
        `${severity === "error" ? red(severity) : yellow(severity)}: ${place(file)}: ${message}`,
    ),
    ...section(
      "Renamed. `vault verify NOTE` writes the new name into the note",
      renamed.map(({ file, from, to }) => `${place(file)}: ${from} is now ${to}`),
    ),
    "",
    ...warnings.map(yellow),
    `Checked ${count(checked, "reference")}: ${count(errors, "error")}, ${count(findings.length - errors, "warning")}.`,
    findings.length > 0 && dim("Correct each note, and then run `vault verify NOTE`."),
  ];
}

/** GitHub's workflow commands. A line break or a comma in a name must not start another. */
function annotations({ findings, warnings }: CheckResult): Text {
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
  const value = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);
  return [
    ...findings.map(
      ({ file, code_file, line, severity, message }) =>
        `::${severity} file=${value(code_file)},line=${line ?? 1},title=${value(`Note ${file}`)}::${data(`${file}: ${message}`)}`,
    ),
    ...warnings.map((warning) => `::notice::${data(warning)}`),
  ];
}

function renderStats({ days, notes, recall, feedback, guards, queue, logged_since }: StatsResult): Text {
  const top = (rows: StatsResult["recall"]["top"]): string[] =>
    columns(rows.map(({ file, count: times }) => [String(times), place(file)]));
  return [
    bold(`The last ${count(days, "day")}`),
    ...columns([
      ["Notes", `${notes.total} in all, ${notes.added} added, ${notes.changed} changed`],
      [
        "Recall",
        `${count(recall.notes, "note")}: ${recall.hook} by hooks, ${recall.search} by search, ${recall.context} by context, ${recall.show} read`,
      ],
      ["Feedback", `${feedback.used} used, ${feedback.wrong} wrong, ${count(feedback.gap, "gap")}`],
      ["Guards", `${guards.deny} denied, ${guards.ask} asked, ${guards.warn} warned`],
      ["Queue", queue.oldest ? `${queue.count} waiting, the oldest since ${queue.oldest.slice(0, 10)}` : "empty"],
    ]),
    ...section("Most recalled", top(recall.top)),
    ...section("Guards that fired most", top(guards.top)),
    "",
    dim(
      logged_since
        ? `Recall and guards are this machine's, logged since ${logged_since}.`
        : "This machine has logged no recall yet.",
    ),
  ];
}
