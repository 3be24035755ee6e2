import { OPERATIONS, type OperationName } from "../operations/index.js";
import { Command } from "./command.js";
import { completion, mcp, serve } from "./door-commands.js";
import type { Action, Presenter } from "./presenter.js";
import { agents } from "./render/agents.js";
import { brains } from "./render/brains.js";
import { edit } from "./render/edit.js";
import { imports } from "./render/import.js";
import { memory } from "./render/memory.js";
import { privacy } from "./render/privacy.js";
import { query } from "./render/query.js";
import { read } from "./render/read.js";
import { review } from "./render/review.js";
import { revise } from "./render/revise.js";
import { rules } from "./render/rules.js";
import { sync } from "./render/sync.js";
import { tend } from "./render/tend.js";
import { upkeep } from "./render/upkeep.js";
import { web } from "./render/web.js";

const complete = async (words: string[]): Promise<string[]> =>
  (await import("./candidates.js")).candidates(COMMANDS, words);

/** Every command, in the order and under the heading that it has in the help. */
export const COMMANDS: Command[] = commandsOf({
  Read: [...actionsOf(read), ...actionsOf(query)],
  Curate: [...actionsOf(edit), ...actionsOf(revise)],
  Memory: [...actionsOf(memory), ...actionsOf(tend), ...actionsOf(imports)],
  Agents: [...actionsOf(agents), ...actionsOf(review), ...actionsOf(rules), mcp],
  Sync: actionsOf(sync),
  Privacy: actionsOf(privacy),
  Web: [serve, ...actionsOf(web)],
  Brains: actionsOf(brains),
  Upkeep: [...actionsOf(upkeep), completion(complete)],
});

function actionsOf(presenters: Partial<Record<OperationName, object>>): Action[] {
  return Object.entries(presenters).map(([name, presenter]) => ({
    declaration: OPERATIONS[name as OperationName],
    presenter: presenter as Presenter,
  }));
}

function commandsOf(groups: Record<string, Action[]>): Command[] {
  const commands = new Map<string, Command>();
  const add = (name: string, group: string, action: Action): void => {
    const command = commands.get(name) ?? new Command(name, group, name === action.declaration.alias);
    command.actions.push(action);
    commands.set(name, command);
  };
  for (const [group, actions] of Object.entries(groups)) {
    for (const action of actions) {
      const { command = "", alias } = action.declaration;
      add(command.replace(/ .*/, ""), group, action);
      if (alias) add(alias, group, action);
    }
  }
  return [...commands.values()];
}
