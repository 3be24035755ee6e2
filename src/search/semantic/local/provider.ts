import { once } from "node:events";
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { assetPath } from "../../../system/assets.js";
import type { Provider } from "../provider.js";
import { embedText } from "./embedder.js";
import { findModel } from "./model-files.js";

/** Fewer texts do not repay the loading of the model in another thread. */
const TEXTS_PER_THREAD = 8;
/** Each takes about 100 MB. */
const MAX_THREADS = 8;

/** all-MiniLM-L6-v2, run by our own kernel. A large batch is spread over threads. */
export const localProvider: Provider = {
  name: "local minilm-l6-v2",
  isLocal: true,
  async embed(texts, { onProgress }) {
    const model = findModel();
    const vectors: number[][] = [];
    // The threads share one iterator, so each takes the next text when it is free.
    const queue = texts.entries();
    let done = 0;
    const work = async (embed: (text: string) => Promise<number[]>): Promise<void> => {
      for (const [index, text] of queue) {
        vectors[index] = await embed(text);
        onProgress?.(++done);
      }
    };

    const threads = Math.min(availableParallelism(), MAX_THREADS, Math.floor(texts.length / TEXTS_PER_THREAD));
    const start = (): Worker => new Worker(assetPath("dist", "model-worker.cjs"), { workerData: model, execArgv: [] });
    const workers = Array.from({ length: threads }, start);
    try {
      if (threads === 0) await work((text) => nextTurn().then(() => embedText(model, text)));
      else await Promise.all(workers.map((worker) => work((text) => ask(worker, text))));
    } finally {
      for (const worker of workers) void worker.on("error", () => undefined).terminate();
    }
    return vectors;
  },
};

async function ask(worker: Worker, text: string): Promise<number[]> {
  worker.postMessage(text);
  const [vector] = await once(worker, "message");
  return vector;
}
