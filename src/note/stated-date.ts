// The date that a note gives itself, in a property or in its name.
import { type DateReading, dateInPath, readDate } from "./dates.js";
import { isProperties, type Properties, texts, type Value } from "./properties/values.js";

/** What a property's date stands for, in the order in which they count. */
const KINDS = ["modified", "date", "created", "published"] as const;
export type DateKind = (typeof KINDS)[number];

/** Matched against a name in lower case without its separators, so that `Last-Modified` is `lastmodified`. */
const NAMES: Record<DateKind, RegExp> = {
  modified:
    /^(?:(?:date|time)?(?:last)?(?:updated?|modified|edited|changed|revised)(?:at|on|date|time|datetime)?|(?:last)?(?:mod|modify|modification|edit|revision)(?:date|time|datetime)|last(?:mod|edit|change)|msdate|mtime)$/,
  date: /^(?:date|datetime|decisiondate|decided(?:at|on)?)$/,
  created: /^(?:(?:date|time)?created(?:at|on|date|time)?|(?:create|creation)(?:date|time)|ctime)$/,
  published: /^(?:(?:date)?published(?:at|on|date)?|(?:pub|publish)(?:date|datetime))$/,
};

/** A quick test, since the indexer asks it of every property. */
const MAY_NAME_DATE = /date|time|mod|edit|change|revis|decid|creat|publish/i;

/** A template's placeholder, or a word that says that there is no date. */
const NO_DATE =
  /[{}]|<%|\$[A-Z(]|yyyy|^<.*>$|^(?:true|false|yes|no|none|n\/?a|tb[acd]|never|unknown|date|git .*|last modified|created|[-–—?0]+)$/i;

export interface StatedDates extends Partial<Record<DateKind, number>> {
  /** The one that counts: the first in the order of the kinds, or else that in the file's name. */
  day: number | undefined;
  /** The dates that were passed over. `key` is the property, and empty for the file's name. */
  doubts: { key: string; message: string }[];
}

export function dateKindOf(key: string): DateKind | undefined {
  if (!MAY_NAME_DATE.test(key)) return undefined;
  const name = key.toLowerCase().replace(/[-_. ]/g, "");
  return KINDS.find((kind) => NAMES[kind].test(name));
}

export function statedDates(path: string, properties: Properties): StatedDates {
  const dates: StatedDates = { day: undefined, doubts: [] };
  for (const { key, kind, value } of dateProperties(properties)) {
    for (const text of texts(value)) {
      // Microsoft's documentation defines `ms.date` as month first.
      const reading = readDate(text, key === "ms.date" ? "month first" : undefined);
      // Two tools may each keep a date of their own in one note, and the later one knows more.
      if (typeof reading === "number") dates[kind] = Math.max(reading, dates[kind] ?? reading);
      // `published` is as often a flag, or the year of a book.
      else if (kind !== "published" && !NO_DATE.test(text))
        dates.doubts.push({ key, message: doubtAbout(`"${key}: ${text.slice(0, 40)}"`, reading) });
    }
  }
  dates.day = dates.modified ?? dates.date ?? dates.created;
  if (dates.day !== undefined) return dates;

  const inName = dateInPath(path);
  if (inName === "ambiguous") dates.doubts.push({ key: "", message: doubtAbout("the date in its name", inName) });
  return { ...dates, day: typeof inName === "number" ? inName : dates.published };
}

function dateProperties(properties: Properties): { key: string; kind: DateKind; value: Value }[] {
  const found = [];
  for (const key in properties) {
    const kind = dateKindOf(key);
    const value = properties[key] as Value;
    if (!kind) continue;
    if (!isProperties(value)) found.push({ key, kind, value });
    // Docusaurus has `date` below `last_update`. Material for MkDocs has `created` and `updated` below `date`.
    for (const inner of isProperties(value) ? dateProperties(value) : [])
      found.push({ key: `${key}.${inner.key}`, kind: inner.kind === "date" ? kind : inner.kind, value: inner.value });
  }
  return found;
}

function doubtAbout(what: string, reading: DateReading): string {
  const cause = reading === "ambiguous" ? "could have its day or its month first" : "cannot be read as a date";
  return `${what} ${cause}, so it is not used. Write it as YYYY-MM-DD`;
}
