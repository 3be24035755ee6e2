import { scheduleOf, scheduleTend } from "../agents/runs/schedule.js";
import { readBrainFolder } from "../brain/folder.js";
import { removeBrain } from "../setup/brains.js";
import { attempt } from "../system/attempt.js";
import type { Host } from "../system/host.js";

/** Forgets a brain. An agent that was scheduled for it would go on running, and costing money, so that ends too. */
export async function remove(host: Host, name: string, force?: boolean): ReturnType<typeof removeBrain> {
  const result = await removeBrain(host, name, force);
  const brain = attempt(() => readBrainFolder(host, result.path));
  if (brain && scheduleOf(brain)) await scheduleTend(brain, "off", {});
  return result;
}
