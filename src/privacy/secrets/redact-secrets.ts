import { PLACEHOLDER, RULES, type Rule } from "./rules.js";
import { findMatches } from "./scan-text.js";

const MARK = "[redacted]";
/** Too eager to block a commit by. Here a false alarm costs only a word that the original still has. */
const EAGER = [
  /\bmysql\w*\b.{0,200}?\s-p["']?(?<value>[^\s"']{6,200})/g,
  /\s(?:-u|--user)[ =]["']?[^\s:"']{1,100}:(?<value>[^\s"']{6,200})/g,
  /(?:passw(?:or)?d|passphrase|secret|token|api[ _-]?key)["'*`]{0,3}(?: is |: ?| ?= ?| {1,40}\| {1,40}| )["'*`]{0,3}(?<value>[\w!@#%^&+/=~-]{8,200})/gi,
  /\b(?:set-)?cookie: {0,9}[\w-]{1,80}=(?<value>[^\n"'`]{8,2000})/gi,
  /[?&][\w-]{0,30}(?:sig|signature|key|token|secret|credential|auth|code)=(?<value>[\w%+/=.~-]{12,2000})/gi,
];
const CREDENTIALS: Rule[] = [
  ...RULES.filter(({ severity, tier }) => severity === "block" && !tier),
  ...EAGER.map((pattern): Rule => ({ id: "password", severity: "block", pattern, confirm: isJumbled })),
];
/** A converter writes `a_b` as `a\_b`, and `x:y@z` as `x\:y\@z`. */
const ESCAPE = /\\(?=[_*:@=#~&.+-])/g;
/** Some of secretlint's ranges end inside the secret. */
const REST_OF_TOKEN = /[\w+/=~-]*/y;
/** The rule for a private key stops after its first characters. One that was cut short has no last line. */
const REST_OF_KEY =
  /(?:[\w+/=]*(?:[\s>]|\\+[nr]?)+(?=[\w+/=]{16}|[\w+/=]+(?:[\s>]|\\+[nr]?)+(?:=\S{4}\s+)?-----END|-----END))*[\w+/=]*(?:-----END [A-Z ]+-----)?/y;
const SEPARATOR = "\n\n";

type Range = [start: number, end: number];

/** Replaces each credential in some texts. They are checked as one, since every call of secretlint has a fixed cost. */
export async function redactSecrets(texts: string[]): Promise<{ texts: string[]; count: number }> {
  const whole = texts.join(SEPARATOR);
  const ranges = merged([...(await rangesIn(whole)), ...(await rangesBehindEscapes(whole))]);
  let offset = 0;
  let next = 0;
  const redacted = texts.map((text) => {
    const end = offset + text.length;
    let kept = "";
    for (let range = ranges[next]; range && range[0] < end; range = ranges[++next]) {
      kept += whole.slice(offset, Math.max(offset, range[0])) + MARK;
      offset = Math.min(range[1], end);
      if (range[1] > end + SEPARATOR.length) break;
    }
    kept += whole.slice(offset, end);
    offset = end + SEPARATOR.length;
    return kept;
  });
  return { texts: redacted, count: ranges.length };
}

async function rangesIn(text: string): Promise<Range[]> {
  const matches = await findMatches("text.md", text, CREDENTIALS);
  return matches.map(({ start, end, rule }) => {
    const rest = rule === "private-key" ? REST_OF_KEY : REST_OF_TOKEN;
    rest.lastIndex = end;
    return [start, end + (rest.exec(text)?.[0].length ?? 0)];
  });
}

async function rangesBehindEscapes(text: string): Promise<Range[]> {
  // Where each backslash stood, as an offset in the text without them.
  const escapes = Array.from(text.matchAll(ESCAPE), ({ index }, earlier) => index - earlier);
  if (escapes.length === 0) return [];
  const withEscapes = (offset: number): number => offset + escapes.findLastIndex((at) => at < offset) + 1;
  const ranges = await rangesIn(text.replace(ESCAPE, ""));
  return ranges.map(([start, end]) => [withEscapes(start), withEscapes(end)]);
}

function merged(ranges: Range[]): Range[] {
  const apart: Range[] = [];
  for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
    const last = apart.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else apart.push([start, end]);
  }
  return apart;
}

/** A digit follows a letter twice or more. In a name such as `sha256` or `argon2id` it does once. */
function isJumbled(value: string): boolean {
  return (value.match(/[a-z]\d/gi)?.length ?? 0) >= 2 && !PLACEHOLDER.test(value);
}
