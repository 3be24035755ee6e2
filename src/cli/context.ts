import type { BrainFolder } from "../brain/folder.js";
import { VaultError } from "../errors.js";
import { listBrains } from "../library/machine.js";
import { invoke, type Target } from "../operations/invoke.js";
import { type OpenOptions, openAllSessions, openSession } from "../operations/open.js";
import type { Operation, ResultOf } from "../operations/operation.js";
import { Session } from "../operations/session.js";
import { askWatcher } from "../operations/watcher/ask.js";
import { attempt } from "../system/attempt.js";
import { type Host, processHost } from "../system/host.js";
import type { ReadOptions } from "../view/view.js";
import { progressBar, warn } from "./output.js";
import { isTerminal } from "./streams.js";

/** What a command gets from the command line, beside its own input. */
export class Context {
  private opened: Session | undefined;

  constructor(
    /** The arguments after the command's name, as they were typed. */
    readonly words: string[],
    readonly json: boolean,
    private brainFlag: string | undefined,
  ) {}

  /** Whether there is a person to ask. */
  get canPrompt(): boolean {
    const declined = this.json || (process.env.BRAINVAULT_NO_PROMPT ?? "0") !== "0";
    return !declined && isTerminal("stdout") && process.stdin.isTTY === true;
  }

  /** What the library may ask of the person, if there is one. */
  private get host(): Partial<Host> {
    const askPassphrase = async (path: string): Promise<string> =>
      (await import("./prompts.js")).askSecret(`Passphrase for ${path}`);
    return this.canPrompt ? { askPassphrase, interactive: true } : {};
  }

  get namesBrain(): boolean {
    return Boolean(this.brainFlag || process.env.BRAINVAULT_BRAIN);
  }

  get namesAll(): boolean {
    return (this.brainFlag || process.env.BRAINVAULT_BRAIN) === "all";
  }

  async invoke<Op extends Operation>(operation: Op, input: object, options?: OpenOptions): Promise<ResultOf<Op>> {
    const target = await this.targetOf(operation, options);
    const mayAsk = operation.asksWatcher && target instanceof Session && (input as ReadOptions).tier !== "vault";
    const reply = mayAsk && (await askWatcher(target.host, target.location, operation.command as string, input));
    if (!reply) return invoke(operation, target, input, { door: "cli", onWarning: warn });
    for (const warning of reply.warnings) warn(warning);
    return reply.result as ResultOf<Op>;
  }

  /** For a command that runs until it is stopped. It watches the brain, and meanwhile answers other commands. */
  async asWatcher<Result>(
    operation: Partial<Operation>,
    work: (session: Session) => Promise<Result>,
    options?: OpenOptions,
  ): Promise<Result> {
    const session = await this.session(operation, { ...options, watchFiles: true });
    const { answeringQueries } = await import("../operations/watcher/listen.js");
    return answeringQueries(session, warn, () => work(session));
  }

  /** The brain that is meant. If that could be one of several, the person is asked. */
  async session({ effect, anyFolder }: Partial<Operation>, overrides: OpenOptions = {}): Promise<Session> {
    if (this.opened) return this.opened;
    const orWorkingFolder = effect === "read" || anyFolder;
    const options = { ...this.host, ...overrides, orWorkingFolder, onProgress: progressBar("Indexing") };
    try {
      this.opened = openSession(this.brainFlag, options);
    } catch (error) {
      if (!(error instanceof VaultError && error.code === "ambiguous" && this.canPrompt)) throw error;
      this.opened = openSession(await this.pickBrain(), options);
    }
    warnOfMisspeltSettings(this.opened.folder());
    return this.opened;
  }

  allSessions(): Session[] {
    const sessions = openAllSessions({ ...this.host, onProgress: progressBar("Indexing"), onWarning: warn });
    // A brain that cannot be opened is reported by the operation itself.
    for (const session of sessions)
      attempt(() => warnOfMisspeltSettings(session.folder(), `${session.location.name}: `));
    return sessions;
  }

  private async targetOf(operation: Operation, options?: OpenOptions): Promise<Target> {
    if (operation.on === "machine") return processHost(this.host);
    if (operation.runOnAll && this.isUndecided()) this.brainFlag = await this.pickBrain(true);
    return operation.runOnAll && this.namesAll ? this.allSessions() : this.session(operation, options);
  }

  /** Whether several brains could be meant, and there is a person to say which. */
  private isUndecided(): boolean {
    if (this.opened || this.namesBrain || !this.canPrompt) return false;
    try {
      return !openSession(undefined, this.host);
    } catch (error) {
      return error instanceof VaultError && error.code === "ambiguous";
    }
  }

  async pickBrain(offersAll = false): Promise<string> {
    const { brains } = await listBrains();
    if (!this.canPrompt || brains.length === 0) {
      const hint = `Registered brains: ${brains.map(({ name }) => name).join(", ") || "none"}.`;
      throw new VaultError("usage", "no brain was named", hint);
    }
    const choices = brains.map(({ name, description }): [string, string] => [
      name,
      description ? `${name}: ${description}` : name,
    ]);
    if (offersAll) choices.push(["all", "all: each of them"]);
    return (await import("./prompts.js")).choose("Which brain?", choices);
  }
}

function warnOfMisspeltSettings({ settings }: BrainFolder, prefix = ""): void {
  for (const { message, isMisspelt } of settings.unknown) if (isMisspelt) warn(prefix + message);
}

/** Resolves when the user or the system asks the process to stop. */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => resolve());
  });
}

/** The same, as a signal. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  void untilStopped().then(() => controller.abort());
  return controller.signal;
}
