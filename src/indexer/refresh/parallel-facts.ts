// `lstat` for very many files. The system has no call that does several, so threads share the list.
import { assetPath } from "../../system/assets.js";
import { attempt } from "../../system/attempt.js";
import { type FileFacts, factsOf } from "./file-facts.js";

export interface Job {
  root: string;
  /** The next share that nobody has taken, and then a flag for each share that is done. */
  progress: Int32Array;
  /** `ROW` numbers for each path. The size is NaN if there is no such file. */
  rows: Float64Array;
}

/** With fewer files than this, a thread would spend most of its time starting. */
const FILES_PER_THREAD = 20_000;
const MAX_THREADS = 8;
const FILES_PER_SHARE = 256;
const ROW = 6;

/** Gives the facts of the path at an index, as they were at some time after this call. */
export function factsOfAll(root: string, paths: string[]): (index: number) => FileFacts | undefined {
  const direct = (index: number): FileFacts | undefined => factsOf(`${root}/${paths[index]}`);
  if (paths.length < 2 * FILES_PER_THREAD) return direct;
  const cores = process.getBuiltinModule("node:os").availableParallelism();
  const helpers = Math.min(cores, MAX_THREADS, Math.floor(paths.length / FILES_PER_THREAD)) - 1;
  if (helpers === 0) return direct;

  const progress = new Int32Array(new SharedArrayBuffer(4 * (1 + Math.ceil(paths.length / FILES_PER_SHARE))));
  const rows = new Float64Array(new SharedArrayBuffer(8 * ROW * paths.length));
  const job = { root, progress, rows };
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  const options = { workerData: { ...job, paths: paths.join("\0") }, execArgv: [] };
  const start = (): void =>
    new Worker(assetPath("dist", "facts-worker.cjs"), options).on("error", () => undefined).unref();
  for (let i = 0; i < helpers; i++) attempt(start);
  takeShares(job, paths);
  return (index) => {
    // Nothing waits for a thread. If one is still at its last share, or has failed, that share is done again here.
    if (Atomics.load(progress, 1 + Math.floor(index / FILES_PER_SHARE)) === 0) return direct(index);
    const at = index * ROW;
    const size = rows[at]!;
    if (Number.isNaN(size)) return undefined;
    return {
      dev: rows[at + 1]!,
      nlink: rows[at + 2]!,
      ino: rows[at + 3]!,
      size,
      mtimeMs: rows[at + 4]!,
      ctimeMs: rows[at + 5]!,
    };
  };
}

export function takeShares({ root, progress, rows }: Job, paths: string[]): void {
  for (let share = Atomics.add(progress, 0, 1); share + 1 < progress.length; share = Atomics.add(progress, 0, 1)) {
    const end = Math.min(paths.length, (share + 1) * FILES_PER_SHARE);
    for (let index = share * FILES_PER_SHARE; index < end; index++) {
      const facts = factsOf(`${root}/${paths[index]}`);
      if (facts) rows.set([facts.size, facts.dev, facts.nlink, facts.ino, facts.mtimeMs, facts.ctimeMs], index * ROW);
      else rows[index * ROW] = Number.NaN;
    }
    Atomics.store(progress, 1 + share, 1);
  }
}
