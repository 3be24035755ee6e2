// A thread of a large build. It answers each batch of files with the bytes of its segment.

import { parentPort, workerData } from "node:worker_threads";
import { TermKernel } from "../segment/term-kernel.js";
import { indexBatch } from "./build.js";
import type { SourceFile } from "./index-note.js";

const kernel = new TermKernel();

parentPort?.on("message", async (batch: SourceFile[]) => {
  const bytes = await indexBatch(kernel, workerData, batch);
  // A large buffer has its memory to itself, and can be handed over without a copy.
  const isOwnMemory = bytes.length === bytes.buffer.byteLength;
  parentPort?.postMessage(bytes, isOwnMemory ? [bytes.buffer as ArrayBuffer] : []);
});
