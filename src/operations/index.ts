import { AGENTS } from "./declarations/agents.js";
import { BRAINS } from "./declarations/brains.js";
import { EDIT } from "./declarations/edit.js";
import { IMPORT } from "./declarations/import.js";
import { MEMORY } from "./declarations/memory.js";
import { PRIVACY } from "./declarations/privacy.js";
import { QUERY } from "./declarations/query.js";
import { READ } from "./declarations/read.js";
import { REVIEW } from "./declarations/review.js";
import { REVISE } from "./declarations/revise.js";
import { RULES } from "./declarations/rules.js";
import { SYNC } from "./declarations/sync.js";
import { TEND } from "./declarations/tend.js";
import { UPKEEP } from "./declarations/upkeep.js";
import { WEB } from "./declarations/web.js";
import type { Input, Operation, ResultOf } from "./operation.js";

export const OPERATIONS = {
  ...READ,
  ...QUERY,
  ...EDIT,
  ...REVISE,
  ...MEMORY,
  ...TEND,
  ...IMPORT,
  ...AGENTS,
  ...REVIEW,
  ...RULES,
  ...SYNC,
  ...PRIVACY,
  ...WEB,
  ...BRAINS,
  ...UPKEEP,
};

/** Released programs may pass these an unknown argument, so they only warn of one. No new operation belongs here. */
const LENIENT = `search show links brokenLinks history wakeUp status names neuron lobe move deprecate relate dream
  remember journal readJournal recent feedback tend verify archive restore installAgents
  uninstallAgents agentsStatus propose proposals showProposal accept reject hook clone resolve
  stopAutosync autosyncStatus runAutosync sync push pull seal lock unlock initKey showKey keys addKey
  removeKey trust scan export mri listTokens revokeToken atlas ingest capture verdict init create
  register list use remove doctor index embed watch`.split(/\s+/);

export function isLenient(operation: Operation): boolean {
  return LENIENT.some((name) => OPERATIONS[name as OperationName] === operation);
}

export type Operations = typeof OPERATIONS;
export type OperationName = keyof Operations;

type FieldsOf<Name extends OperationName> = Operations[Name]["input"];
type KeysWhere<Fields, Like> = { [Key in keyof Fields]: Fields[Key] extends Like ? Key : never }[keyof Fields];

/** All that the library takes for an operation. */
export type Arguments<Name extends OperationName> = Omit<
  Input<FieldsOf<Name>>,
  KeysWhere<FieldsOf<Name>, { only: "cli" }>
>;

/** What a method takes after its own parameters, which are the command's arguments and standard input. */
export type Options<Name extends OperationName> = Omit<Arguments<Name>, KeysWhere<FieldsOf<Name>, { from: string }>>;

export type Answer<Name extends OperationName> = Promise<ResultOf<Operations[Name]>>;
