import { HOOK_QUESTIONS, type LazyViews } from "../../agents/hooks/questions.js";
import type { BrainLocation } from "../../brain/locate.js";
import type { Host } from "../../system/host.js";
import { askWatcher } from "./ask.js";

/** A watcher's answer, or else this process's own. */
export async function askForHook(
  host: Host,
  location: BrainLocation,
  views: LazyViews,
  question: string,
  input: object,
): Promise<unknown> {
  const reply = await askWatcher(host, location, question, input);
  return reply ? reply.result : HOOK_QUESTIONS[question as keyof typeof HOOK_QUESTIONS](views, input as never);
}
