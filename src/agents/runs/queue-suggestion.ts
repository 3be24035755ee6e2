import { fileNameOf, folderOf, inFolder, tidyPath } from "../../brain/paths.js";
import { placeLobeFor } from "../../edit/new-path.js";
import { VaultError } from "../../errors.js";
import { withFinalLineEnd, withLineFeeds } from "../../note/decode.js";
import { FrontmatterEditor } from "../../note/properties/edit-frontmatter.js";
import { readFrontmatter } from "../../note/properties/frontmatter.js";
import { property, texts } from "../../note/properties/values.js";
import { redactSecrets } from "../../privacy/secrets/redact-secrets.js";
import { enqueue, wasRejected } from "../../review/local-queue.js";
import { readOwnersQueue } from "../../review/proposal-store.js";
import { currentText, newProposal, requireNoSecret, withoutNewAllowances } from "../../review/propose.js";
import { fingerprintOf } from "../../review/proposed-change.js";
import type { View } from "../../view/view.js";
import type { Suggestion } from "./ask-agent.js";
import type { Brief } from "./briefs.js";

export interface Queued {
  id: string;
  file: string;
  /** The item that it came from. */
  source: string;
}

/** Queues one note for review, whatever the brain's `review` setting says. Null for a repeat. Throws if it is refused. */
export async function queueSuggestion(
  view: View,
  brief: Brief,
  suggestion: Suggestion,
  by: string,
  item: string,
): Promise<Queued | null> {
  const file = fileFor(view, brief, suggestion.file);
  const base = brief.shown.get(file) ?? null;
  const exists = currentText(view, file) !== null;
  if (exists && base === null) throw refusal("it would replace a note that the agent has not read");
  if (base === null && view.tierOf(file) === "shareable") throw refusal("it would be a new note in the shareable tier");

  const { texts: redacted } = await redactSecrets([
    withFinalLineEnd(withLineFeeds(suggestion.text)),
    suggestion.reason,
  ]);
  const [written = "", why = ""] = redacted;
  const { range, bodyStart } = readFrontmatter(written);
  const whole = range || base === null ? written : base.slice(0, readFrontmatter(base).bodyStart) + written;
  if (written.slice(bodyStart).trim() === "") throw refusal("it is empty");
  if (whole === base) return null;
  const draft = { file, base, text: citing(file, whole, brief.sources) };
  const reason = `From ${item}. ${why}`;
  await requireNoSecret(view, file, withoutNewAllowances(draft.text, base ?? ""), false);
  const isWaiting = readOwnersQueue(view).proposals.some((other) => fingerprintOf(other) === fingerprintOf(draft));
  if (isWaiting || wasRejected(view, draft)) return null;

  const proposal = await newProposal(view, draft, { by, reason });
  // Whatever the agent has read may be in its answer, and the team has seen neither the sources nor the vault tier.
  const withoutSources = view.scope.tier === "vault" ? "own" : "shared";
  await enqueue(view.brain, proposal, brief.sources.length > 0 ? "local" : withoutSources);
  return { id: proposal.id, file, source: item };
}

function fileFor(view: View, { shown }: Brief, typed: string): string {
  const path = tidyPath(/\.\w+$/.test(typed) ? typed : `${typed}.md`);
  return shown.has(path) || /^[./]/.test(path)
    ? path
    : inFolder(placeLobeFor(view, folderOf(path) || "inbox"), fileNameOf(path));
}

/** Throws if the frontmatter does not parse. */
function citing(file: string, text: string, sources: string[]): string {
  const editor = new FrontmatterEditor(file, text);
  const cited = texts(property(editor.data, "sources"));
  for (const source of sources) if (!cited.includes(source)) editor.append("sources", source);
  return editor.text;
}

function refusal(reason: string): VaultError {
  return new VaultError("refused", reason);
}
