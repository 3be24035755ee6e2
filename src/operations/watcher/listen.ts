import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { connect, createServer, type Server, type Socket } from "node:net";
import { readCache, removeCache, writeCache } from "../../system/cache-file.js";
import type { Session } from "../session.js";
import { type Address, addressOf, isOwnFolder, socketFolder } from "./address.js";
import { reply } from "./reply.js";

/** macOS allows a socket's path this many bytes, and Node would cut a longer one short without a word. */
const MAX_SOCKET_PATH = 103;
const MAX_REQUEST_LENGTH = 4 * 1024 * 1024;
const IDLE_CONNECTION_MS = 60_000;
/** How soon it takes over from a watcher that has ended, or comes back after the cache was deleted. */
const TEND_EVERY_MS = 2000;
/** A caller waits this long, and twice the time that its own check of the files would take. */
const LEAST_PATIENCE_MS = 300;

/** Answers other processes' queries while `work` runs. Where several watch one brain, the first one does. */
export async function answeringQueries<Result>(
  session: Session,
  onWarning: (message: string) => void,
  work: () => Promise<Result>,
): Promise<Result> {
  if (process.platform === "win32") return work();
  // The socket is named for the real folder, so it must answer for that one after a link to it is pointed elsewhere.
  const pinned = session.forCaller(session.host.cwd, { ...session.location, path: session.folder().root });
  const listener = new Listener(pinned, onWarning);
  // The first round waits for the index, which `work` may be building.
  const working = work();
  listener.start();
  try {
    return await working;
  } finally {
    await listener.stop();
  }
}

class Listener {
  private readonly address: Address;
  private readonly connections = new Set<Socket>();
  private server: Server | undefined;
  private timer: NodeJS.Timeout | undefined;
  private round = Promise.resolve();
  private lastWarning = "";

  constructor(
    private readonly session: Session,
    private readonly onWarning: (message: string) => void,
  ) {
    this.address = addressOf(session.host, session.folder().root);
  }

  start(delay = 0): void {
    this.timer = setTimeout(() => {
      this.round = this.tend()
        .catch((error: Error) => this.warn(error.message))
        .then(() => this.timer && this.start(TEND_EVERY_MS));
    }, delay).unref();
  }

  async stop(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    await this.round;
    if (this.server) removeCache(this.address.patience);
    this.server?.close();
    for (const connection of this.connections) connection.destroy();
  }

  private async tend(): Promise<void> {
    const { session, address } = this;
    const detector = session.detector();
    // The occasional check of all files is done here, so that it does not fall to a query.
    if (detector?.expireIfDue(2 * TEND_EVERY_MS)) await session.view({}).catch(() => undefined);
    if (!(await isAnswered(address.socket))) await this.listen();
    const patience = LEAST_PATIENCE_MS + 2 * Math.round(detector?.fullCheckTime ?? 0);
    const told = Number(readCache(address.patience)?.toString());
    if (this.server && !(Math.abs(told - patience) < patience / 2)) writeCache(address.patience, String(patience));
  }

  private async listen(): Promise<void> {
    const { socket } = this.address;
    const folder = socketFolder(this.session.host);
    if (Buffer.byteLength(socket) > MAX_SOCKET_PATH) throw new Error(`${folder} is too long a path for a socket`);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!isOwnFolder(folder)) throw new Error(`${folder} must belong to you alone, with mode 700`);
    this.server?.close();
    this.server = undefined;
    removeCache(socket);
    const server = createServer((connection) => this.serve(connection));
    await once(server.unref().listen(socket), "listening");
    this.server = server.on("error", () => undefined);
  }

  private serve(connection: Socket): void {
    let received = "";
    this.connections.add(connection);
    connection.on("close", () => this.connections.delete(connection)).on("error", () => undefined);
    connection.setTimeout(IDLE_CONNECTION_MS, () => connection.destroy());
    connection.setEncoding("utf8").on("data", async (text: string) => {
      received += text;
      if (received.length > MAX_REQUEST_LENGTH) connection.destroy();
      if (!text.endsWith("\n")) return;
      // After any error, the caller tries for itself, and so reports it in its own way.
      const answer = await reply(this.session, received, () => connection.writable).catch(() => undefined);
      connection.end(JSON.stringify(answer) ?? "");
    });
  }

  private warn(reason: string): void {
    if (reason !== this.lastWarning) this.onWarning(`other commands will check the files themselves: ${reason}`);
    this.lastWarning = reason;
  }
}

/** A full backlog means that a watcher is there, but paused. */
function isAnswered(socket: string): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = connect(socket, () => {
      probe.destroy();
      resolve(true);
    });
    probe.on("error", (error: NodeJS.ErrnoException) => resolve(error.code === "EAGAIN"));
  });
}
