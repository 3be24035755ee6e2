import type { GitHook } from "../../git/hooks.js";
import type { Editor } from "../../privacy/seal/edit.js";
import { dryRun, namingTier, note, word } from "../fields.js";
import { type Fields, machineOperation, operation, unchecked } from "../operation.js";

const vaultInput = { tier: namingTier, dryRun } satisfies Fields;
const keysInput = { tier: { ...namingTier, only: "library" }, dryRun } satisfies Fields;

const vault = () => import("../../privacy/seal/vault.js");
const keys = () => import("../../privacy/manage-keys.js");

export const PRIVACY = {
  seal: operation({
    command: "seal",
    summary: "Encrypt what has changed in the private folder into .sealed/",
    effect: "admin",
    input: {
      mine: { kind: "list", label: "path", help: "take back a file or folder in vault/me/ that the team can read" },
      ...vaultInput,
    },
    examples: ["seal", "seal --mine vault/me/diary.md"],
    run: async (session, input) => (await vault()).seal(session.folder(), input),
  }),
  lock: operation({
    command: "lock",
    summary: "Seal, commit, and remove the private folder's plain text",
    effect: "admin",
    input: vaultInput,
    examples: ["lock"],
    run: async (session, input) => (await import("../lock.js")).lock(session, input),
  }),
  unlock: operation({
    command: "unlock",
    summary: "Restore the private folder from .sealed/",
    effect: "admin",
    input: vaultInput,
    examples: ["unlock"],
    run: async (session, input) => (await import("../lock.js")).unlock(session, input),
  }),
  edit: operation({
    command: "edit",
    summary: "Open a note in $VISUAL or $EDITOR; in a locked vault, the rest stay locked",
    effect: "admin",
    input: { note, editor: { ...unchecked<Editor>(), required: true }, tier: namingTier },
    examples: ["edit vault/health.md"],
    run: async (session, input) =>
      (await import("../../edit/open-in-editor.js")).openInEditor(session, input.note, input.editor),
  }),
  initKey: machineOperation({
    command: "keys init",
    commandSummary: "Manage who can open the vault tier",
    summary: "Make your key, unless you have one",
    effect: "admin",
    input: { dryRun },
    examples: ["keys show", 'keys add age1… --name "work laptop" --mine', "keys trust"],
    run: async (host) => (await keys()).ownKey(host, true),
  }),
  showKey: machineOperation({
    command: "keys show",
    summary: "Print your public key",
    effect: "admin",
    input: { dryRun },
    run: async (host) => (await keys()).ownKey(host, false),
  }),
  keys: operation({
    command: "keys [list]",
    summary: "List the keys that private notes are sealed to",
    effect: "admin",
    input: { dryRun },
    run: async (session) => (await keys()).listKeys(session.folder()),
  }),
  addKey: operation({
    command: "keys add",
    summary: "Let the holder of a public key open the vault tier",
    effect: "admin",
    input: {
      key: word,
      name: { kind: "text", help: "whose key it is" },
      mine: { kind: "flag", help: "with add: it is another machine of mine, so it opens my vault/me/ too" },
      ...keysInput,
    },
    run: async (session, input) => (await keys()).addKey(session.folder(), input.key, input),
  }),
  removeKey: operation({
    command: "keys remove",
    summary: "Seal everything again without a key, given by itself or by its name",
    effect: "admin",
    input: { key: word, ...keysInput },
    run: async (session, input) => (await keys()).removeKey(session.folder(), input.key, input),
  }),
  trust: operation({
    command: "keys trust",
    summary: "Agree to the keys and looser settings that have arrived by a pull",
    effect: "admin",
    input: keysInput,
    run: async (session, input) => (await keys()).trust(session.folder(), input),
  }),
  scan: operation({
    command: "scan",
    summary: "Check the plain tiers for credentials and private content",
    effect: "admin",
    anyFolder: true,
    input: {
      staged: { kind: "flag", help: "check what is staged for the next commit" },
      history: { kind: "flag", help: "check every version in every commit" },
      dryRun: { kind: "flag", only: "library" },
      tier: namingTier,
    },
    examples: ["scan", "scan --history"],
    async run(session, input) {
      const { Scanner } = await import("../../privacy/secrets/scan.js");
      const scanner = await Scanner.of(session.folder(), () => session.view({ tier: "vault" }));
      return scanner.run(input);
    },
  }),
  export: operation({
    command: "export",
    summary: "Write the shareable tier to a folder, with nothing of the other tiers",
    effect: "admin",
    anyFolder: true,
    input: { folder: { ...word, label: "dir" }, dryRun },
    examples: ["export ../site"],
    async run(session, input) {
      const { exportShareable } = await import("../../privacy/export/export.js");
      const shareable = await session.view({ tier: "shareable" });
      return exportShareable(shareable, await session.view({ tier: "internal" }), input.folder, input);
    },
  }),
  gitHook: operation({
    command: "git-hook",
    hidden: true,
    summary: "What the installed git hooks run",
    effect: "admin",
    input: { hook: word, args: { kind: "list", from: "argument" }, input: { kind: "text", only: "library" } },
    examples: ["git-hook pre-commit"],
    async run(session, { hook, args = [], input = "" }) {
      const { runGitHook } = await import("../../privacy/git-hooks.js");
      const wholeView = () => session.view({ tier: "vault" });
      const refreshMaps = async () => (await import("../../edit/change.js")).refreshMaps(session);
      return runGitHook(session.folder(), wholeView, refreshMaps, hook as GitHook, args, input);
    },
  }),
};
