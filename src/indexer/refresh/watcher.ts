import { basename, relative, sep } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import type { BrainFolder } from "../../brain/folder.js";
import { isPrivate } from "../../brain/tiers.js";
import { outsideBrain } from "../../brain/walk.js";
import { systemCode } from "../../errors.js";
import { type ChangeDetector, countEvent } from "./change-detector.js";

interface WatchHandlers {
  /** Runs once at the start and then after each burst of changes, never two at once. */
  refresh(): Promise<void>;
  onWarning(message: string): void;
}

export interface Watcher {
  /** Stops watching, and waits for a refresh that is under way. */
  close(): Promise<void>;
}

/** Long enough for an editor's write-then-rename to finish, and for timestamps to settle. */
const QUIET_PERIOD = 80;
const POLL_INTERVAL = 1000;
const OUT_OF_WATCHES = new Set(["ENOSPC", "EMFILE", "ENFILE"]);

interface Watched {
  folder(): BrainFolder;
  detector(): ChangeDetector | undefined;
}

/**
 * Watches a brain's files. An event here only starts a refresh, which finds out for itself what has changed. Where a
 * detector watches the plain tiers, chokidar gets only the private folder: it would take a watch for every file.
 */
export async function watchBrain(watched: Watched, handlers: WatchHandlers): Promise<Watcher> {
  const brain = watched.folder();
  const outside = outsideBrain(brain);
  let detector: ChangeDetector | undefined;
  let running = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  let closed = false;
  let usePolling = false;
  let watcher: FSWatcher | undefined;

  /** A detector can give up at any time, and a change of dialect brings another. */
  const followDetector = async (): Promise<void> => {
    const offered = watched.detector();
    const next = offered?.hasGivenUp ? undefined : offered;
    if (closed || (watcher && next === detector)) return;
    detector?.listeners.delete(schedule);
    detector = next;
    detector?.listeners.add(schedule);
    await watcher?.close();
    await start();
  };
  const refreshNow = async (): Promise<void> => {
    timer = undefined;
    if (closed) return;
    await followDetector();
    await handlers.refresh();
  };
  const refresh = (): Promise<void> => {
    running = running.then(refreshNow).catch((error: Error) => handlers.onWarning(error.message));
    return running;
  };
  const schedule = (): void => {
    timer ??= setTimeout(refresh, QUIET_PERIOD);
  };

  const start = (): Promise<void> =>
    new Promise((ready) => {
      const current = watch(brain.root, {
        ignoreInitial: true,
        followSymlinks: false,
        ignorePermissionErrors: true,
        usePolling,
        interval: POLL_INTERVAL,
        binaryInterval: POLL_INTERVAL,
        ignored: (path) => {
          const inBrain = relative(brain.root, path).replaceAll(sep, "/");
          if (inBrain === "") return false;
          return outside(basename(path), inBrain) || (detector !== undefined && !isPrivate(brain, inBrain));
        },
      });
      watcher = current;
      // Raw events too: chokidar drops a second change to a file within 50 ms, and one that keeps its old time.
      current.on("all", schedule).on("ready", ready);
      current.on("raw", (_event, name) => {
        countEvent();
        if (!basename(name ?? "").startsWith(".")) schedule();
      });
      current.on("error", (error) => {
        if (watcher !== current || closed) return;
        const code = systemCode(error) ?? "an unknown error";
        if (usePolling || !OUT_OF_WATCHES.has(code)) return handlers.onWarning(`a folder cannot be watched (${code})`);
        handlers.onWarning(`the system has run out of file watches (${code}), so changes are now found by polling`);
        void current.close();
        // Closing drops the listeners, and errors that are still on their way would otherwise end the process.
        current.on("error", () => undefined);
        usePolling = true;
        void start().then(schedule).then(ready);
      });
    });

  await followDetector();
  await refresh();
  return {
    async close(): Promise<void> {
      closed = true;
      clearTimeout(timer);
      detector?.listeners.delete(schedule);
      await running;
      await watcher?.close();
    },
  };
}
