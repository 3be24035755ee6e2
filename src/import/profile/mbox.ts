import { fileNameOf } from "../../brain/paths.js";
import { decode } from "../../note/decode.js";
import type { Input } from "../input.js";
import type { MailTally } from "./mail-tally.js";

const START = "\nFrom ";
const LONGEST_HEADERS = 256 * 1024;
/** Some programs do not escape a `From` at the start of a line in a body, so the line must have its date, and a header below it. */
const FROM_LINE = /^\nFrom \S+ .*\d{4}.*\r?\n[!-9;-~]+:/;

export async function readMbox(input: Input, tally: MailTally): Promise<void> {
  // Apple Mail calls each one `mbox`, inside a folder with its name.
  tally.begin(input.source, fileNameOf(input.source.replace(/\/mbox$/, "")));
  for await (const blocks of headerBlocks(input)) for (const block of blocks) tally.add(block);
}

/** The headers of the messages in each chunk. Bodies are skipped without being decoded. */
async function* headerBlocks(input: Input): AsyncGenerator<string[]> {
  let rest = Buffer.from("\n");
  const take = (chunk: Buffer): string[] => {
    const bytes = Buffer.concat([rest, chunk]);
    const blocks: string[] = [];
    let start = bytes.indexOf(START);
    for (; start >= 0; start = bytes.indexOf(START, start + 1)) {
      const end = endOfHeaders(bytes, start);
      if (end < 0) break;
      const { text } = decode(bytes.subarray(start, end));
      if (FROM_LINE.test(text)) blocks.push(text);
    }
    rest = bytes.subarray(start < 0 ? 1 - START.length : start);
    return blocks;
  };
  for await (const chunk of input.open()) yield take(chunk);
  yield take(Buffer.from("\n\n"));
}

/** Where the first blank line is; -1 if more bytes are needed to tell. */
function endOfHeaders(bytes: Buffer, start: number): number {
  for (let at = start; at >= 0; at = bytes.indexOf(10, at + 1)) {
    const isBlank = bytes[at + 1] === 10 || (bytes[at + 1] === 13 && bytes[at + 2] === 10);
    if (isBlank || at - start > LONGEST_HEADERS) return at;
  }
  return bytes.length - start > LONGEST_HEADERS ? bytes.length : -1;
}
