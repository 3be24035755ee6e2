import type { Tokens } from "../brain/tokens.js";
import { VaultError } from "../errors.js";
import type { GitHook } from "../git/hooks.js";
import type { Atlas } from "../graph/types.js";
import { type Answer, type Arguments, OPERATIONS, type OperationName, type Options } from "../operations/index.js";
import { invoke } from "../operations/invoke.js";
import type { Session } from "../operations/session.js";
import type { Editor } from "../privacy/seal/edit.js";
import type { FeedbackKind } from "../review/feedback.js";
import type { Worklist } from "../upkeep/tend/tend.js";
import type { ReadOptions, Scope } from "../view/view.js";
import type { SearchOptions } from "./options.js";

/**
 * One brain. Each method returns what the command of that name prints under `--json`, or throws a `VaultError`.
 * Every read checks the files first, so no answer is stale. Each loads its own code on first use.
 */
export class Brain {
  /** @internal Use `openBrain`. */
  constructor(private readonly session: Session) {}

  get name(): string {
    return this.session.folder().name;
  }

  get path(): string {
    return this.session.folder().root;
  }

  /** The same brain for a reader who may see only part of it, whatever tier its calls ask for. */
  limitedTo(scope: Scope): Brain {
    return new Brain(this.session.limitedTo(scope));
  }

  /** Runs any operation on a brain by its name. The methods below are short for this. */
  async invoke<Name extends OperationName>(name: Name, input = {} as Arguments<Name>): Answer<Name> {
    if (!Object.hasOwn(OPERATIONS, name)) throw new VaultError("usage", `there is no operation "${name}"`);
    return invoke(OPERATIONS[name], this.session, input, { door: "library" });
  }

  index(options: Options<"index"> = {}): Answer<"index"> {
    return this.invoke("index", options);
  }

  /** Computes the vectors that search by meaning needs. It can be interrupted, and goes on where it was. */
  embed(options: Options<"embed"> = {}): Answer<"embed"> {
    return this.invoke("embed", options);
  }

  search(query: string, options: SearchOptions = {}): Answer<"search"> {
    return this.invoke("search", { ...(options as Options<"search">), query });
  }

  /** Checks the files once, and returns a function that answers any number of queries as of that moment. */
  async searcher(options: ReadOptions = {}): Promise<Searcher> {
    return searcher(await this.session.snapshot(options));
  }

  /** A note, or with `NOTE#HEADING` one section of it. `at` is a git revision or a date. */
  show(note: string, options: Options<"show"> = {}): Answer<"show"> {
    return this.invoke("show", { ...options, note });
  }

  links(note: string, options: Options<"links"> = {}): Answer<"links"> {
    return this.invoke("links", { ...options, note });
  }

  ls(options: Options<"ls"> = {}): Answer<"ls"> {
    return this.invoke("ls", options);
  }

  tags(options: Options<"tags"> = {}): Answer<"tags"> {
    return this.invoke("tags", options);
  }

  tasks(options: Options<"tasks"> = {}): Answer<"tasks"> {
    return this.invoke("tasks", options);
  }

  context(task: string, options: Options<"context"> = {}): Answer<"context"> {
    return this.invoke("context", { ...options, task });
  }

  check(options: Options<"check"> = {}): Answer<"check"> {
    return this.invoke("check", options);
  }

  stats(options: Options<"stats"> = {}): Answer<"stats"> {
    return this.invoke("stats", options);
  }

  /** Each of `properties` is written as on the command line: `status=done`, `tags+=ops`, or `draft=` to remove it. */
  set(note: string, properties: string[], options: Options<"set"> = {}): Answer<"set"> {
    return this.invoke("set", { ...options, note, properties });
  }

  append(note: string, text: string, options: Options<"append"> = {}): Answer<"append"> {
    return this.invoke("append", { ...options, note, text });
  }

  replace(note: string, options: Options<"replace">): Answer<"replace"> {
    return this.invoke("replace", { ...options, note });
  }

  merge(from: string, into: string, options: Options<"merge"> = {}): Answer<"merge"> {
    return this.invoke("merge", { ...options, from, into });
  }

  brokenLinks(options: Options<"brokenLinks"> = {}): Answer<"brokenLinks"> {
    return this.invoke("brokenLinks", options);
  }

  wakeUp(options: Options<"wakeUp"> = {}): Answer<"wakeUp"> {
    return this.invoke("wakeUp", options);
  }

  status(options: Options<"status"> = {}): Answer<"status"> {
    return this.invoke("status", options);
  }

  history(note: string, options: Options<"history"> = {}): Answer<"history"> {
    return this.invoke("history", { ...options, note });
  }

  /** The ways to name each note and lobe. */
  names(options: Options<"names"> = {}): Answer<"names"> {
    return this.invoke("names", options);
  }

  templates(): Answer<"templates"> {
    return this.invoke("templates", {});
  }

  neuron(name: string, options: Options<"neuron"> = {}): Answer<"neuron"> {
    return this.invoke("neuron", { ...options, name });
  }

  lobe(name: string, options: Options<"lobe"> = {}): Answer<"lobe"> {
    return this.invoke("lobe", { ...options, name });
  }

  move(from: string, to: string, options: Options<"move"> = {}): Answer<"move"> {
    return this.invoke("move", { ...options, from, to });
  }

  deprecate(note: string, options: Options<"deprecate"> = {}): Answer<"deprecate"> {
    return this.invoke("deprecate", { ...options, note });
  }

  relate(note: string, other: string, options: Options<"relate"> = {}): Answer<"relate"> {
    return this.invoke("relate", { ...options, note, other });
  }

  dream(options: Options<"dream"> = {}): Answer<"dream"> {
    return this.invoke("dream", options);
  }

  seal(options: Options<"seal"> = {}): Answer<"seal"> {
    return this.invoke("seal", options);
  }

  unlock(options: Options<"unlock"> = {}): Answer<"unlock"> {
    return this.invoke("unlock", options);
  }

  lock(options: Options<"lock"> = {}): Answer<"lock"> {
    return this.invoke("lock", options);
  }

  /** Hands a note's path to `editor`. A private note is sealed afterwards, and the rest of a locked vault stays locked. */
  edit(note: string, editor: Editor): Answer<"edit"> {
    return this.invoke("edit", { note, editor });
  }

  keys(): Answer<"keys"> {
    return this.invoke("keys", {});
  }

  addKey(key: string, options: Options<"addKey"> = {}): Answer<"addKey"> {
    return this.invoke("addKey", { ...options, key });
  }

  /** `key` may be the name that it was added under. */
  removeKey(key: string, options: Options<"removeKey"> = {}): Answer<"removeKey"> {
    return this.invoke("removeKey", { ...options, key });
  }

  /** Agrees to the recipients and looser settings that have arrived by a pull. */
  trust(options: Options<"trust"> = {}): Answer<"trust"> {
    return this.invoke("trust", options);
  }

  scan(options: Options<"scan"> = {}): Answer<"scan"> {
    return this.invoke("scan", options);
  }

  export(folder: string, options: Options<"export"> = {}): Answer<"export"> {
    return this.invoke("export", { ...options, folder });
  }

  /** What an installed git hook runs, with the arguments and input that git gave it. */
  gitHook(hook: GitHook, args: string[], input: string): Answer<"gitHook"> {
    return this.invoke("gitHook", { hook, args, input });
  }

  sync(options: Options<"sync"> = {}): Answer<"sync"> {
    return this.invoke("sync", options);
  }

  /** A push has to merge first, so it is the same as `sync`. */
  push(options: Options<"push"> = {}): Answer<"push"> {
    return this.invoke("push", options);
  }

  pull(options: Options<"pull"> = {}): Answer<"pull"> {
    return this.invoke("pull", options);
  }

  resolve(note?: string, options: Options<"resolve"> = {}): Answer<"resolve"> {
    return this.invoke("resolve", { ...options, note });
  }

  startAutosync(interval?: number): Answer<"startAutosync"> {
    return this.invoke("startAutosync", { interval });
  }

  stopAutosync(): Answer<"stopAutosync"> {
    return this.invoke("stopAutosync", {});
  }

  autosyncStatus(): Answer<"autosyncStatus"> {
    return this.invoke("autosyncStatus", {});
  }

  /** Runs the autosync loop in this process, until `signal` ends it. */
  runAutosync(options: Options<"runAutosync">): Answer<"runAutosync"> {
    return this.invoke("runAutosync", options);
  }

  /** Proposes the whole text of a note. It is queued, or written at once if the brain's `review` setting says so. */
  propose(note: string, text: string, options: Options<"propose"> = {}): Answer<"propose"> {
    return this.invoke("propose", { ...options, note, text });
  }

  proposals(options: Options<"proposals"> = {}): Answer<"proposals"> {
    return this.invoke("proposals", options);
  }

  accept(id: string | string[], options: Options<"accept"> = {}): Answer<"accept"> {
    return this.invoke("accept", { ...options, id: [id].flat() });
  }

  reject(id: string | string[], options: Options<"reject"> = {}): Answer<"reject"> {
    return this.invoke("reject", { ...options, id: [id].flat() });
  }

  /** The brain's rules, personas and skills, each with how it differs from what this machine trusts. */
  rules(): Answer<"rules"> {
    return this.invoke("rules", {});
  }

  /** Lets those notes bind this machine as they are now. */
  trustRules(notes: string[] = [], options: Options<"trustRules"> = {}): Answer<"trustRules"> {
    return this.invoke("trustRules", { ...options, note: notes });
  }

  /** Leaves a word for the next conversation in the project around the working folder. With none, reads the last. */
  handoff(text?: string): Answer<"handoff"> {
    return this.invoke("handoff", { text });
  }

  remember(text: string, options: Options<"remember"> = {}): Answer<"remember"> {
    return this.invoke("remember", { ...options, text });
  }

  journal(text: string, options: Options<"journal"> = {}): Answer<"journal"> {
    return this.invoke("journal", { ...options, text });
  }

  recent(options: Options<"recent"> = {}): Answer<"recent"> {
    return this.invoke("recent", options);
  }

  /** For a gap, `note` is the question that had no answer. */
  feedback(kind: FeedbackKind, note: string, options: Options<"feedback"> = {}): Answer<"feedback"> {
    return this.invoke("feedback", { ...options, kind, note });
  }

  tend(list: Worklist, options: Options<"tend"> = {}): Answer<"tend"> {
    return this.invoke("tend", { ...options, list });
  }

  /** Each of `what` is a path, a URL, or one of the kinds `sessions`, `memory`, `instructions` and `commits`. */
  import(what: string[], options: Options<"import"> = {}): Answer<"import"> {
    return this.invoke("import", { ...options, what });
  }

  verify(note: string, options: Options<"verify"> = {}): Answer<"verify"> {
    return this.invoke("verify", { ...options, note });
  }

  archive(notes: string[], options: Options<"archive"> = {}): Answer<"archive"> {
    return this.invoke("archive", { ...options, notes });
  }

  restore(notes: string[], options: Options<"restore"> = {}): Answer<"restore"> {
    return this.invoke("restore", { ...options, notes });
  }

  /** Writes the brain as one HTML file. */
  mri(options: Options<"mri"> = {}): Answer<"mri"> {
    return this.invoke("mri", options);
  }

  /** Keeps the index fresh until the watcher is closed. */
  watch(options: Options<"watch"> = {}): Answer<"watch"> {
    return this.invoke("watch", options);
  }

  /** The graph that the page draws, laid out, with dream's findings. */
  async atlas(options: Options<"atlas"> = {}): Promise<Atlas> {
    return (await this.invoke("atlas", options)).atlas;
  }

  /** The tokens that `vault serve` accepts. */
  async tokens(): Promise<Tokens> {
    const { Tokens } = await import("../brain/tokens.js");
    return new Tokens(this.session.unlimited().folder());
  }
}

export type Searcher = (query: string, options?: SearchOptions) => Answer<"search">;

export function searcher(target: Session | Session[]): Searcher {
  return (query, options) => invoke(OPERATIONS.search, target, { ...options, query }, { door: "library" });
}
