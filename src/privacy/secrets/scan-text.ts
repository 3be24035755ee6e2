import { posix } from "node:path";
import { lintSource } from "@secretlint/core";
import { secretLintProfiler } from "@secretlint/profiler";
import { rules as presetRules } from "@secretlint/secretlint-rule-preset-recommend";
import { Lines } from "../../note/lines.js";
import type { Rule } from "./rules.js";

/** A place where a rule matched. It never holds what matched. */
export interface Hit {
  line: number;
  rule: string;
  severity: Rule["severity"];
}

// Secretlint's profiler is always on, and gets slower with every file: it keeps each mark and searches them all.
secretLintProfiler.mark = () => undefined;

/** Our `url-password` rule replaces the first two. The third would let a `secretlint-disable` comment hide a secret. */
const REPLACED = ["basicauth", "database-connection-string", "filter-comments"];
const SECRETLINT = {
  rules: presetRules
    .filter(({ meta }) => !REPLACED.some((name) => meta.id.endsWith(name)))
    .map((rule) => ({ id: rule.meta.id, rule })),
} as Parameters<typeof lintSource>[0]["options"]["config"];

/** The offsets of suspect text. */
export interface Match extends Omit<Hit, "line"> {
  start: number;
  end: number;
}

/** Runs secretlint's preset and these rules over a text. */
export async function scanText(path: string, text: string, rules: Rule[]): Promise<Hit[]> {
  const found = await findMatches(path, text, rules);
  const lines = found.length > 0 ? new Lines(text) : null;
  return found.map(({ start, rule, severity }) => ({ line: lines?.at(start) ?? 1, rule, severity }));
}

export async function findMatches(path: string, text: string, rules: Rule[]): Promise<Match[]> {
  const source = { content: text, filePath: path, ext: posix.extname(path), contentType: "text" } as const;
  const { messages } = await lintSource({
    source,
    options: { config: SECRETLINT, maskSecrets: true, noPhysicFilePath: true },
  });
  const known = messages.filter(({ range }) => !/example|xxxxxx/i.test(text.slice(...range)));
  const found: Match[] = known.map(({ range: [start, end], ruleId }) => ({
    start,
    end,
    rule: ruleId.replace(/^.*secretlint-rule-/, ""),
    severity: "block",
  }));
  for (const { id, severity, pattern, confirm } of rules) {
    for (const match of text.matchAll(pattern)) {
      const groups = match.groups ?? {};
      const value = groups.value ?? match[0];
      if (!(confirm?.(value, groups) ?? true)) continue;
      const start = match.index + match[0].lastIndexOf(value + (groups.host ? "@" : ""));
      found.push({ start, end: start + value.length, rule: id, severity });
    }
  }
  return found;
}
