// Runs a program that may hang, flood its output or start others, and leaves none of them behind.
import { spawn, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { attempt } from "./attempt.js";
import { listFolder, uniqueName } from "./files.js";

const MOST_OUTPUT = 20 * 1024 * 1024;
/** Every process that it starts inherits this. */
const MARK_VARIABLE = "BRAINVAULT_RUN_ID";

export interface ContainedOptions {
  cwd: string;
  env: Record<string, string | undefined>;
  input: string;
  /** Ends it. */
  signal: AbortSignal;
}

export interface Ended {
  /** Null if it was ended from here. */
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Throws only if it cannot be started. */
export function runContained(
  program: string,
  args: string[],
  { cwd, env, input, signal }: ContainedOptions,
): Promise<Ended> {
  const id = uniqueName();
  const isWindows = process.platform === "win32";
  // On Windows npm installs a .cmd file, which only a shell can start.
  const child = spawn(program, args, {
    cwd,
    env: { ...env, [MARK_VARIABLE]: id },
    detached: !isWindows,
    shell: isWindows,
    windowsHide: true,
  });
  const endAll = (): void => endProcesses(child.pid, id);
  const output = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  let size = 0;
  for (const name of ["stdout", "stderr"] as const) {
    child[name].on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > MOST_OUTPUT) endAll();
      else output[name].push(chunk);
    });
  }
  child.stdin.on("error", () => undefined).end(input);
  signal.addEventListener("abort", endAll);
  process.once("exit", endAll);

  const ended = new Promise<Ended>((resolve, reject) => {
    child.on("error", reject);
    child.on("exit", () => {
      endAll();
      // One that could not be found may still hold the pipes open.
      setTimeout(() => [child.stdout, child.stderr].map((pipe) => pipe.destroy()), 1000).unref();
    });
    child.on("close", (status) =>
      resolve({ status, stdout: String(Buffer.concat(output.stdout)), stderr: String(Buffer.concat(output.stderr)) }),
    );
  });
  return ended.finally(() => {
    signal.removeEventListener("abort", endAll);
    process.off("exit", endAll);
  });
}

/** The whole process group. On Linux also those that have left it, which their environment gives away. */
function endProcesses(leader: number | undefined, id: string): void {
  if (leader === undefined) return;
  if (process.platform === "win32")
    return void spawnSync("taskkill", ["/PID", String(leader), "/T", "/F"], { windowsHide: true });
  attempt(() => process.kill(-leader, "SIGKILL"));
  for (const pid of listFolder("/proc").filter((name) => /^\d+$/.test(name))) {
    const isOurs = attempt(() => readFileSync(`/proc/${pid}/environ`).includes(`${MARK_VARIABLE}=${id}\0`));
    if (isOurs) attempt(() => process.kill(Number(pid), "SIGKILL"));
  }
}
