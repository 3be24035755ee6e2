import type { ImportResult } from "../../import/report.js";
import { IMPORT } from "../../operations/declarations/import.js";
import { progressBar, type Text } from "../output.js";
import type { Presenters } from "../presenter.js";
import { bold, columns, count, dim, listed, place, section, yellow } from "../style.js";

const KINDS = {
  sessions: ["file of conversations", "files of conversations", "become sources, on this machine alone"],
  memory: ["memory file", "memory files", "become notes that only you can read"],
  instructions: ["instruction file", "instruction files", "become proposed rules"],
  commits: ["commit", "commits", "become sources, on this machine alone"],
} as const;

export const imports: Presenters<typeof IMPORT> = {
  import: {
    run(context, input) {
      const ask = async (mailbox: string): Promise<string> =>
        (await import("../prompts.js")).askSecret(`Password for ${mailbox}`);
      const askPassword = context.canPrompt ? ask : undefined;
      return context.invoke(IMPORT.import, { ...input, askPassword, onProgress: progressBar("Importing", 1) });
    },
    render: renderImport,
    exitStatus: ({ created, updated, unchanged, skipped }) =>
      skipped.length > 0 && created.length + updated.length + unchanged === 0 ? 2 : 0,
  },
  findImports: {
    render: ({ found }) => [
      ...columns(
        found.map(({ kind, count: number }) => {
          const [one, several, fate] = KINDS[kind];
          return [bold(`vault import ${kind}`), count(number, one, several), dim(fate)];
        }),
      ),
      "",
      "It also takes a PDF, docx, HTML or text file, a folder, a URL, an mbox, and the exports of ChatGPT, claude.ai and LinkedIn.",
      dim("Nothing was changed."),
    ],
  },
};

function renderImport(result: ImportResult, { dryRun }: { dryRun?: boolean }): Text {
  const { created, updated, proposed, unchanged, skipped, redacted, advice, warnings } = result;
  const waiting = new Set(proposed.map(({ file }) => file));
  const written = (paths: string[]): string[] =>
    listed(paths.filter((path) => !waiting.has(path)).map((path) => place(path)));
  const totals = `${created.length} new, ${updated.length} updated, ${unchanged} unchanged, ${skipped.length} skipped.`;
  return [
    ...section(dryRun ? "Would create" : "Created", written(created)),
    ...section(dryRun ? "Would update" : "Updated", written(updated)),
    ...section(
      dryRun ? "Would propose" : "Proposed. These wait for `vault review`",
      listed(proposed.map(({ id, file }) => `${yellow(id)} ${place(file)}`)),
    ),
    ...section("Skipped", listed(skipped.map(({ item, reason }) => `${place(item)} ${reason}`))),
    "",
    redacted > 0 ? `${totals} Redacted ${count(redacted, "secret")}.` : totals,
    ...listed(advice),
    ...listed(warnings).map(yellow),
    dryRun && "Dry run. Nothing was written.",
  ];
}
