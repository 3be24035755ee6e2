import { HOOK_QUESTIONS } from "../../agents/hooks/questions.js";
import { OPERATIONS } from "../index.js";
import { invoke } from "../invoke.js";
import type { Operation } from "../operation.js";
import type { Session } from "../session.js";
import type { Reply, Request } from "./address.js";

/**
 * A watcher's answer to one request, or undefined. It only reads, and never the vault tier. It takes no variable from
 * the caller, who may be in a sandbox that the watcher is not in.
 */
export async function reply(own: Session, line: string, isWaiting: () => boolean): Promise<Reply | undefined> {
  const { question, input, cwd, name }: Request = JSON.parse(line);
  const session = own.forCaller(cwd, { ...own.location, name });
  // After a pause, the queue is full of requests that nobody waits for.
  await session.detector()?.catchUp();
  const { tier = "internal" } = input as { tier?: string };
  if (!isWaiting() || (tier !== "internal" && tier !== "shareable")) return undefined;

  const warnings: string[] = [];
  const operation = Object.values<Operation>(OPERATIONS).find((one) => one.asksWatcher && one.command === question);
  if (operation) {
    const onWarning = (message: string): void => void warnings.push(message);
    return {
      result: await invoke(operation, session.with({ rights: "read" }), input, { door: "cli", onWarning }),
      warnings,
    };
  }
  if (!Object.hasOwn(HOOK_QUESTIONS, question)) return undefined;
  const reader = session.limitedTo({ tier: "internal" });
  const view = await reader.view({});
  const views = { view: async () => view, parentViews: () => reader.parentViews(view) };
  return { result: await HOOK_QUESTIONS[question as keyof typeof HOOK_QUESTIONS](views, input as never), warnings };
}
