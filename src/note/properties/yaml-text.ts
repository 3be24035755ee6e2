import { type Properties, plainScalar, type Value } from "./values.js";

/** What YAML 1.1, which Kluris and many other tools read, would take for a boolean or a number. */
const OTHER_TYPE = /^(?:y|n|yes|no|on|off|true|false|null|0[xob]\w+|[\d_.]+(?:e[+-]?\d+)?)$/i;

/** A value as one line of YAML. Whatever a string holds, it reads back as that string. */
export function yamlText(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(yamlText).join(", ")}]`;
  if (typeof value !== "string") return JSON.stringify(value);
  // Here and not at the top, since building its classes would cost every command a millisecond.
  const plain = /^(?:[\p{L}\p{N}_/]|\.\.?\/)(?:[\p{L}\p{N}\p{M}_ ./()+'@-]*[\p{L}\p{N}\p{M}_./)+])?$/u;
  return plain.test(value) && !OTHER_TYPE.test(value) && plainScalar(value) === value ? value : quotedYaml(value);
}

/** JSON strings are YAML, once the characters that only YAML treats specially are escaped too. */
export function quotedYaml(text: string): string {
  const escaped = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escaped);
}

/** A whole note, from flat properties and a body. */
export function withProperties(properties: Properties, body: string): string {
  const lines = Object.entries(properties).map(([key, value]) => `${key}: ${yamlText(value)}\n`);
  return `---\n${lines.join("")}---\n${body}`;
}
