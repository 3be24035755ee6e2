// Something to read: a file, an entry of an archive, or a page that was fetched.

import { createReadStream, statSync } from "node:fs";
import { basename } from "node:path";
import type { Origin, OriginOf } from "../sources/origin.js";
import { cannotImport } from "./item.js";

export const MEGABYTE = 1024 * 1024;
const HEAD_BYTES = 16 * 1024;
const LONGEST_LINE = 64 * MEGABYTE;

export interface Input extends Origin {
  /** Its file name. In a folder or an archive, its path from there, which starts with that one's name. */
  name: string;
  size: number;
  isBulk: boolean;
  /** In milliseconds since 1970. */
  modified?: number;
  /** Set if it is a file on the disk. */
  path?: string;
  /** Set if it was fetched. */
  url?: string;
  contentType?: string;
  open(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

/** Throws if it is not there. */
export function fileInput(originOf: OriginOf, path: string, nameInFolder?: string): Input {
  const { size, mtimeMs } = statSync(path);
  return {
    ...originOf(path),
    name: nameInFolder ?? basename(path),
    isBulk: nameInFolder !== undefined,
    size,
    modified: mtimeMs,
    path,
    open: () => createReadStream(path, { highWaterMark: 256 * 1024 }),
  };
}

export function withoutExtension(name: string): string {
  return name.replace(/(?<=[^/])\.[a-z]\w{0,7}$/i, "");
}

export async function readHead(input: Input): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of input.open()) {
    head = Buffer.concat([head, chunk.subarray(0, HEAD_BYTES)]);
    if (head.length >= HEAD_BYTES) break;
  }
  return head;
}

/** For a format that cannot be streamed. */
export async function readWhole(input: Pick<Input, "open">, mostMegabytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of input.open()) {
    size += chunk.length;
    if (size > mostMegabytes * MEGABYTE)
      throw cannotImport(`is larger than ${mostMegabytes} MB, the limit for its format`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The lines of UTF-8 text. One that is absurdly long is cut, and so no longer parses. */
export async function* readLines(input: Input): AsyncGenerator<string> {
  let unfinished: Buffer[] = [];
  let length = 0;
  for await (const chunk of input.open()) {
    let start = 0;
    for (let end = chunk.indexOf(10); end >= 0; end = chunk.indexOf(10, start)) {
      yield Buffer.concat([...unfinished, chunk.subarray(start, end)]).toString();
      [unfinished, length, start] = [[], 0, end + 1];
    }
    length += chunk.length - start;
    if (length < LONGEST_LINE) unfinished.push(chunk.subarray(start));
  }
  yield Buffer.concat(unfinished).toString();
}
