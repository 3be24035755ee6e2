// An operation is one thing that Brainvault can do, declared as plain data. Every door is derived from that. A schema
// library would cost each command as much time to load as Node takes to start.
import type { Tier } from "../brain/tiers.js";
import type { ErrorCode } from "../errors.js";
import type { Host } from "../system/host.js";
import type { Session } from "./session.js";

/** `propose` adds knowledge, subject to review. `write` changes notes directly. `admin` is all else that an owner does. */
export type Effect = "read" | "propose" | "write" | "admin";

/** All of these are strings. The kind tells the shell's completion what to offer; a `path` is a note or a lobe. */
type TextKind = "text" | "note" | "lobe" | "path" | "brain" | "template" | "layout";

/** One argument. Its key is in camel case; the command line spells it `source-id`, and MCP and HTTP `source_id`. */
export interface Field<Value = unknown> {
  kind: TextKind | "tier" | "flag" | "count" | "list" | "unchecked";
  help?: string;
  required?: boolean;
  choices?: readonly string[];
  /** The code of the error for any other choice, if that is not `usage`. */
  errorCode?: ErrorCode;
  /** The range of a count. It starts at 0 unless `least` is given. */
  least?: number;
  most?: number;
  /** In a list, `a,b` is two items. */
  commas?: boolean;
  /** The one door at which it makes sense. */
  only?: "cli" | "library";
  /** It reaches past a caller's limits, so neither a token nor an MCP client can use it. */
  ownerOnly?: boolean;
  /** Where the command line takes it from, if not from a flag. `words` are the remaining arguments, joined. */
  from?: "argument" | "words" | "stdin";
  /** The command line may leave it out, and then asks for it. */
  asked?: boolean;
  /** What stands for the value in the help, as in `--since <date>`. */
  label?: string;
  short?: string;
  /** The help of the `--no-…` flag, if there is one. */
  helpForNo?: string;
  /** Never set. It gives an unchecked field its type. */
  type?: Value;
}

export type Fields = Record<string, Field>;

interface ValueByKind extends Record<TextKind, string> {
  tier: Tier;
  flag: boolean;
  count: number;
  list: string[];
}

type ValueOf<F extends Field> = F extends { choices: readonly (infer Choice)[] }
  ? Choice
  : F["kind"] extends keyof ValueByKind
    ? ValueByKind[F["kind"]]
    : NonNullable<F["type"]>;

export type Input<F extends Fields> = {
  -readonly [Key in keyof F as F[Key] extends { required: true } ? Key : never]: ValueOf<F[Key]>;
} & { -readonly [Key in keyof F as F[Key] extends { required: true } ? never : Key]?: ValueOf<F[Key]> };

export interface Declaration<F extends Fields = Fields> {
  summary: string;
  input: F;
  /** Its words on the command line: `search`, `keys add`, `links --broken`, or `keys [list]` for the default action. */
  command?: string;
  /** Where operations share a command, the first one sums them all up here. */
  commandSummary?: string;
  /** Another name for the command, which the help does not list. */
  alias?: string;
  hidden?: boolean;
  examples?: string[];
}

interface Tool<Result> {
  /** By default the operation's name in snake case. */
  name?: string;
  /** What an agent is told, if the summary is not enough. */
  description?: string;
  /** An agent's context is small, so a tool pages by default. */
  defaults?: Record<string, number>;
  /** Arguments that its schema leaves out, since every request of an agent pays for each. They are still taken. */
  unlisted?: string[];
  /** It is about this machine's project, so it is offered to no token. */
  isLocal?: boolean;
  /** Where the brain takes agents' writes at once, it can replace or deprecate what is there. */
  mayReplace?: boolean;
  /** Cuts down what paging does not. */
  shorten?(result: Result): Result;
}

interface Route {
  path: string;
  /** Further names for its arguments, as `q` for `query`. */
  aliases?: Record<string, string>;
  /** It belongs to the owner's page, so no token may use it, whatever its effect. */
  ownerOnly?: boolean;
}

export interface Operation<F extends Fields = Fields, Result = unknown, Target = Session | Host>
  extends Declaration<F> {
  effect: Effect;
  /** Whether it works on one brain, or on this machine. */
  on: "brain" | "machine";
  /** It changes no note, so any folder of Markdown will do for a brain, as it does for every read. */
  anyFolder?: boolean;
  /** A token made with `--ingest-only` may run it. */
  forIngestTokens?: boolean;
  /** It only reads, and a running watcher may answer in the command's place. */
  asksWatcher?: boolean;
  mcp?: true | Tool<NoInfer<Result>>;
  http?: Route;
  /** Imports its function only when it is called, so that each command loads no code but its own. */
  run(target: Target, input: Input<F>): Promise<Result>;
  /** For `--brain all`. */
  runOnAll?(sessions: Session[], input: Input<F>): Promise<Result>;
}

export type InputOf<Op extends Declaration> = Input<Op["input"]>;
export type ResultOf<Op extends Operation> = Awaited<ReturnType<Op["run"]>>;

type Spec<F extends Fields, Result, Target> = Omit<Operation<F, Result, Target>, "on">;

export function operation<const F extends Fields, Result>(
  spec: Spec<F, Result, Session>,
): Operation<F, Result, Session> {
  return { ...spec, on: "brain" };
}

export function machineOperation<const F extends Fields, Result>(
  spec: Spec<F, Result, Host>,
): Operation<F, Result, Host> {
  return { ...spec, on: "machine" };
}

/** A value that only a program can give, such as a callback. */
export function unchecked<Value>(): Field<Value> & { kind: "unchecked" } {
  return { kind: "unchecked", only: "library" };
}
