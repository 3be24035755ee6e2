// A thread of the local model. It answers each text with its vector.
import { parentPort, workerData } from "node:worker_threads";
import { embedText } from "./embedder.js";

parentPort?.on("message", (text: string) => parentPort?.postMessage(embedText(workerData, text)));
