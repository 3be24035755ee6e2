import type { BrainFolder } from "../../brain/folder.js";
import type { UserSettings } from "../../brain/user-settings.js";
import type { Activity } from "../../rules/activity.js";
import type { RuleSource } from "../../rules/in-force.js";
import type { Places } from "../../rules/places.js";
import type { Host } from "../../system/host.js";
import type { HookEvent, HookInput, Hooks } from "../adapters/adapter.js";
import type { Conversation } from "./conversation.js";
import type { Ask, LazyViews } from "./questions.js";

/** One call of a hook, whichever agent made it. Rules need no more than this, so they hold where no brain opens. */
export interface HookCall {
  host: Host;
  event: HookEvent;
  input: HookInput;
  /** The id of the agent. */
  agent: string;
  hooks: Hooks;
  conversation: Conversation;
  sources: RuleSource[];
  /** What the tool call comes down to, worked out on first use. */
  action(): Promise<{ activity: Activity; places: Places }>;
}

/** The brain in use, from which notes are recalled. */
export interface OpenBrain extends LazyViews {
  brain: BrainFolder;
  /** What `--brain` takes for it: its registered name, or else its path. */
  brainArgument: string;
  settings: UserSettings;
  /** A running watcher answers this, or else the hook's own views do. Those never wait for a rebuild. */
  ask: Ask;
}

export type BrainCall = HookCall & OpenBrain;

// The keys under which a conversation records what it has been given.

/** It is a copy of another one, and so has had whatever comes at a start. */
export const FORKED = "forked";

export function wakeUpKey({ root }: BrainFolder): string {
  return `wake-up ${root}`;
}

export function noteKey(brain: { name: string }, file: string): string {
  return `${brain.name}/${file}`;
}

/** A guardrail's text that has been given as a rule is not quoted as a pinned note too. */
export function textKey(text: string): string {
  return `text ${text}`;
}
