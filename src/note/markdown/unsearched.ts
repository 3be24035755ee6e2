// The comments that search passes over. To keep a secret, all that may be a comment is hidden. Here the doubt goes the
// other way, or one stray `%%` would take the rest of a note out of its owner's search.
import { applySplices, type Range } from "../splice.js";
import { type EndRule, endAsWritten, startsLine } from "./comment-marks.js";
import { type Comment, findComments, findCommentsBy } from "./comments.js";
import { matchAt } from "./line-cursor.js";

/** Each stray mark may cost a look at the whole note. After this many, the rest is taken for text. */
const MAX_STRAY_MARKS = 50;
const REST_OF_LINE = /.*/y;

/** The comments that are beyond doubt. `possible` spares a second parse to a caller who has `findComments`'s answer. */
export function certainComments(path: string, text: string, possible = findComments(path, text)): Range[] {
  const isCertain = (comment: Comment): boolean => comment.isClosed && looksIntended(text, comment);
  if (possible.every(isCertain)) return possible;
  return findCommentsBy([endIfCertain()], path, text).filter(({ isClosed }) => isClosed);
}

/** The text with `filler` for each character in these ranges. Line ends stay, and so do offsets if there is a filler. */
export function blanked(text: string, ranges: Range[], filler = " "): string {
  if (ranges.length === 0) return text;
  const blank = ({ start, end }: Range): string =>
    text.slice(start, end).replace(/[^\r\n]+/g, (line) => filler.repeat(line.length));
  const splices = ranges.map((range) => ({ ...range, text: blank(range) }));
  return applySplices(text, splices);
}

function endIfCertain(): EndRule {
  let strays = 0;
  return (text, start, isCode) => {
    const end = endAsWritten(text, start, isCode);
    if (end === null || (end !== Infinity && looksIntended(text, { start, end }))) return end;
    strays++;
    return strays > MAX_STRAY_MARKS ? Infinity : null;
  };
}

/** Whether two marks are a pair, rather than a stray one and the start of a later comment. */
function looksIntended(text: string, { start, end }: Range): boolean {
  const comment = text.slice(start, end);
  if (comment.startsWith("<") && comment.includes("<!--", 2)) return false;
  if (!comment.includes("\n")) return true;
  const opensBlock = startsLine(text, start);
  if (!opensBlock && /\n[ \t\r]*\n/.test(comment)) return false;
  if (!comment.startsWith("%")) return true;

  // As in `50%% off`.
  if (!opensBlock && /\S/.test(text.charAt(start - 1))) return false;
  // The last mark opens something if a word follows, as in `%%time`, or if its line has a partner for it.
  const rest = matchAt(REST_OF_LINE, text, end)?.[0] ?? "";
  const lastLine = comment.slice(comment.lastIndexOf("\n")) + rest;
  return !/^\w/.test(rest) && lastLine.split("%%").length % 2 === 0;
}
