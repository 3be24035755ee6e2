import type { LobeSummary } from "../../view/lobes.js";
import type { ProjectNote, QuotedNote } from "./briefing.js";
import type { WakeUpResult } from "./wake-up.js";

/** A wake-up as text. No entry takes more room here than in the JSON, so the budget holds for both. */
export function describeWakeUp(result: WakeUpResult, emphasise: (title: string) => string = (title) => title): string {
  const part = <T>(title: string, items: T[] | undefined, linesOf: (item: T) => string | string[]): string[] =>
    items?.length ? ["", emphasise(title), ...items.flatMap(linesOf)] : [];
  const described = ({ file, description }: ProjectNote): string => `  ${file}  ${description}`;
  const startFiles = result.start_here?.map(({ file }) => file) ?? [];
  const projectNotes = result.project_notes?.filter(({ file }) => !startFiles.includes(file));
  const cut = Object.entries(result.cut).filter(([name]) => name !== "brain_md" && name !== "deprecation");
  return [
    `${emphasise(result.name)}${result.description && `: ${result.description}`}`,
    `${result.total_neurons} ${result.total_neurons === 1 ? "neuron" : "neurons"} in ${result.path}`,
    ...describePending(result),
    ...part("Conflicts to resolve", result.conflicts, ({ copy }) => `  ${copy}`),
    ...part("Waiting for `vault rules trust`", result.untrusted, ({ file, state }) => `  ${file} (${state})`),
    ...part("Rules", result.rules, describeQuoted),
    ...part("Pinned", result.pinned, describeQuoted),
    ...part("The user", result.profile ? [result.profile] : [], describeQuoted),
    ...part("Start here", result.start_here, described),
    ...part("Context", result.context, describeQuoted),
    ...part("May be outdated by code", result.outdated, (note) => `  ${note.file}: ${note.changed_files.join(", ")}`),
    ...(result.project_lobe
      ? ["", emphasise(`This project: ${result.project_lobe}`), ...(projectNotes ?? []).map(described)]
      : []),
    ...part("Open tasks", result.tasks, ({ file, line, text }) => `  ${file}:${line}  ${text}`),
    ...part("Journal", result.journal, ({ date, time, text }) => `  ${date} ${time}  ${text}`),
    ...part("Lobes", result.lobes, lobeLines),
    ...part("Recent", result.recent, ({ path, updated }) => `  ${updated}  ${path}`),
    ...part("Glossary", result.glossary, ({ term, definition }) => `  ${term}: ${definition}`),
    ...part("Deprecated", result.deprecated, ({ file, replaced_by: to }) => `  ${file}${to ? ` → ${to}` : ""}`),
    ...part("Cut to fit the budget", cut, ([name, entries]) => `  ${name}: ${entries}`),
  ].join("\n");
}

function describePending({ pending }: WakeUpResult): string[] {
  if (!pending?.oldest) return [];
  return [`Proposals waiting for \`vault review\`: ${pending.count}, since ${pending.oldest.slice(0, 10)}`];
}

export function describeQuoted({ brain, file, text }: Omit<QuotedNote, "title">): string {
  return `  ${brain ? `${brain}: ` : ""}${file}\n${text.replace(/^(?=.)/gm, " ")}`;
}

function lobeLines({ name, neurons, description, lobes = [] }: LobeSummary): string[] {
  return [
    `  ${name}/ (${neurons})${description ? ` ${description}` : ""}`,
    ...lobes.flatMap(lobeLines).map((line) => `  ${line}`),
  ];
}
