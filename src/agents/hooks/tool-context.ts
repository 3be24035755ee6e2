import type { BrainFolder } from "../../brain/folder.js";
import { parentsOf } from "../../brain/parents.js";
import { logRecall } from "../../brain/usage-log.js";
import { isUnchanged, type Recalled, recall, textOf } from "../../rules/recall/recall.js";
import { RecallTable } from "../../rules/recall/table.js";
import { isDue } from "./background.js";
import { type BrainCall, noteKey } from "./call.js";
import { OPENING, printedBytes, quoted, withinBytes } from "./quoting.js";

const MOST_NOTES = 3;
const MOST_BYTES_A_NOTE = 2200;
const PREPARE_EVERY = 30_000;

/** The notes about the files and commands of a tool call, each once in a conversation. The rest come with the next. */
export async function toolContext(call: BrainCall, room: number): Promise<string[]> {
  const { brain, conversation } = call;
  const brains = [brain, ...parentsOf(brain)];
  let tables = brains.map(RecallTable.read);
  if (tables.includes(undefined) && isDue(brain, "recall", PREPARE_EVERY)) tables = await preparedTables(call, brains);
  if (tables.every((table) => table?.isEmpty ?? true)) return [];

  const { activity, places } = await call.action();
  const keyOf = (note: Recalled): string => noteKey(note.brain, note.entry.file);
  const findNew = (): Recalled[] => {
    const all = tables.flatMap((table, i) => (table ? recall(brains[i] as BrainFolder, table, activity, places) : []));
    return all.filter((note) => !conversation.has(keyOf(note))).slice(0, MOST_NOTES);
  };
  let found = findNew();
  if (!found.every(isUnchanged)) {
    tables = await preparedTables(call, brains);
    found = findNew().filter(isUnchanged);
  }

  const parts = [OPENING];
  for (const note of found) {
    const part = describe(call, note);
    if (printedBytes([...parts, part].join("\n\n")) > room || !conversation.claim(keyOf(note))) continue;
    parts.push(part);
    logRecall(note.brain, "hook", [note.entry.file]);
  }
  return parts.length > 1 ? parts : [];
}

/** Opening a view makes its table. That is rare here, since every prompt has done it. */
async function preparedTables(call: BrainCall, brains: BrainFolder[]): Promise<(RecallTable | undefined)[]> {
  await call.parentViews();
  return brains.map(RecallTable.read);
}

function describe({ brain, hooks }: BrainCall, note: Recalled): string {
  const name = `${note.brain === brain ? "" : `${note.brain.name}: `}${note.entry.file}`;
  return withinBytes(quoted(hooks, `${name} (about ${note.cause})\n${textOf(note)}`), MOST_BYTES_A_NOTE);
}
