import type { Doc } from "../../view/doc.js";
import { byPath } from "../../view/link-map.js";
import type { View } from "../../view/view.js";
import { type Selection, select } from "./select.js";

export interface ListedTask {
  file: string;
  line: number;
  text: string;
  done: boolean;
}

export interface TasksResult {
  ok: true;
  total: number;
  tasks: ListedTask[];
  warnings: string[];
}

/** The open tasks, by note and line. Here `all` adds those that are done. */
export async function tasks(view: View, { all, ...options }: Selection & { limit?: number }): Promise<TasksResult> {
  const { docs, warnings } = await select(
    view,
    options,
    view.notes.filter((doc) => doc.is("hasTasks")),
  );
  const listed = docs
    .sort(byPath)
    .flatMap(tasksIn)
    .filter(({ done }) => all || !done);
  return { ok: true, total: listed.length, tasks: listed.slice(0, options.limit), warnings };
}

export function tasksIn({ path, outline }: Doc): ListedTask[] {
  return outline.tasks?.map(([line, done, text]) => ({ file: path, line, text, done })) ?? [];
}
