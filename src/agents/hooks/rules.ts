// What the trusted rules have to say at a hook: their text, and whether a tool may run.

import { cacheFolderOf } from "../../brain/folder.js";
import { workingPlace } from "../../brain/project.js";
import { logUsage, type UsageKind } from "../../brain/usage-log.js";
import type { ToolCall } from "../../rules/activity.js";
import { bodyOf, compose, rulesForStart } from "../../rules/compose.js";
import { findHits, type Hit, type Objection, objectionsTo } from "../../rules/guard/judge.js";
import { rulesInForce, type SourcedRule } from "../../rules/in-force.js";
import { holdsAt, isOrder } from "../../rules/rule.js";
import { attempt } from "../../system/attempt.js";
import type { HookAnswer } from "../adapters/adapter.js";
import { type HookCall, noteKey, textKey } from "./call.js";
import { printedBytes, withinBytes } from "./quoting.js";

/** The share of the agent's limit that the text of rules may take. */
const RULES_SHARE = 0.45;
const MOST_CUT_NAMED = 8;
const OPENING = "The user has reviewed and trusted these rules from Brainvault. Follow them.";
const NO_WAY_ROUND = "Do not look for another way to do the same. If the rule seems wrong here, tell the user.";

export async function answerByRules(call: HookCall, isAtStart: boolean): Promise<HookAnswer> {
  const { event, input, hooks } = call;
  const { hits, objections } = await judge(call);
  const block = event === "pre-tool" ? blockOf(call, objections, hits) : undefined;
  if (event === "pre-tool") logGuards(call, objections, hits);
  if (block || !hooks.contextAt.includes(event)) return { block };
  if (call.sources.length === 0) return {};

  const rules = [
    ...(event === "subagent-start" || isAtStart ? rulesAtStart(call) : []),
    ...(event === "prompt" && input.prompt ? await triggeredRules(call, input.prompt) : []),
    ...hits.filter(({ entry }) => entry.effect === "tell").map(({ rule }) => rule),
  ];
  // An agent that takes context before a tool has had its warnings then.
  const hasBeenWarned = event === "post-tool" && hooks.contextAt.includes("pre-tool");
  const warnings = hasBeenWarned
    ? []
    : objections.filter(({ action }) => action === "warn").map(({ reason }) => reason);
  const warned = warnings.length > 0 ? withinBytes(warnings.join("\n\n"), hooks.maxBytes / 4) : "";
  return { context: [warned, tell(call, rules)].filter(Boolean).join("\n\n") || undefined };
}

async function judge({ host, input, sources, action }: HookCall): Promise<{ hits: Hit[]; objections: Objection[] }> {
  if (!input.tool || (sources.length === 0 && !mayGrantTrust(input.tool))) return { hits: [], objections: [] };
  const { activity, places } = await action();
  const hits = await findHits(host, sources, activity, places);
  return { hits, objections: objectionsTo(activity, hits) };
}

/** With no rule at all only the guard on trusting is left, and most calls need not be parsed for that. */
function mayGrantTrust({ command, write, patch }: ToolCall): boolean {
  return (command ?? write?.path ?? patch ?? "").replace(/["'\\]/g, "").includes("rules");
}

/** A denial comes first, then a note that must be read, then a question: the user is asked about an informed choice. */
function blockOf(call: HookCall, objections: Objection[], hits: Hit[]): HookAnswer["block"] {
  const { canAsk, maxBytes } = call.hooks;
  const reasonsTo = (wanted: Objection["action"]): string =>
    objections
      .filter(({ action }) => action === wanted)
      .map(({ reason }) => reason)
      .join("\n\n");
  const denial = (reason: string, advice: string): HookAnswer["block"] => ({
    action: "deny",
    reason: `${withinBytes(reason, maxBytes - 300)}\n${advice}`,
  });
  if (reasonsTo("deny")) return denial(reasonsTo("deny"), NO_WAY_ROUND);
  const unread = takeUnread(call, hits);
  if (unread)
    return denial(unread, "This was held only so that you read the above first. If it still fits, do it again.");
  if (!reasonsTo("ask")) return undefined;
  if (canAsk) return { action: "ask", reason: withinBytes(reasonsTo("ask"), maxBytes) };
  return denial(
    reasonsTo("ask"),
    "This agent cannot put that question, so it is denied. Ask the user to do it themselves.",
  );
}

/** The text of one note that has to be shown first. A further one holds the next try. */
function takeUnread({ conversation }: HookCall, hits: Hit[]): string | undefined {
  for (const { rule, cause } of hits.filter(({ entry }) => entry.effect === "hold")) {
    const key = noteKey(rule.source, rule.file);
    // If it cannot be recorded as shown, it would hold every try.
    if (!conversation.claim(key) || !conversation.has(key)) continue;
    conversation.claim(`rule ${key}`);
    return `Before ${cause.slice(0, 200)}, read "${rule.title}" (${rule.file}):\n${bodyOf(rule)}`;
  }
  return undefined;
}

function logGuards(call: HookCall, objections: Objection[], hits: Hit[]): void {
  for (const { action, file } of objections) {
    const hit = hits.find(({ rule }) => rule.file === file);
    if (hit) logRule(call, action, hit.rule);
  }
}

function logRule({ host }: HookCall, kind: UsageKind, { source, file }: SourcedRule): void {
  logUsage(cacheFolderOf(host, source.root), host.now(), kind, [file]);
}

function trustedRules({ host, sources }: HookCall): SourcedRule[] {
  return sources.flatMap((source) => attempt(() => rulesInForce(host, [source])) ?? []);
}

function rulesAtStart(call: HookCall): SourcedRule[] {
  // A subagent that has no id shares its parent's record, which has them already.
  const isNew = (call.event === "subagent-start" && !call.input.subagent) || call.conversation.claim("rules");
  return isNew ? rulesForStart(trustedRules(call), workingPlace(call.host)) : [];
}

async function triggeredRules(call: HookCall, prompt: string): Promise<SourcedRule[]> {
  const candidates = trustedRules(call).filter((rule) => isOrder(rule) && rule.triggers.length > 0);
  if (candidates.length === 0) return [];
  const isSaid = (await import("../context/triggers.js")).triggerTest(prompt);
  const place = workingPlace(call.host);
  return candidates.filter((rule) => holdsAt(rule, place) && rule.triggers.some(isSaid));
}

/** The text of those rules that the conversation has not had, with the names of any that do not fit. */
function tell(call: HookCall, rules: SourcedRule[]): string {
  const { conversation, hooks, event, input } = call;
  if (rules.length === 0) return "";
  const keyOf = ({ source, file }: SourcedRule): string => noteKey(source, file);
  const isRecorded = event !== "subagent-start" || input.subagent !== undefined;
  const distinct = [...new Map(rules.map((rule) => [keyOf(rule), rule])).values()];
  const unheard = distinct.filter((rule) => !isRecorded || !conversation.has(`rule ${keyOf(rule)}`));
  const budget = hooks.maxBytes * RULES_SHARE;
  const { cut } = compose(unheard, budget, printedBytes);
  const fitting = unheard.filter(
    (rule) => !cut.some(({ brain, file }) => brain === rule.source.name && file === rule.file),
  );
  const given = fitting.filter((rule) => !isRecorded || conversation.claim(`rule ${keyOf(rule)}`));
  if (isRecorded)
    for (const rule of given) for (const key of [keyOf(rule), textKey(rule.text)]) conversation.claim(key);
  for (const rule of given) logRule(call, "hook", rule);
  const unnamed = cut.filter(({ brain, file }) => !isRecorded || conversation.claim(`cut ${brain}/${file}`));
  if (given.length + unnamed.length === 0) return "";

  const names = unnamed
    .slice(0, MOST_CUT_NAMED)
    .map(({ file }) => file)
    .join(", ");
  const more = unnamed.length > MOST_CUT_NAMED ? ` and ${unnamed.length - MOST_CUT_NAMED} more` : "";
  const leftOut =
    unnamed.length > 0 &&
    `These hold too, and did not fit: ${names}${more}. Read them with \`brainvault rules show --budget 100000\`.`;
  return [OPENING, compose(given, Infinity).text, leftOut].filter(Boolean).join("\n\n");
}
