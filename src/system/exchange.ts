// One request and its reply over a Unix socket.
import { writeSync } from "node:fs";
import { attempt } from "./attempt.js";
import { node20Binding } from "./node-binding.js";
import { readByPolling } from "./read-by-polling.js";

/** What a socket takes in one write on every system. */
const SHORT_REQUEST_BYTES = 4096;

interface PipeBinding {
  Pipe: new (type: number) => { fd: number; connect(request: object, path: string): void; close(): void };
  PipeConnectWrap: new () => object;
}

/** All that the other side wrote before it closed, or before `patience` ran out. Null if nobody listens there. */
export function exchange(socket: string, request: Buffer, patience: number): Promise<Buffer | null> {
  // Loading `node:net` takes a sixth of the time of a query that a watcher answers.
  const binding = request.length <= SHORT_REQUEST_BYTES ? node20Binding<PipeBinding>("pipe_wrap") : undefined;
  return binding ? byBinding(binding, socket, request, patience) : byNet(socket, request, patience);
}

function byNet(socket: string, request: Buffer, patience: number): Promise<Buffer | null> {
  const connection = process.getBuiltinModule("node:net").connect(socket);
  const chunks: Buffer[] = [];
  return new Promise((resolve) => {
    connection.on("data", (chunk: Buffer) => chunks.push(chunk));
    connection.on("error", (error: NodeJS.ErrnoException) => error.syscall === "connect" && resolve(null));
    connection.on("close", () => resolve(Buffer.concat(chunks)));
    connection.setTimeout(patience, () => connection.destroy());
    connection.write(request);
  });
}

async function byBinding(
  binding: PipeBinding,
  socket: string,
  request: Buffer,
  patience: number,
): Promise<Buffer | null> {
  const pipe = new binding.Pipe(0);
  const status = await new Promise((oncomplete) => {
    pipe.connect(Object.assign(new binding.PipeConnectWrap(), { oncomplete }), socket);
  });
  try {
    if (status !== 0) return null;
    attempt(() => writeSync(pipe.fd, request));
    return attempt(() => readByPolling(pipe.fd, patience)) ?? Buffer.alloc(0);
  } finally {
    pipe.close();
  }
}
