import {
  type Adapter,
  HOOK_EVENTS,
  type HookAnswer,
  type HookEvent,
  type HookInput,
  type Payload,
} from "../agents/adapters/adapter.js";
import { adapterNamed } from "../agents/adapters/all.js";
import type { HookCall } from "../agents/hooks/call.js";
import { Conversation } from "../agents/hooks/conversation.js";
import { recordFiring } from "../agents/hooks/fired.js";
import { answerCall } from "../agents/hooks/hook.js";
import type { Ask, LazyViews } from "../agents/hooks/questions.js";
import { RUN_VARIABLE } from "../agents/runs/run-mark.js";
import { readBrainFolder } from "../brain/folder.js";
import { type BrainLocation, locateBrain } from "../brain/locate.js";
import { readUserSettings } from "../brain/user-settings.js";
import { ruleSources } from "../rules/in-force.js";
import { Places } from "../rules/places.js";
import { activityOf } from "../rules/tool-call.js";
import { type Host, userPath } from "../system/host.js";
import type { View } from "../view/view.js";
import { readAlwaysTrusted } from "./follow-rules.js";
import type { Session } from "./session.js";

/** A hook indexes this much itself. More is left to a process in the background. */
const QUICK_REFRESH = { maxBytes: 400_000 };

export interface HookRequest {
  event: string;
  /** The JSON that the agent passed. */
  payload: string;
  brain?: string;
  agent?: string;
  /** When the agent called, if that was before now. */
  startedAt?: number;
}

/** What to print for an agent's hook; null for nothing. */
export async function answerHook(host: Host, request: HookRequest): Promise<object | null> {
  if (host.env[RUN_VARIABLE]) return null;
  const payload: Payload | null = JSON.parse(request.payload);
  const event = HOOK_EVENTS.find((known) => known === request.event);
  const named = adapterNamed(request.agent ?? "claude");
  if (typeof payload !== "object" || payload === null || Array.isArray(payload) || !event || !named) return null;
  const adapter = adapterNamed(named.hooks.realCaller?.(payload, host.env) ?? "") ?? named;
  recordFiring(host, adapter.id);
  const input = adapter.hooks.read(event, payload, host.env);
  if (!input || (event.endsWith("-tool") && !input.tool)) return null;
  if (event === "session-start" || event === "prompt") await readAlwaysTrusted(host, QUICK_REFRESH);
  // Cursor starts a user's hooks in its own folder, so the folder that the agent names comes first.
  const there = { ...host, cwd: userPath(host, input.cwd ?? ".") };
  return adapter.hooks.reply(event, await answer(there, adapter, event, input, request), payload);
}

function answer(
  host: Host,
  adapter: Adapter,
  event: HookEvent,
  input: HookInput,
  request: HookRequest,
): Promise<HookAnswer> {
  const isToolHook = event.endsWith("-tool");
  const { conversation = host.cwd, subagent, tool = {} } = input;
  // One agent gives a subagent's id as that of its session, and another beside that of the parent's.
  const id = `${adapter.id} ${subagent ?? conversation}`;
  let action: ReturnType<HookCall["action"]> | undefined;
  const call: HookCall = {
    host,
    event,
    input: isToolHook ? input : { ...input, tool: undefined },
    agent: adapter.id,
    hooks: adapter.hooks,
    conversation: new Conversation(host, id, request.startedAt ?? Date.now()),
    sources: ruleSources(host, request.brain),
    action() {
      action ??= activityOf(host, tool).then((activity) => ({ activity, places: new Places(host.cwd) }));
      return action;
    },
  };
  return answerCall(call, () => {
    const location = locateBrain(host, request.brain, { fromCaches: isToolHook });
    const brain = readBrainFolder(host, location.path, location.name);
    const views = lazyViews(host, location);
    const ask = async (name: string, input: object): Promise<unknown> =>
      (await import("./watcher/ask-for-hook.js")).askForHook(host, location, views, name, input);
    return {
      brain,
      brainArgument: location.name ?? brain.root,
      settings: readUserSettings(host),
      ...views,
      ask: ask as Ask,
    };
  });
}

function lazyViews(host: Host, location: BrainLocation): LazyViews {
  let opened: Promise<{ session: Session; view: View }> | undefined;
  const open = async (): Promise<{ session: Session; view: View }> => {
    const { Session } = await import("./session.js");
    const session = new Session(host, location, {}).limitedTo({ tier: "internal" });
    const view = await session.view({}, QUICK_REFRESH);
    if (view.skipped > 0) (await import("../agents/hooks/background.js")).indexInBackground(view.brain);
    return { session, view };
  };
  return {
    async view() {
      opened ??= open();
      return (await opened).view;
    },
    async parentViews() {
      opened ??= open();
      const { session, view } = await opened;
      return session.parentViews(view, QUICK_REFRESH);
    },
  };
}
