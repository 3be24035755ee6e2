// Frontmatter as people type it, which YAML would refuse or read as something else.
import { quotedYaml } from "./yaml-text.js";

export interface Repair {
  /** Counted from 1. */
  line: number;
  /** What was typed, in words that follow "read although". */
  slip: string;
}

/** A quick test for every slip below, since it is asked of each note. */
const MAY_HAVE_SLIPS = /^(?:[^\s:#-](?:[^:\n]{0,60}:[^ \n]|[^:\n]*：)|[ \t]*-[^\s-])/m;
const HASH_AFTER_SPACE = /[ [,]#[^\s#]/;
/** `https://…` and `key:: value` are no keys without a space. */
const TIGHT_KEY =
  /^([a-z\xc0-\ud7ff][\w\xc0-\ud7ff-]{0,40}(?: [\w\xc0-\ud7ff-]{1,20}){0,2})(?::(?![ \t:]|\/\/|$)|：)\s*(.*)$/i;
const KEY = /^([^\s:#-][^:]*):(?:[ \t]+(.*))?$/;
const LIST_KEY = /^(?:tags?|alias(?:es)?|categories|keywords)$/i;
const TEXT_KEY = /^(?:title|description|summary)$/i;
const HASH_TAG = /(?<=^|[\s,[])#[^\s#,[\]"']+/g;

/** The source with its slips corrected, line for line. The result need not be valid YAML. */
export function repairYaml(source: string): { source: string; repairs: Repair[] } {
  const repairs: Repair[] = [];
  if (!MAY_HAVE_SLIPS.test(source) && !(source.includes("#") && HASH_AFTER_SPACE.test(source)))
    return { source, repairs };
  let key = "";
  let awaitsItems = false;
  const lines = source.split("\n").map((written, index) => {
    let line = written;
    const correct = (corrected: string, slip: string): void => {
      if (corrected !== line) repairs.push({ line: index + 1, slip });
      line = corrected;
    };
    const [, tightKey, tightValue] = TIGHT_KEY.exec(line) ?? [];
    if (tightKey) correct(`${tightKey}: ${tightValue}`.trimEnd(), `\`${tightKey}\` lacks a plain colon and a space`);

    const [, name, value = ""] = KEY.exec(line) ?? [];
    if (name !== undefined) {
      key = name;
      awaitsItems = value === "";
      const quoted = withHashesQuoted(key, value.trimEnd());
      if (quoted) correct(`${key}: ${quoted}`, `an unquoted # in \`${key}\` starts a comment in YAML`);
    } else if (awaitsItems && LIST_KEY.test(key)) {
      correct(line.replace(/^([ \t]*-)(?=[^\s-])/, "$1 "), `an item of \`${key}\` lacks a space after its dash`);
      const quoted = line.replace(/^([ \t]*- +)(#[^\s#]\S*)[ \t]*$/, (_, dash, tag) => dash + quotedYaml(tag));
      correct(quoted, `an unquoted # in \`${key}\` starts a comment in YAML`);
    }
    return line;
  });
  return { source: lines.join("\n"), repairs };
}

/**
 * `#a #b`, `[#a, b]` and the title `Fix issue #42`, written so that YAML reads them. Null if there is nothing to do.
 * A `#` with a space after it starts a comment on purpose.
 */
function withHashesQuoted(key: string, value: string): string | null {
  if (!value.includes("#") || /["']|^[|>]/.test(value)) return null;
  const commentStart = value.search(/(?<=^|\s)#(?:[\s#]|$)/);
  const meant = commentStart < 0 ? value : value.slice(0, commentStart).trimEnd();
  const comment = value.slice(meant.length);
  if (TEXT_KEY.test(key)) return /(?:^|\s)#\d/.test(meant) ? quotedYaml(meant) + comment : null;
  if (!LIST_KEY.test(key) || meant.search(HASH_TAG) < 0 || /\][ \t]+#/.test(meant)) return null;
  const isList = meant.startsWith("[") && !meant.startsWith("[[");
  if (!isList) return quotedYaml(meant) + comment;
  const items = meant.slice(1, -1).split(/,|\s(?=#)/);
  const filled = items.map((item) => item.trim()).filter(Boolean);
  return meant.endsWith("]") ? `[${filled.map(quotedYaml).join(", ")}]${comment}` : null;
}
