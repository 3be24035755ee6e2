import { readSync } from "node:fs";
import { systemCode } from "../errors.js";

const CHUNK_BYTES = 64 * 1024;

/** Reads a descriptor that does not block to its end, without Node's streams. Undefined past either limit. */
export function readByPolling(descriptor: number, milliseconds: number, maxBytes = Infinity): Buffer | undefined {
  const deadline = Date.now() + milliseconds;
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const chunks: Buffer[] = [];
  for (let size = 0; size <= maxBytes && Date.now() < deadline; ) {
    try {
      const length = readSync(descriptor, buffer);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(buffer.subarray(0, length)));
      size += length;
    } catch (error) {
      if (systemCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
  return undefined;
}
