// Conversations come as rows of JSON, as one object, or as a list that may be too large to hold in memory.
import { JSONParser } from "@streamparser/json";
import { attempt } from "../../system/attempt.js";
import { type Input, readHead, readLines, readWhole } from "../input.js";
import { cannotImport, type Item, skipped } from "../item.js";
import { isChatGptConversation, readChatGptConversation } from "./chatgpt.js";
import { isClaudeConversation, isClaudeProject, readClaudeConversation, readClaudeProject } from "./claude-ai.js";
import { claudeCode } from "./claude-code.js";
import { codex } from "./codex.js";
import { copilot } from "./copilot.js";
import { gemini } from "./gemini.js";
import { isOpenCodeSession, readOpenCodeSession } from "./opencode.js";
import { conversation } from "./said.js";
import type { TranscriptFormat } from "./transcript.js";
import { at, textAt } from "./values.js";

const TRANSCRIPTS = [claudeCode, codex, gemini, copilot];
const EXPORTS = [
  [isChatGptConversation, readChatGptConversation],
  [isClaudeConversation, readClaudeConversation],
  [isClaudeProject, readClaudeProject],
  [isOpenCodeSession, readOpenCodeSession],
] as const;
const SUBAGENTS = "is a subagent's conversation";
const ROWS_TO_TELL_BY = 200;
const MOST_OBJECT_MEGABYTES = 100;

/** Returns whether the format was known. */
type Reader = AsyncGenerator<Item, boolean>;

export async function* readJson(input: Input): Reader {
  const isList = /^\uFEFF?\s*\[/.test(String(await readHead(input))) && !/\.jsonl$/i.test(input.name);
  if (isList) return yield* readEach(input, elementsOf(input));
  for await (const row of rowsOf(input, () => undefined, ROWS_TO_TELL_BY)) {
    const format = TRANSCRIPTS.find((one) => one.recognises(row));
    if (format) return yield* readTranscript(input, format);
    if (isExported(row))
      return yield* readEach(
        input,
        rowsOf(input, () => undefined),
      );
  }
  if (/\.jsonl$/i.test(input.name)) return false;
  const text = String(await readWhole(input, MOST_OBJECT_MEGABYTES)).trim();
  const whole: unknown = attempt(() => JSON.parse(text));
  if (whole === undefined && /\.json$/i.test(input.name)) throw cannotImport("is JSON that is damaged or cut short");
  if (!gemini.recognises(whole)) return yield* readEach(input, [at(whole, "conversations") ?? whole].flat());
  const source = await gemini.read([whole]);
  yield source ? conversation(input.source, source) : skipped(input.source, SUBAGENTS);
  return true;
}

async function* readTranscript(input: Input, format: TranscriptFormat): Reader {
  let damaged = 0;
  const source = await format.read(rowsOf(input, () => damaged++));
  if (damaged > 0)
    yield { kind: "warning", message: `${input.source}: damaged lines that were passed over: ${damaged}` };
  yield source ? conversation(input.source, source) : skipped(input.source, SUBAGENTS);
  return true;
}

async function* rowsOf(input: Input, onDamage: () => void, most = Infinity): AsyncGenerator<unknown> {
  let count = 0;
  for await (const line of readLines(input)) {
    if (line.trim() === "") continue;
    if (++count > most) return;
    const row: unknown = attempt(() => JSON.parse(line.trim()));
    if (typeof row === "object") yield row;
    else onDamage();
  }
}

/** Holds one element at a time. Those before any damage are yielded before it throws. */
async function* elementsOf(input: Input): AsyncGenerator<unknown> {
  const parser = new JSONParser({ paths: ["$.*"], keepStack: false, stringBufferSize: 64 * 1024 });
  const elements: unknown[] = [];
  let isDamaged = false;
  parser.onValue = ({ value }) => elements.push(value);
  parser.onError = () => {
    isDamaged = true;
  };
  for await (const chunk of input.open()) {
    parser.write(chunk);
    yield* elements.splice(0);
    if (isDamaged) break;
  }
  if (isDamaged || !parser.isEnded)
    throw cannotImport("is JSON that is damaged or cut short; what came before that was read");
}

function isExported(value: unknown): boolean {
  return EXPORTS.some(([recognises]) => recognises(value));
}

async function* readEach(input: Input, values: AsyncIterable<unknown> | unknown[]): Reader {
  let [known, unknown] = [0, 0];
  for await (const value of values) {
    const [, read] = EXPORTS.find(([recognises]) => recognises(value)) ?? [];
    if (!read) {
      unknown++;
      continue;
    }
    const item = `${input.source}: conversation ${++known + unknown}`;
    if (at(value, "is_do_not_remember") === true) yield skipped(item, "is marked as not to be remembered");
    else if (textAt(value, "info.parentID")) yield skipped(item, SUBAGENTS);
    else yield conversation(item, read(value));
  }
  if (known > 0 && unknown > 0)
    yield { kind: "warning", message: `${input.source}: entries in an unknown format: ${unknown}` };
  return known > 0;
}
