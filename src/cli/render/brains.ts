import { requireBrainName } from "../../brain/registry.js";
import { VaultError } from "../../errors.js";
import type { CreateOptions, InitOptions, InitResult, ListedBrain } from "../../index.js";
import { brainTypes, listKlurisBrains } from "../../library/machine.js";
import { BRAINS } from "../../operations/declarations/brains.js";
import type { Context } from "../context.js";
import { print, type Text, warn } from "../output.js";
import type { Presenters } from "../presenter.js";
import { bold, columns, dim, red, section, yellow } from "../style.js";
import { backupAdvice } from "./shared.js";

export const brains: Presenters<typeof BRAINS> = {
  init: {
    run: (context, input) => context.invoke(BRAINS.init, context.canPrompt ? { ...input, askPrivateFolder } : input),
    render: renderInit,
  },
  create: {
    run: async (context, input) =>
      context.invoke(BRAINS.create, input.name === undefined ? await askAboutNewBrain(context, input) : input),
    render: renderInit,
  },
  register: {
    async run(context, { path, name, all }) {
      const wanted =
        path === undefined ? (await chooseFromKluris(context, all)).map((path) => ({ path })) : [{ path, name }];
      const brains: ListedBrain[] = [];
      for (const input of wanted) {
        const { ok: _, warnings, ...brain } = await context.invoke(BRAINS.register, input);
        for (const warning of warnings) warn(warning);
        brains.push(brain);
      }
      const result = { ok: true, ...(brains.length === 1 && brains[0]), brains };
      print(context.json, result, (shown) =>
        shown.brains.map((one) => `Registered ${bold(one.name)}  ${dim(one.path)}`),
      );
    },
  },
  list: {
    render: ({ brains }) =>
      brains.length === 0
        ? ["No brain is registered. Make one with `vault create`, or add a folder with `vault register PATH`."]
        : columns(
            brains.map(({ name, path, description, problem }) => [
              bold(name),
              dim(path),
              problem ? red(problem) : description,
            ]),
          ),
  },
  use: {
    async run(context, input) {
      const name = input.clear ? null : (input.name ?? (await context.pickBrain()));
      return context.invoke(BRAINS.use, { ...input, name });
    },
    render: ({ name, project, lobe, repo, warnings = [] }) => [
      name ? `${project} now uses ${bold(name)}${lobe ? `, lobe ${lobe}` : ""}` : `${project} is tied to no brain`,
      repo && `Its map lists ${repo}. After \`vault push\`, every clone and teammate finds it.`,
      ...warnings.map(yellow),
    ],
  },
  remove: {
    render: ({ name, path, changed, warnings }) => [
      `Forgot ${bold(name)}. Its files are still in ${path}`,
      ...section("Removed or restored", changed),
      ...warnings.map(yellow),
    ],
  },
};

async function askAboutNewBrain(context: Context, given: CreateOptions): Promise<object> {
  if (!context.canPrompt)
    throw new VaultError("usage", "the new brain needs a name", "Give one: vault create team-brain");
  const { ask, choose } = await import("../prompts.js");
  const types = (await brainTypes()).map(({ type, description }): [string, string] => [
    type,
    `${type}: ${description}`,
  ]);
  const answers = { ...given, name: await ask("What is the brain called?", "", requireBrainName) };
  answers.description ??= await ask("What is it for?");
  answers.type ??= await choose("Which lobes should it start with?", types);
  answers.path ??= await ask("In which folder?", process.cwd());
  if (given.git !== false) answers.remote ??= (await ask("Which git remote? (empty for none)")) || undefined;
  return answers;
}

async function askPrivateFolder(): Promise<string> {
  return (await import("../prompts.js")).choose("This folder has a vault/ already. What is it?", [
    ["private", "Ordinary notes. Use private/ for the private tier"],
    ["vault", "Private notes. Hide it from reads and keep it out of git"],
    ["none", "Ordinary notes, and this brain needs no private tier"],
  ]);
}

async function chooseFromKluris(context: Context, all = false): Promise<string[]> {
  const offered = await listKlurisBrains();
  if (offered.length === 0)
    throw new VaultError("not_found", "Kluris has no brains on this machine", "Give a folder: vault register PATH");
  if (all) return offered.map(({ path }) => path);
  const choices = offered.map(({ name, path }): [string, string] => [path, `${name} (${path})`]);
  if (context.canPrompt) return (await import("../prompts.js")).chooseSeveral("Which of Kluris's brains?", choices);
  const hint = "Give one's path, or take them all with --all.";
  throw new VaultError("ambiguous", `Kluris knows these brains: ${choices.map(([, label]) => label).join(", ")}`, hint);
}

function renderInit(result: InitResult, { dryRun }: InitOptions): Text {
  if (dryRun) return [`Would make ${bold(result.name)} in ${result.path}`, ...section("Would write", result.changed)];
  const verb = result.changed.length === 0 ? "Found" : result.adopted ? "Adopted" : "Created";
  const next = [
    ['vault search "a question"', dim("find notes")],
    ["vault wake-up", dim("see what an agent starts with")],
  ];
  return [
    `${verb} ${bold(result.name)} in ${result.path}`,
    result.adopted && "No note was moved or changed.",
    result.private_folder &&
      `Whatever you put in ${result.private_folder}/ reaches git only encrypted, and stays out of searches.`,
    ...result.warnings.map(yellow),
    ...(result.new_identity_file ? backupAdvice(result.new_identity_file) : []),
    ...section("Next", columns(next)),
  ];
}
