// What follows when a brain is added to this machine, or removed from it.
import { refreshSkills } from "../agents/install/install.js";
import { scheduleOf, scheduleTend } from "../agents/runs/schedule.js";
import { readBrainFolder } from "../brain/folder.js";
import { applyPlan } from "../brain/plan/apply.js";
import { readRegistry } from "../brain/registry.js";
import { asVaultError } from "../errors.js";
import { removeGitHooks } from "../git/hooks.js";
import { removeBrain } from "../setup/brains.js";
import { planRemovingWorkflow } from "../setup/workflow.js";
import { attempt } from "../system/attempt.js";
import type { Host } from "../system/host.js";

/** Runs `work`. If that has changed which brains there are, the agents' skills follow. */
export async function withSkillsRefreshed<Result extends object>(
  host: Host,
  work: () => Promise<Result>,
): Promise<Result & { warnings: string[] }> {
  const names = (): string | undefined =>
    attempt(() =>
      readRegistry(host)
        .brains.map(({ name }) => name)
        .join(),
    );
  const before = names();
  const result: Result & { warnings?: string[] } = await work();
  const notUpdated = (error: unknown): string[] => [
    `The agents' skills were not updated: ${asVaultError(error).message}`,
  ];
  const notes = names() === before ? [] : await refreshSkills(host).catch(notUpdated);
  return { ...result, warnings: [...(result.warnings ?? []), ...notes] };
}

/** Forgets a brain. An agent that was scheduled for it would go on running, and costing money, so that ends too. */
export function remove(host: Host, name: string, { force, hooks }: { force?: boolean; hooks?: boolean }) {
  return withSkillsRefreshed(host, async () => {
    const result = { ...(await removeBrain(host, name, force)), changed: [] as string[], warnings: [] as string[] };
    const brain = attempt(() => readBrainFolder(host, result.path));
    if (brain && scheduleOf(brain)) await scheduleTend(brain, "off", {});
    if (!brain || !hooks) return result;
    const plan = await planRemovingWorkflow(brain, (warning) => result.warnings.push(warning));
    const changed = [...(await removeGitHooks(brain)), ...(await applyPlan(brain, plan))];
    if (brain.privateFolder)
      result.warnings.push("Plain git no longer seals private notes or checks for secrets here.");
    return { ...result, changed };
  });
}
