// What the hooks want to know from the index. These only read, and take and give plain data, so a watcher can answer them.
import { projectLobe } from "../../memory/project-lobe.js";
import type { View } from "../../view/view.js";
import { pinnedNotes, type QuotedNote } from "../context/briefing.js";
import type { PromptHit } from "../context/prompt.js";
import type { WakeUpResult } from "../context/wake-up.js";

/** The index is opened only if these are called. They never show the vault tier. */
export interface LazyViews {
  view(): Promise<View>;
  parentViews(): Promise<View[]>;
}

export const HOOK_QUESTIONS = {
  async relevant(views: LazyViews, { prompt }: { prompt: string }): Promise<PromptHit[]> {
    return (await import("../context/prompt.js")).relevantToPrompt(await views.view(), prompt);
  },

  async summary(
    views: LazyViews,
    { budget, profile }: { budget: number; profile?: QuotedNote },
  ): Promise<{ summary: WakeUpResult; skipped: number }> {
    const { wakeUp } = await import("../context/wake-up.js");
    const view = await views.view();
    const forHook = { mayRunGit: false, profile, hasRules: false };
    return { summary: await wakeUp(view, await views.parentViews(), { budget }, forHook), skipped: view.skipped };
  },

  async pinned(views: LazyViews, _: object): Promise<{ notes: QuotedNote[]; lobe: string | undefined }> {
    const view = await views.view();
    return { notes: pinnedNotes(view, await views.parentViews()), lobe: projectLobe(view) ?? undefined };
  },
};

type Questions = typeof HOOK_QUESTIONS;

export type Ask = <Name extends keyof Questions>(
  name: Name,
  input: Parameters<Questions[Name]>[1],
) => ReturnType<Questions[Name]>;
