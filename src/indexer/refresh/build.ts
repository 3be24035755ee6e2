import { once } from "node:events";
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { assetPath } from "../../system/assets.js";
import { SegmentWriter } from "../segment/segment-writer.js";
import { TermKernel } from "../segment/term-kernel.js";
import { indexFile, type Source, type SourceFile } from "./index-note.js";

/** Bounds the memory that a build needs, whatever the size of the brain. */
const TEXT_PER_SEGMENT = 32 * 1024 * 1024;
/** With less than this to do, a thread would spend most of its time starting and warming up. */
const TEXT_PER_THREAD = 4 * 1024 * 1024;
/** What it costs to open a note and read its properties, in bytes of text that take as long. */
const TEXT_PER_NOTE = 2000;
const MAX_THREADS = 4;
const NOTES_PER_TURN = 200;

/** Told how many notes have been indexed, out of how many. */
export type Progress = (done: number, total: number) => void;

/** Indexes files into as many segments as they need, and hands over the bytes of each as it is finished. */
export async function buildSegments(
  source: Source,
  files: SourceFile[],
  onSegment: (bytes: Buffer) => void,
  onProgress?: Progress,
): Promise<void> {
  const total = files.reduce((sum, file) => sum + weightOf(file), 0);
  const threads = Math.max(1, Math.min(availableParallelism(), MAX_THREADS, Math.floor(total / TEXT_PER_THREAD)));
  const segmentsPerThread = Math.ceil(total / threads / TEXT_PER_SEGMENT);
  const queue = batches(files, total / (threads * segmentsPerThread));
  const kernel = new TermKernel();
  let done = 0;
  const advance = (notes: number): void => {
    done += notes;
    onProgress?.(done, files.length);
  };
  const workHere = async (): Promise<void> => {
    for (let batch = queue.pop(); batch; batch = queue.pop())
      onSegment(await indexBatch(kernel, source, batch, advance));
  };
  /** If a thread fails, its batch goes back in the queue. The main thread then indexes it, and throws any real error. */
  const workInThread = async (): Promise<void> => {
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    const worker = new Worker(assetPath("dist", "index-worker.cjs"), { workerData: source, execArgv: [] });
    for (let batch = queue.pop(); batch; batch = queue.pop()) {
      worker.postMessage(batch);
      const [bytes]: Uint8Array[] = await once(worker, "message").catch(() => []);
      if (!bytes) {
        queue.push(batch);
        break;
      }
      onSegment(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
      advance(batch.length);
    }
    void worker.on("error", () => undefined).terminate();
  };
  const workers = Array.from({ length: threads - 1 }, () => workInThread().catch(() => undefined));
  await Promise.all([...workers, workHere()]);
  await workHere();
}

/** One segment. It pauses now and then, so that a server still answers and threads get their next batch. */
export async function indexBatch(
  kernel: TermKernel,
  source: Source,
  batch: SourceFile[],
  onNotes?: (n: number) => void,
): Promise<Buffer> {
  const writer = new SegmentWriter(kernel);
  for (let first = 0; first < batch.length; first += NOTES_PER_TURN) {
    if (first > 0) await nextTurn();
    const turn = batch.slice(first, first + NOTES_PER_TURN);
    for (const file of turn) indexFile(writer, source, file);
    onNotes?.(turn.length);
  }
  return writer.finish();
}

function weightOf(file: SourceFile): number {
  return Math.min(file.stamp[0], TEXT_PER_SEGMENT) + TEXT_PER_NOTE;
}

function batches(files: SourceFile[], share: number): SourceFile[][] {
  const all: SourceFile[][] = [];
  let filled = 0;
  for (const file of files) {
    if (filled >= share * all.length) all.push([]);
    all.at(-1)!.push(file);
    filled += weightOf(file);
  }
  return all;
}
