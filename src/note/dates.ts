// The one reader of dates. A "day" is a calendar date, held as the milliseconds of its midnight in UTC.
import { type ErrorCode, VaultError } from "../errors.js";

export const DAY = 24 * 60 * 60 * 1000;

/** An argument is only read year first, since `03/05/2026` is March to some people and May to others. */
const DATE = /(?<!\d)(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?!\d)/;
/** All that may follow a typed date: nothing, or a time such as `T10:30:00Z` or ` 9:15 pm`. */
const TIME =
  /^(?:Z|(?:[Tt]| +)((?:[01]?\d|2[0-3])(?::?[0-5]\d){0,2}(?:[.,]\d+)? ?(?:[ap]m)? ?(?:z|utc|[A-Z]{1,5}|[+-]\d\d(?::?\d\d)?)?))?$/;
const SPAN = /^(\d{1,4})([dwmy])$/;
const SPAN_DAYS = { d: 1, w: 7, m: 30, y: 365 };

const LONGEST_DATE = 80;
const MONTHS = "january february march april may june july august september october november december".split(" ");
/** The brackets of a link to a daily note, with its folder, and a weekday. */
const BEFORE_DATE =
  /^\s*(?:\[\[(?:[^\d\]|][^\]|]*\/(?=\d{4}))?|[<[])?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?/i;
const YEAR_FIRST = /^(\d{4})(?:[-/_]|\. ?| ?[年년] ?)(\d{1,2})(?:[-/_]|\. ?| ?[月월] ?)(\d{1,2})(?!\d)/;
/** `20190325`, and with a time the Zettelkasten ids `201903251030` and `20190325103000`. */
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:(?:[01]\d|2[0-3])(?:[0-5]\d){1,2})?(?!\d)/;
/** Seconds or milliseconds since 1970, from 2001 to 2033. Other numbers are more likely something else. */
const EPOCH = /^(1\d{9})(?:\d{3})?(?:\.\d+)?$/;
const YEAR_LAST = /^(\d{1,2})(?:[-/_]|\. ?)(\d{1,2})(?:[-/_]|\. ?)(\d{4})(?!\d)/;
const WITH_MONTH_NAME = [
  // `March 25, 2019`, `Mar 25th, 2019`, and git's `Mar 25 10:30:00 2019`.
  /^(?<month>[a-z]{3,9})\.?[ _-](?<day>\d{1,2})(?:st|nd|rd|th)?(?: [\d:]{8}(?: [a-z]{3,4})?)?(?:,? |[,_-])(?<year>\d{4})(?!\d)/i,
  // `25 Mar 2019`, `25th of March, 2019` and `25-Mar-2019`.
  /^(?<day>\d{1,2})(?:st|nd|rd|th|\.)?(?: of)?[ /_-]?(?<month>[a-z]{3,9})[.,]?[ /_-]?(?<year>\d{4})(?!\d)/i,
  /^(?<year>\d{4})[ /_-](?<month>[a-z]{3,9})[ /_-](?<day>\d{1,2})(?!\d)/i,
];
/** Where a date may start in a name. Digits after a letter are an id or a version, as in `KB20190325` and `v2019.3.2`. */
const DATE_IN_NAME =
  /(?<![a-z\d]|\d\.)(?=(?:19|20)\d\d(?:\d{4}(?:\d{4}|\d{6})?(?![\da-f])|[-_]\d|\.\d\d\.\d\d| ?[年년]|[ _-][a-z])|\d\d?[-_.]\d\d?[-_.](?:19|20)|\d\d?(?:st|nd|rd|th)?[ _-][a-z]|[a-z]{3,9}[ _-]\d)/gi;
const DATE_IN_FOLDERS = /(?:^|\/)((?:19|20)\d\d)[-/](\d\d)(?:-[a-z]+)?[-/](\d\d)(?:\.\w+|\/[^/]+)$/i;
/** A page with a folder of its own, as in `2019-03-25-launch/index.md`. */
const DATED_PAGE_FOLDER = /(?:^|\/)((?:19|20)\d\d)-(\d\d)-(\d\d)(?:\D[^/]*)?\/index\.\w+$/;

/** Which way a span such as `7d` is counted from today. */
type Direction = "past" | "future";

/** A date as it was read: its day, `ambiguous` for one such as `03/05/2026`, or null for what is no date. */
export type DateReading = number | "ambiguous" | null;

/** Reads the date that a property starts with. Anything may follow it, as in `2026-03-05 (approved)`. */
export function readDate(written: string, order?: "month first"): DateReading {
  const text = written.slice(0, LONGEST_DATE).replace(BEFORE_DATE, "");
  const yearFirst = YEAR_FIRST.exec(text) ?? COMPACT.exec(text);
  if (yearFirst) return dayOf(yearFirst[1], yearFirst[2], yearFirst[3]);
  const epoch = EPOCH.exec(text);
  if (epoch) return localDay(new Date(Number(epoch[1]) * 1000));

  const [, first, second, year] = YEAR_LAST.exec(text) ?? [];
  if (year === undefined) return dayWithMonthName(text);
  const [monthFirst, dayFirst] = [dayOf(year, first, second), dayOf(year, second, first)];
  const couldBeSwapped = monthFirst !== null && dayFirst !== null && monthFirst !== dayFirst;
  return couldBeSwapped && !order ? "ambiguous" : (monthFirst ?? dayFirst);
}

/** The day of `readDate`, if that is certain. */
export function parseDay(text: string): number | null {
  const reading = readDate(text);
  return reading === "ambiguous" ? null : reading;
}

/** The first date anywhere in a text, as in `standup 2026-03-05.md`; null if it has none, or an impossible one. */
export function findDay(text: string): number | null {
  const [, year, month, day] = DATE.exec(text) ?? [];
  return dayOf(year, month, day);
}

/** The date in a file's name, or in the folders that spell one, as `2019/03/25.md` does. */
export function dateInPath(path: string): DateReading {
  if (!/(?:19|20)\d\d/.test(path)) return null;
  const name = path.slice(path.lastIndexOf("/") + 1);
  for (const { index } of name.matchAll(DATE_IN_NAME)) {
    const reading = readDate(name.slice(index));
    if (reading !== null) return reading;
  }
  const [, year, month, day] = DATE_IN_FOLDERS.exec(path) ?? DATED_PAGE_FOLDER.exec(path) ?? [];
  return dayOf(year, month, day);
}

function dayWithMonthName(text: string): number | null {
  const { year, month = "", day } = WITH_MONTH_NAME.map((form) => form.exec(text)).find(Boolean)?.groups ?? {};
  const name = month.toLowerCase();
  return dayOf(year, MONTHS.findIndex((full) => full.startsWith(name)) + 1, day);
}

/** Null if a part is missing, or there is no such day. */
function dayOf(year?: string, month?: string | number, day?: string): number | null {
  const date = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  // JavaScript turns February 31 into March 3, and the year 99 into 1999, which is how an impossible day shows.
  const exists = date.getUTCDate() === Number(day) && date.getUTCFullYear() === Number(year);
  return exists && date.getUTCMonth() === Number(month) - 1 ? date.getTime() : null;
}

/** Reads an argument that is wholly a date or a span; null for anything else. `time` is empty if none was given. */
export function parseTypedDate(typed: string, now: Date, direction: Direction): { day: number; time: string } | null {
  const text = typed.trim();
  const [, count, unit] = SPAN.exec(text) ?? [];
  if (unit) {
    const length = Number(count) * SPAN_DAYS[unit as keyof typeof SPAN_DAYS] * DAY;
    return { day: localDay(now) + (direction === "past" ? -length : length), time: "" };
  }
  const day = text.search(DATE) === 0 ? findDay(text) : null;
  const rest = TIME.exec(text.replace(DATE, ""));
  return day !== null && rest ? { day, time: rest[1] ?? "" } : null;
}

/** The day of `parseTypedDate`. Throws an error with `code` if the argument is neither a date nor a span. */
export function requireDay(typed: string, now: Date, direction: Direction, code: ErrorCode): number {
  const date = parseTypedDate(typed, now, direction);
  if (date && date.day < Date.UTC(10_000, 0)) return date.day;
  throw new VaultError(code, `"${typed}" is not a date`, "Write it as 2026-03-05, or as a span: 7d, 2w, 3m or 1y.");
}

/** The `YYYY-MM-DD` of a day. */
export function formatDay(day: number): string {
  return new Date(day).toISOString().slice(0, 10);
}

/** The day that the user's calendar shows at a moment. */
export function localDay(moment: Date): number {
  return Date.UTC(moment.getFullYear(), moment.getMonth(), moment.getDate());
}
