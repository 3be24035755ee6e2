import { localDay, parseTypedDate } from "../../note/dates.js";
import { texts } from "../../note/properties/values.js";
import { attempt } from "../../system/attempt.js";
import type { Doc } from "../../view/doc.js";
import { linksTo } from "../../view/link-map.js";
import type { View } from "../../view/view.js";
import { lookUpNote } from "../find-note.js";
import { type Condition, parseCondition } from "./condition.js";
import { byTypedValue, comparable, noteValue, statedValue, type Typed, typed, withoutBrackets } from "./values.js";

type Test = (doc: Doc) => boolean;

const HOLDS: Record<string, (order: number) => boolean> = {
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};
const TYPE_NAMES = { number: "a number", date: "a date", text: "text" };

/** The test of one `--where`. A list passes if any item does. `warn` is called at most once, while notes are tested. */
export function whereTest(view: View, written: string, warn: (message: string) => void): Test {
  const condition = parseCondition(written);
  const { key, operator, value } = condition;
  let hasWarned = false;
  const warnOnce = (message: string): void => {
    if (!hasWarned) warn(message);
    hasWarned = true;
  };
  if (/\s(?:and|or|&&|\|\|)\s+[\w.-]+\s*(?:!?=|[<>])/i.test(value))
    warnOnce(`In "${written}", all that follows ${operator} is one value. Repeat --where for each condition.`);
  const unlike = (found: Typed, wanted: Typed): void =>
    warnOnce(
      `In "${written}", ${value} is ${TYPE_NAMES[wanted.type]}, so notes whose ${key} is ${TYPE_NAMES[found.type]} do not match.`,
    );

  if (operator.endsWith("missing"))
    return (doc) => (texts(statedValue(doc, key)).length === 0) === (operator === "is missing");
  const equals = equalityTest(view, condition);
  if (operator === "=") return equals;
  if (operator === "!=") return (doc) => !equals(doc);
  if (operator === "contains") {
    const part = comparable(unquoted(value));
    return (doc) => {
      const found = noteValue(doc, key);
      return equals(doc) || (!Array.isArray(found) && texts(found).some((text) => comparable(text).includes(part)));
    };
  }
  const wanted = typedArgument(view, unquoted(value));
  if (wanted.type === "date" && /\d:\d\d/.test(value)) warnOnce(`In "${written}", only the days are compared.`);
  return (doc) =>
    texts(noteValue(doc, key))
      .map(typed)
      .some((found) => {
        if (found.type !== wanted.type) unlike(found, wanted);
        return found.type === wanted.type && HOLDS[operator]?.(byTypedValue(found, wanted));
      });
}

/** Equal as text, as numbers, as the same day, or as links to one note. But version 1.10 is not 1.1, and 007 is not 7. */
function equalityTest(view: View, { key, value }: Condition): Test {
  const name = key.toLowerCase();
  const spellings = [value, unquoted(value), ...(name === "tags" ? [value.replace(/^#/, "")] : [])].map(comparable);
  const isPlainNumber = (text: string): boolean => !/version|release/.test(name) && !/^0\d/.test(text);
  const wanted = /^(?:\d{4}-\d\d-\d\d|today|-?[\d.]+)$/i.test(value) ? typedArgument(view, value) : undefined;
  const isQuantity = (text: string): boolean =>
    wanted?.type === "date" || (isPlainNumber(text) && isPlainNumber(value));
  const isEqual = (text: string): boolean =>
    spellings.includes(comparable(text)) ||
    (wanted !== undefined && isQuantity(text) && byTypedValue(typed(text), wanted) === 0);
  let linking: Set<Doc> | undefined;
  const linksThere = (doc: Doc): boolean => {
    const target = linking ? undefined : attempt(() => lookUpNote(view, withoutBrackets(unquoted(value))));
    linking ??= new Set(
      target ? linksTo(view, target.path).flatMap((link) => (link.key === name ? link.from : [])) : [],
    );
    return linking.has(doc);
  };
  return (doc) => {
    const values = texts([statedValue(doc, key) ?? null, noteValue(doc, key) ?? null]);
    return values.some(isEqual) || (values.some((text) => /\[|\.md\b/.test(text)) && linksThere(doc));
  };
}

function unquoted(value: string): string {
  return value.replace(/^(["'])(.*)\1$/s, "$2");
}

/** `today` is a date, and so is a span such as `7d`, which counts backwards, or `+7d`. */
function typedArgument({ brain }: View, value: string): Typed {
  const now = brain.host.now();
  if (value.toLowerCase() === "today") return { type: "date", value: localDay(now) };
  const span =
    /^[-+]?\d+[dwmy]$/.test(value) &&
    parseTypedDate(value.replace(/^[-+]/, ""), now, value.startsWith("+") ? "future" : "past");
  return span ? { type: "date", value: span.day } : typed(value);
}
