// Tells an input's format from its content, and hands it to that format's reader. Each reader is loaded only if needed.

import { fileNameOf, folderOf } from "../brain/paths.js";
import { decode, looksBinary } from "../note/decode.js";
import { FILE_RULES } from "../privacy/secrets/rules.js";
import type { Host } from "../system/host.js";
import { isInstructionFile, isMemoryFile, readInstructions, readMemory } from "./agent-files/agent-files.js";
import { readJson } from "./conversations/json.js";
import { readDocument, readHtml, readMarkdown, readPlainText } from "./documents/documents.js";
import { type Input, readHead } from "./input.js";
import { cannotImport, type Items, reasonFor, skipped } from "./item.js";
import { LINKEDIN_TABLE, readLinkedIn } from "./profile/linkedin.js";
import type { MailTally } from "./profile/mail-tally.js";
import type { Meter } from "./progress.js";

export interface Reading {
  host: Host;
  meter: Meter;
  /** All the mailboxes of one import are counted together, since an inbox has only half of each exchange. */
  mail: MailTally;
  /** The start of the first day that is wanted, in milliseconds since 1970. */
  since: number;
  /** It is inside an archive. */
  isNested?: boolean;
}

const MBOX = /^From \S+ .*\d{4}.*\r?\n[!-9;-~]+:/;
const JSON_START = /^\s*(?:\{\s*["}]|\[\s*[{\]])/;
const HTML_START = /^\s*(?:<\?xml[^>]*>\s*)?(?:<!--[\s\S]*?-->\s*)*<(?:!doctype\s+html|html|head|body)\b/i;
const PASSWORD_TABLE = /^.*password/i;
const MARKDOWN_NAME = /\.(?:md|markdown|mdx|mdc)$/i;
/** In a folder, other text is code or data. */
const TEXT_NAME = /\.(?:txt|text|rst|adoc|org)$|\/(?:readme|notes|changelog|todo)$/i;
const CONVERSATIONS = /^conversations(?:-\d+)?\.json$/;
const WANTED_IN_CHAT_EXPORT = /(?:^|\/)(?:conversations(?:-\d+)?|projects(?:\/[^/]+)?)\.json$/;

/** Known by their first bytes, and not read. */
const OTHER_FORMATS: [start: string, reason: string][] = [
  ["\xd0\xcf\x11\xe0", "is an Office file that is encrypted, or in the old format; save it as docx without a password"],
  ["{\\rtf", "is RTF; save it as docx"],
  ["\x1f\x8b", "is packed with gzip; unpack it first"],
  ["\xfd7zXZ", "is packed with xz; unpack it first"],
  ["\x28\xb5\x2f\xfd", "is packed with zstd; unpack it first"],
  ["age-encryption.org/", "is encrypted"],
];

/** An input that fails is named with its reason, and the rest go on. */
export async function* readInputs(inputs: Input[], reading: Reading): Items {
  const { tables, others, leftOut } = sortOut(inputs);
  if (leftOut.length > 0) {
    const reason = `and ${leftOut.length - 1} other files of the export are not conversations or profile tables`;
    yield skipped(leftOut[0]?.source ?? "", leftOut.length > 1 ? reason : "is not a conversation or a profile table");
  }
  if (tables.length > 0) yield* readLinkedIn(tables);
  for (const input of reading.meter.track(others)) {
    if ((input.modified ?? Infinity) < reading.since) continue;
    try {
      yield* readInput(input, reading);
    } catch (error) {
      yield skipped(input.source, reasonFor(error));
    }
  }
}

/** An export comes with files that must not become notes. ChatGPT's chat.html, for one, has every abandoned branch. */
function sortOut(inputs: Input[]): Record<"tables" | "others" | "leftOut", Input[]> {
  const isAnchor = ({ name, isBulk }: Input): boolean =>
    isBulk &&
    (CONVERSATIONS.test(fileNameOf(name)) || /^(?:Profile|Positions|Connections)\.csv$/.test(fileNameOf(name)));
  const exports = [...new Set(inputs.filter(isAnchor).map(({ name }) => `${folderOf(name)}/`))];
  const sorted: ReturnType<typeof sortOut> = { tables: [], others: [], leftOut: [] };
  for (const input of inputs) {
    const isInExport = input.isBulk && exports.some((folder) => input.name.startsWith(folder));
    const isExtra = isInExport && isExportsOwn(input.name) && !WANTED_IN_CHAT_EXPORT.test(input.name);
    if ((isInExport || !input.isBulk) && LINKEDIN_TABLE.test(fileNameOf(input.name))) sorted.tables.push(input);
    else sorted[isExtra ? "leftOut" : "others"].push(input);
  }
  return sorted;
}

function isExportsOwn(name: string): boolean {
  return /(?:\/chat\.html|\.(?:json|csv|png|jpe?g|webp|wav|dat))$/i.test(name);
}

async function* readInput(input: Input, reading: Reading): Items {
  if (FILE_RULES.some(({ pattern }) => pattern.test(input.name))) throw cannotImport("is a file of credentials");
  const head = await readHead(input);
  const bytes = head.toString("latin1");
  const { text } = decode(head);
  const isBinary = looksBinary(text);
  if (head.length === 0) throw cannotImport("is empty");
  if (bytes.startsWith("%PDF-") || (isBinary && bytes.slice(0, 1024).includes("%PDF-")))
    return yield await (await import("./documents/pdf.js")).readPdf(input);
  if (/^PK\p{Cc}{2}/u.test(bytes)) return yield* readArchive(input, reading);
  if (bytes.startsWith("SQLite format 3\0"))
    return yield* (await import("./conversations/opencode-database.js")).readDatabase(input);
  if (MBOX.test(bytes)) return (await import("./profile/mbox.js")).readMbox(input, reading.mail);

  const [, reason] = OTHER_FORMATS.find(([start]) => bytes.startsWith(start)) ?? [];
  if (reason || isBinary) throw cannotImport(reason ?? "is in no format that can be imported");
  yield* readText(input, text, reading);
}

/** Markdown and plain text have no mark of their own, so there the name decides. */
async function* readText(input: Input, start: string, { host }: Reading): Items {
  if (PASSWORD_TABLE.test(start) && /\.[ct]sv$/i.test(input.name)) throw cannotImport("is a table of passwords");
  const isMarkdown = MARKDOWN_NAME.test(input.name) || /markdown/.test(input.contentType ?? "");
  const isProse = isMarkdown || TEXT_NAME.test(input.name);
  if (JSON_START.test(start) || /\.jsonl$/i.test(input.name)) {
    const wasKnown = yield* readJson(input);
    if (wasKnown) return;
    if (!isProse) throw cannotImport("is JSON, but no conversation in a known format");
  }
  const isCalledHtml = /\.x?html?$/i.test(input.name) || /html/.test(input.contentType ?? "");
  if (
    HTML_START.test(start) ||
    isCalledHtml ||
    (!isProse && !input.isBulk && /^\s*<(?:h\d|p|div|table|[ou]l|article)\b/i.test(start))
  )
    return yield await readDocument(input, readHtml);
  if (isInstructionFile(input)) return yield await readInstructions(input, host);
  if (isMarkdown && isMemoryFile(input, start)) return yield await readMemory(input);
  if (input.isBulk && !isProse) throw cannotImport("is not a document; name it alone to import it as text");
  yield await readDocument(input, isMarkdown ? readMarkdown : readPlainText);
}

async function* readArchive(input: Input, reading: Reading): Items {
  const { entries, close } = await (await import("./zip.js")).openZip(input);
  try {
    if ([...entries.keys()].some((path) => /^word\/document\d*\.xml$/.test(path)))
      return yield await (await import("./documents/docx.js")).readDocx(input, [...entries.values()]);
    if (entries.has("[Content_Types].xml") || entries.has("mimetype"))
      throw cannotImport("is an office document or a book, but not docx; save it as docx or PDF");
    if (reading.isNested) throw cannotImport("is an archive inside an archive; unpack the outer one first");
    const isHidden = (path: string): boolean => /(?:^|\/)(?:\.[^./]|__MACOSX\/|node_modules\/)/.test(path);
    const shown = [...entries].flatMap(([path, entry]) => (isHidden(path) ? [] : entry));
    if (shown.length === 0) throw cannotImport("is an empty archive");
    yield* readInputs(shown, { ...reading, isNested: true });
  } finally {
    close();
  }
}
