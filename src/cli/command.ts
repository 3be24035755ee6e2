import { VaultError } from "../errors.js";
import { spell, type Values } from "../operations/input.js";
import { fieldsAt } from "../operations/invoke.js";
import type { Declaration, Field } from "../operations/operation.js";
import type { Action } from "./presenter.js";

/** A flag as commander takes it, such as `-m, --message <text>`. */
export interface Flag {
  syntax: string;
  help: string;
  field: Field;
}

const LABEL_BY_KIND: Record<string, string> = { count: "n", note: "note", lobe: "lobe" };

type Entry = [key: string, field: Field];

/** The actions that share a first word, such as `keys add` and `keys remove`, and how they are written. */
export class Command {
  readonly actions: Action[] = [];

  constructor(
    readonly name: string,
    readonly group: string,
    /** An alias stands for one action, and takes no word to choose it. */
    private readonly isAlias = false,
  ) {}

  private get first(): Declaration {
    return (this.actions[0] as Action).declaration;
  }

  get summary(): string {
    return this.isAlias ? `The same as ${this.first.command}` : (this.first.commandSummary ?? this.first.summary);
  }

  get hidden(): boolean {
    return this.isAlias || Boolean(this.first.hidden);
  }

  get examples(): string[] {
    return this.isAlias ? [this.name] : this.actions.flatMap(({ declaration }) => declaration.examples ?? []);
  }

  /** The actions that a word chooses, by that word. */
  get subcommands(): Map<string, Action> {
    const words = this.actions.map((action): [string, Action] => [selectorOf(action).replace(/[[\]]/g, ""), action]);
    return new Map(this.isAlias ? [] : words.filter(([word]) => /^\w/.test(word)));
  }

  /** Those of the action that takes the most. */
  get arguments(): Entry[] {
    const countOf = (entries: Entry[]): number =>
      entries.length + (entries.some(([, field]) => takesRest(field)) ? 0.5 : 0);
    return this.actions.map(argumentsOf).sort((a, b) => countOf(b) - countOf(a))[0] ?? [];
  }

  /** As in `keys [init|show] [key]`. */
  get usage(): string {
    const words = this.arguments.map(([key, field]) => {
      const name = (field.label ?? field.choices?.join("|") ?? key) + (takesRest(field) ? "..." : "");
      return isNeeded(field) && this.actions.length === 1 ? `<${name}>` : `[${name}]`;
    });
    if (this.subcommands.size > 0) words.unshift(`[${[...this.subcommands.keys()].join("|")}]`);
    return [this.name, ...words].join(" ");
  }

  /** The flags of all its actions. Where two declare the same, the first one's help stands. */
  get flags(): Flag[] {
    const flags = new Map<string, Flag[]>();
    for (const action of this.actions) {
      const { input, summary } = action.declaration;
      const selector = selectorOf(action);
      const help = summary.replace(/^./, (first) => first.toLowerCase());
      if (isBareFlag(action)) flags.set(selector, [{ syntax: selector, help, field: { kind: "flag" } }]);
      for (const [key, field] of Object.entries(fieldsAt("cli", input))) {
        // `--brain` belongs to every command already.
        if (!field.from && key !== "brain" && !flags.has(key)) flags.set(key, flagsOf(key, field));
      }
    }
    return [...flags.values()].flat();
  }

  /** The action that these words and flags ask for, and its input. */
  choose(words: string[], flags: Values): { action: Action; given: Values } {
    const hasSubcommands = this.subcommands.size > 0;
    const rest = hasSubcommands ? words.slice(1) : words;
    const action = hasSubcommands ? this.chooseByWord(words[0]) : this.chooseByShape(words, flags);
    if (!action || rest.length < argumentsOf(action).filter(([, field]) => isNeeded(field)).length) {
      const hint = `See \`vault ${this.name} --help\`.`;
      throw new VaultError("usage", `${this.name} takes one of: ${this.forms.join(", ")}`, hint);
    }

    const given = isBareFlag(action) ? { ...flags, [selectorOf(action).slice(2)]: undefined } : { ...flags };
    // An action without arguments of its own is handed the command's, and says itself that it does not know them.
    const own = argumentsOf(action).length > 0 ? argumentsOf(action) : this.arguments;
    if (rest.length > own.length && !own.some(([, field]) => takesRest(field)))
      throw new VaultError(
        "usage",
        `${action.declaration.command} was given too many arguments`,
        `See \`vault ${this.name} --help\`.`,
      );
    for (const [at, [key, field]] of own.slice(0, rest.length).entries()) {
      if (field.from === "words") given[key] = rest.slice(at).join(" ");
      else given[key] = field.kind === "list" ? rest.slice(at) : rest[at];
    }
    return { action, given };
  }

  private chooseByWord(word: string | undefined): Action | undefined {
    return word === undefined
      ? this.actions.find((one) => selectorOf(one).startsWith("["))
      : this.subcommands.get(word);
  }

  /** `links --broken` is chosen by its flag, and `journal TEXT` by having a text. Of two flags, the later action's wins. */
  private chooseByShape(words: string[], flags: Values): Action | undefined {
    if (this.actions.length === 1) return this.actions[0];
    const flagged = this.actions.filter((action) => flags[selectorOf(action).slice(2)] !== undefined);
    const candidates =
      flagged.length > 0 ? flagged.slice(-1) : this.actions.filter((action) => selectorOf(action) === "");
    const fits = (entries: Entry[]): boolean =>
      words.length > 0 ? entries.length > 0 : !entries.some(([, field]) => field.required);
    return candidates.find((action) => fits(argumentsOf(action)));
  }

  /** As in `add KEY`. */
  private get forms(): string[] {
    return this.actions.map((action) => {
      const needed = argumentsOf(action).map(([key]) => key.toUpperCase());
      return [selectorOf(action).replace(/[[\]]/g, ""), ...needed].join(" ").trim();
    });
  }
}

function selectorOf({ declaration }: Action): string {
  return declaration.command?.split(" ")[1] ?? "";
}

/** The flag that chooses it takes no value, as `--broken` does not and `--run AGENT` does. */
function isBareFlag(action: Action): boolean {
  const selector = selectorOf(action);
  return selector.startsWith("--") && !(selector.slice(2) in action.declaration.input);
}

function argumentsOf({ declaration }: Action): Entry[] {
  return Object.entries(declaration.input).filter(([, { from }]) => from === "argument" || from === "words");
}

function isNeeded({ required, asked }: Field): boolean {
  return Boolean(required && !asked);
}

function takesRest({ from, kind }: Field): boolean {
  return from === "words" || kind === "list";
}

function flagsOf(key: string, field: Field): Flag[] {
  const name = spell(key, "-");
  const label = field.label ?? LABEL_BY_KIND[field.kind] ?? name;
  const syntax = `${field.short ? `-${field.short}, ` : ""}--${name}${field.kind === "flag" ? "" : ` <${label}>`}`;
  const flags: Flag[] = [];
  const help = (field.help ?? "") + (field.kind === "list" ? "; can be repeated" : "");
  if (field.help || !field.helpForNo) flags.push({ syntax, help, field });
  if (field.helpForNo) flags.push({ syntax: `--no-${name}`, help: field.helpForNo, field });
  return flags;
}
