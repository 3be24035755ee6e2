import type { Host } from "../../system/host.js";
import { ciSource, dryRun, word } from "../fields.js";
import { type Fields, machineOperation, unchecked } from "../operation.js";

const newBrain = {
  description: { kind: "text", label: "text", help: "one line on what the brain is for" },
  type: { kind: "layout", help: "the lobes to start with: product-group, personal, product, research or blank" },
  fromConfig: { kind: "text", label: "file", help: "take the lobes from YAML with `structure: {lobe: description}`" },
  remote: { kind: "text", label: "url", help: "the git remote to sync with" },
  branch: { kind: "text", label: "name", help: "the branch of the new repository (default: main)" },
  git: { kind: "flag", helpForNo: "make no git repository" },
  privateFolder: { kind: "text", label: "name", help: "the folder of the vault tier, or none (default: vault)" },
  askPrivateFolder: unchecked<() => Promise<string>>(),
  ciSource,
  dryRun,
} satisfies Fields;

const brains = () => import("../../setup/brains.js");
const registryChange = () => import("../registry-change.js");

export async function adding<Result extends object>(host: Host, work: () => Promise<Result>) {
  return (await registryChange()).withSkillsRefreshed(host, work);
}

export const BRAINS = {
  init: machineOperation({
    command: "init",
    summary: "Make a folder a brain, adopting any notes as they are",
    effect: "admin",
    input: {
      folder: { ...word, required: false, label: "dir" },
      name: { kind: "text", help: "lower-case letters, digits and hyphens (default: from the folder)" },
      ...newBrain,
    },
    examples: ['init team-brain --description "What the platform team knows"', "init ~/Obsidian/Notes"],
    run: (host, input) =>
      adding(host, async () => (await import("../../setup/init.js")).initBrain(host, input.folder ?? ".", input)),
  }),
  create: machineOperation({
    command: "create",
    summary: "Make a new brain with starting lobes; with no name, ask step by step",
    effect: "admin",
    input: {
      name: { ...word, asked: true },
      path: { kind: "text", label: "dir", help: "the folder to make it in (default: this one)" },
      ...newBrain,
    },
    examples: ["create", "create team-brain --type product --remote git@example.com:team/brain.git"],
    run: (host, input) => adding(host, async () => (await brains()).createBrain(host, input.name, input)),
  }),
  register: machineOperation({
    command: "register",
    summary: "Add a folder as it is; with no path, offer the brains that Kluris knows",
    effect: "admin",
    input: {
      path: { ...word, asked: true },
      name: { kind: "text", help: "the name to know it by" },
      all: { kind: "flag", only: "cli", help: "take every brain in Kluris's registry without asking" },
    },
    examples: ["register ~/work/team-brain", "register"],
    run: (host, { path, name }) => adding(host, async () => (await brains()).registerBrain(host, path, name)),
  }),
  list: machineOperation({
    command: "list",
    summary: "List the registered brains",
    effect: "read",
    input: {},
    examples: ["list"],
    run: async (host) => (await brains()).listBrains(host),
  }),
  use: machineOperation({
    command: "use",
    summary: "Tie the project in this folder to a brain",
    effect: "admin",
    input: {
      name: { ...word, kind: "brain", required: false },
      lobe: { kind: "lobe", help: "the lobe that is about this project" },
      share: { kind: "flag", help: "list its repository in the lobe's map, for every clone and teammate" },
      clear: { kind: "flag", only: "cli", help: "untie it" },
    },
    examples: ["use team-brain", "use team-brain --lobe projects/billing --share"],
    run: async (host, { name = null, lobe, share }) =>
      share
        ? (await import("../use-shared.js")).useShared(host, name, lobe)
        : (await brains()).useBrain(host, name, lobe),
  }),
  remove: machineOperation({
    command: "remove",
    summary: "Forget a brain; its files stay",
    effect: "admin",
    input: {
      name: { ...word, kind: "brain" },
      force: { kind: "flag", help: "even if it has changes that are not committed" },
      hooks: { kind: "flag", help: "also remove its git hooks and its GitHub workflow" },
    },
    examples: ["remove old-brain", "remove old-brain --hooks"],
    run: async (host, input) => (await registryChange()).remove(host, input.name, input),
  }),
};
