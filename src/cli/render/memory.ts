import type { Readers, RecentResult, RememberResult, WriteOptions } from "../../index.js";
import { MEMORY } from "../../operations/declarations/memory.js";
import { readInput } from "../input.js";
import type { Text } from "../output.js";
import type { Presenters } from "../presenter.js";
import { bold, columns, dim, place, section, yellow } from "../style.js";
import { renderChange, renderProposed } from "./shared.js";

const WHO_CAN_READ: Record<Readers, string> = {
  you: "Only you can read it.",
  "key holders": "Everyone with a key to this brain can read it. For a note that only you can read, use --lobe me.",
};

export const memory: Presenters<typeof MEMORY> = {
  remember: {
    run: async (context, input) =>
      context.invoke(MEMORY.remember, input.text === "-" ? { ...input, text: await readInput() } : input),
    render: renderRemembered,
  },
  journal: {
    render: (result, flags) => [...renderProposed(result, flags), result.readers && WHO_CAN_READ[result.readers]],
  },
  readJournal: { render: renderEntries },
  recent: { render: renderEntries },
  feedback: {
    render: ({ id }, { dryRun }) => [
      dryRun ? "Dry run. Nothing was written." : id ? `Proposed as ${bold(id)}.` : "Noted.",
    ],
  },
  verify: { render: (result, flags) => renderChange("Verified.", result, flags) },
  archive: { render: (result, flags) => renderChange("Archived.", result, flags) },
  restore: { render: (result, flags) => renderChange("Restored.", result, flags) },
};

function renderRemembered(result: RememberResult, flags: WriteOptions): Text {
  const written = `${verbFor(result, flags)} ${place(result.file)}  ${dim(`(lobe: ${result.placed_by})`)}`;
  return [
    ...(result.applied ? [written, ...result.warnings.map(yellow)] : renderProposed(result, flags)),
    result.readers && WHO_CAN_READ[result.readers],
    ...section("Similar", columns(result.similar.slice(0, 3).map(({ file, title }) => [place(file), title]))),
  ];
}

function verbFor({ changed, created }: RememberResult, { dryRun }: WriteOptions): string {
  if (changed.length === 0) return "Known already:";
  if (dryRun) return "Would write";
  return created ? "Remembered in" : "Updated";
}

function renderEntries({ entries }: RecentResult): Text {
  const days = [...new Set(entries.map(({ date }) => date))];
  const linesOn = (day: string): string[] =>
    entries
      .filter(({ date }) => date === day)
      .map(({ kind, time, text, file }) => (kind === "journal" ? `${dim(time)} ${text}` : `${text}  ${place(file)}`));
  return days.length === 0 ? ["Nothing in that time."] : days.flatMap((day) => section(day, linesOn(day)));
}
