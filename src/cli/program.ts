import { Command as Commander, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { VaultError } from "../errors.js";
import { checkInput, type Values } from "../operations/input.js";
import type { Operation } from "../operations/operation.js";
import type { Command } from "./command.js";
import { COMMANDS } from "./commands.js";
import { Context } from "./context.js";
import { helpDocument } from "./door-commands.js";
import { readInput } from "./input.js";
import { print, printText, safeForTerminal } from "./output.js";
import { write } from "./streams.js";
import { bold, columns, cyan, section } from "./style.js";

/** Marks an argument such as "--force in git" as text, so that it is not read as a flag. */
const TEXT_MARK = "\0";

const START_HERE = ["init my-brain", 'search "how do we deploy?" --brain ~/notes', "wake-up --json", "search --help"];

/** Parses the arguments, runs the command, and returns its exit status. */
export async function runProgram(argv: string[]): Promise<number> {
  const [first, topic] = argv.filter((arg) => arg !== "--json");
  if ((first === "help" || first === "--help") && argv.includes("--json")) {
    print(true, helpDocument(COMMANDS, topic?.startsWith("-") ? undefined : topic), () => []);
    return 0;
  }
  let status = 0;
  const program = new Commander("vault")
    .description("Knowledge as Markdown in git, for people and their coding agents.")
    .version(manifest.version)
    .option("--brain <name|path>", "the brain to use; the default is the one around the working folder")
    .option("--json", "print one JSON document")
    .configureHelp({
      showGlobalOptions: true,
      styleTitle: bold,
      styleOptionTerm: cyan,
      styleSubcommandTerm: cyan,
      subcommandTerm: (sub) => sub.name(),
    })
    .configureOutput({
      writeOut: (text) => write("stdout", text),
      outputError: () => undefined,
      getOutHasColors: () => true,
    })
    .addHelpText("after", () => examples(START_HERE))
    .exitOverride();

  // Setting up every command takes longer than some commands do.
  const named = COMMANDS.filter(({ name }) => name === argv[0]);
  for (const command of named.length > 0 ? named : COMMANDS) {
    const sub = addCommand(program, command);
    sub.action(async () => {
      status = await runCommand(command, sub);
    });
  }

  try {
    // Search has no short flags, so there "what does -f do" is a question even without quotes.
    const isText = (arg: string): boolean =>
      /^-[^=]*\s/.test(arg) || (argv[0] === "search" && /^-(?!h$|-|\d)/.test(arg));
    const marked = argv.map((arg) => (isText(arg) ? TEXT_MARK + arg : arg));
    await program.parseAsync(argv.length > 0 ? marked : ["--help"], { from: "user" });
    return status;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return 0;
    const message =
      error.code === "commander.help"
        ? "no command was given"
        : error.message.replace(/^error: /, "").replace("\n", " ");
    const dashes = error.code === "commander.unknownOption" ? "If it is text, put -- before it. " : "";
    const hint = `${dashes}See \`vault ${named.length > 0 ? `${argv[0]} ` : ""}--help\`.`;
    throw new VaultError("usage", message.replaceAll(TEXT_MARK, ""), hint);
  }
}

function addCommand(program: Commander, command: Command): Commander {
  const sub = program.command(command.usage, { hidden: command.hidden });
  sub.description(command.summary).helpGroup(`${command.group}:`);
  for (const { syntax, help, field } of command.flags) {
    if (field.kind === "list") sub.option(syntax, help, (value, earlier: string[] = []) => [...earlier, value]);
    else sub.option(syntax, help);
  }
  return sub.addHelpText("after", () => {
    const rows = Array.from(command.subcommands, ([word, { declaration }]) => [cyan(word), declaration.summary]);
    return [...section("Actions:", columns(rows)), examples(command.examples)].join("\n");
  });
}

async function runCommand(command: Command, sub: Commander): Promise<number> {
  const marked = JSON.stringify([sub.args, sub.optsWithGlobals()]);
  const [words, { json = false, brain, ...flags }] = JSON.parse(marked, (_, value) =>
    typeof value === "string" ? value.replace(TEXT_MARK, "") : value,
  );
  const { action, given } = command.choose(words, flags);
  const { declaration, presenter } = action;
  const input: Values = declaration.input.brain ? { ...given, brain } : given;
  for (const [key, field] of Object.entries(declaration.input)) {
    if (field.from === "stdin") input[key] = await readInput();
    // The presenter sees the input too, so it gets its types now. What is still missing, the presenter may supply.
    if (key in input) Object.assign(input, checkInput({ [key]: field }, input));
  }

  const context = new Context(words, json, brain);
  const result = await (presenter.run?.(context, input as never) ?? context.invoke(declaration as Operation, input));
  if (result === undefined) return Number(process.exitCode ?? 0);
  if (json) write("stdout", `${JSON.stringify(result)}\n`);
  else printText((await presenter.render?.(safeForTerminal(result), input as never)) ?? []);
  return presenter.exitStatus?.(result) ?? 0;
}

function examples(lines: string[]): string {
  return `\n${bold("Examples:")}\n${lines.map((line) => `  ${line.includes("| vault ") ? "" : "vault "}${line}`).join("\n")}`;
}
