import type { BrainFolder } from "../../brain/folder.js";
import { StateFile } from "../../brain/state-file.js";
import type { Tier } from "../../brain/tiers.js";
import type { Adapter } from "../adapters/adapter.js";
import { type RunnableList, TASKS } from "./briefs.js";

/** Each entry is an agent, a list and a tier. */
const TOLD = new StateFile<{ told: string[] }>("tend-notices.json", 1);

/** Shows the notice before any text is sent. It may throw to call the run off. */
export type OnNotice = (notice: string) => void | Promise<void>;

/** Says which text will go to which agent, the first time that this would go to that one. */
export async function giveNotice(
  brain: BrainFolder,
  agent: Adapter,
  lists: RunnableList[],
  tier: Tier,
  onNotice: OnNotice,
): Promise<void> {
  const told = TOLD.read(brain)?.told ?? [];
  const untold = lists.map((list) => `${agent.id} ${list} ${tier}`).filter((entry) => !told.includes(entry));
  if (untold.length === 0) return;
  const texts = lists.map((list) => TASKS[list].sends).join("; ");
  const related = `With each go the names of the lobes, and a few related notes from the tiers up to ${tier}.`;
  await onNotice(`This sends to ${agent.name}, and so to the model that it uses: ${texts}. ${related}`);
  TOLD.write(brain, { told: [...told, ...untold] });
}
