import type { Syntax } from "../dialect.js";
import type { Lines } from "../lines.js";
import { scanBlocks } from "./blocks.js";

export type Task = [line: number, done: boolean, text: string];

/** Themes for Obsidian add `/` for started, `-` for cancelled, and some marks that leave a task open. */
const BOX = /^\[([ xX/><?!-])\][ \t]+(\S.*)/;
const LOGSEQ_WORD = /^(TODO|DOING|NOW|LATER|WAITING|DONE|CANCELL?ED)[ \t]+(\S.*)/;
const DONE = /^(?:x|-|DONE|CANCELL?ED)$/i;
const MAY_HAVE_BOX = /[-*+.)][ \t]+\[[ xX/><?!-]\][ \t]/;
const AFTER_LIST_MARK = /(?:[-*+]|\d[.)])[ \t]+$/;
const LONGEST_TEXT = 1000;

/** The tasks in a text that has no comments. Code holds none. */
export function findTasks(text: string, from: number, lines: Lines, syntax: Syntax): Task[] {
  const tasks: Task[] = [];
  if (!syntax.outline && !MAY_HAVE_BOX.test(text)) return tasks;
  scanBlocks(text, from, syntax, {
    paragraph(start, end) {
      const written = text.slice(start, Math.min(end, start + LONGEST_TEXT));
      const [, mark = "", words] = BOX.exec(written) ?? (syntax.outline ? LOGSEQ_WORD.exec(written) : null) ?? [];
      if (words && AFTER_LIST_MARK.test(text.slice(Math.max(0, start - 8), start)))
        tasks.push([lines.at(start), DONE.test(mark), words.replace(/\s+/g, " ").trim()]);
    },
  });
  return tasks;
}
