import { VaultError } from "../../errors.js";

export type Operator = "=" | "!=" | "<" | "<=" | ">" | ">=" | "contains" | "is missing" | "is not missing";

export interface Condition {
  key: string;
  operator: Operator;
  value: string;
}

/** The first of these divides the key from the value, so a value may hold any of them. */
const OPERATOR = /!=|<=|>=|==?|<>?|>|\s+contains(?:\s+|$)|\s+is\s+(?:not\s+)?missing\s*$/i;
const FORMS =
  'Write it as status=done, status!=done, "rating>5", "due<today", "tags contains ops" or "owner is missing".';

/** Throws an error that gives the column at which it stops making sense. */
export function parseCondition(written: string): Condition {
  const fault = (at: number, what: string): VaultError =>
    new VaultError("usage", `"${written}" is not a condition: at column ${at + 1}, ${what}`, FORMS);
  const found = OPERATOR.exec(written);
  if (!found) throw fault(/^\s*[^\s!~:]*\s*/.exec(written)?.[0].length ?? 0, "an operator must follow the property");
  const key = written.slice(0, found.index).trim();
  const end = found.index + found[0].length;
  const value = written.slice(end).trim();
  const operator = found[0].trim().toLowerCase().replace(/\s+/g, " ").replace("==", "=");
  if (key === "") throw fault(0, "a property must come first");
  if (/\snot$/i.test(key)) throw fault(found.index - 3, `"not" cannot stand before ${operator}`);
  if (/^=[<>]/.test(written.slice(found.index))) throw fault(found.index, "write the = last, as in >=");
  if (operator === "<>") throw fault(found.index, 'write != for "is not"');
  if (value === "" && operator.endsWith("=") && !/[<>]/.test(operator))
    return { key, operator: operator === "=" ? "is missing" : "is not missing", value };
  if (value === "" && !operator.endsWith("missing")) throw fault(end, `a value must follow ${operator}`);
  if (/^[<>]/.test(operator) && /^[<>=]/.test(value)) throw fault(end, `${value.charAt(0)} cannot follow ${operator}`);
  return { key, operator: operator as Operator, value };
}
