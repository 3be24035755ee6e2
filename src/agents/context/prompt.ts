import { withLineFeeds } from "../../note/decode.js";
import { clip } from "../../note/markdown/plain-text.js";
import { property, texts } from "../../note/properties/values.js";
import { inSkillTest, isOnlyAnOrder } from "../../rules/read/kind.js";
import type { SearchHit } from "../../search/hits.js";
import { isExpired } from "../../search/ranking/signals.js";
import { findRelevant } from "../../search/relevance.js";
import type { Doc } from "../../view/doc.js";
import { byPath, replacementsOf } from "../../view/link-map.js";
import { holdsHereTest } from "../../view/projects.js";
import { unsearchedTest } from "../../view/unsearched.js";
import type { View } from "../../view/view.js";
import { triggerTest } from "./triggers.js";

const EXCERPT_LENGTH = 900;
const TRIGGERED_LENGTH = 1800;

export interface PromptHit
  extends Pick<SearchHit, "file" | "heading" | "line" | "excerpt" | "status" | "changed_files"> {
  /** Whether the excerpt is all that the note has to give. */
  isWhole: boolean;
}

/** The notes whose `triggers` a prompt says, and then the sections that clearly bear on it. Most prompts get none. */
export async function relevantToPrompt(view: View, prompt: string): Promise<PromptHit[]> {
  // `/compact` and `!ls` are commands to the agent's program, not questions. `/etc/hosts is wrong` is a question.
  if (/^\s*(?:!\S|\/[\w:-]+(?:\s|$))/.test(prompt)) return [];
  const holdsHere = holdsHereTest(view);
  const triggered = triggeredBy(view, prompt).filter((doc) => holdsHere(doc) && !isOnlyAnOrder(doc));
  const isInSkill = inSkillTest(view);
  // Another project's notes may answer a question, but its guardrails are not for this one.
  const passes = (doc: Doc): boolean =>
    !isExpired(view, doc) && !isOnlyAnOrder(doc) && !isInSkill(doc.path) && (!doc.is("pinned") || holdsHere(doc));
  const { matches, writer } = findRelevant(view, prompt, passes, EXCERPT_LENGTH);
  const hits = await writer.describe(matches);
  return [
    ...triggered.map((doc) => wholeNote(view, doc)),
    ...hits.filter((hit) => !hit.deprecated).map((hit) => sectionOf(view, hit)),
    // The prompt may use the words of an old decision, which its successor lacks.
    ...hits.filter((hit) => hit.deprecated && hit.status).map((hit) => pointerFrom(view, hit)),
  ];
}

function triggeredBy(view: View, prompt: string): Doc[] {
  const candidates = view.docs.filter((doc) => doc.is("hasTriggers") && !doc.is("deprecated") && !doc.is("archived"));
  if (candidates.length === 0) return [];
  const isSaid = triggerTest(prompt);
  const isUnsearched = unsearchedTest(view.brain);
  const triggered = candidates.filter((doc) => texts(property(doc.card.frontmatter, "triggers")).some(isSaid));
  return triggered.filter((doc) => !isExpired(view, doc) && !isUnsearched(doc.path)).sort(byPath);
}

function wholeNote(view: View, doc: Doc): PromptHit {
  const excerpt = clip(withLineFeeds(view.body(doc)).trim(), TRIGGERED_LENGTH);
  return {
    file: doc.path,
    heading: "",
    line: doc.outline.sections[1]?.[2] ?? 1,
    excerpt,
    status: doc.status,
    isWhole: true,
  };
}

/** A note that matches by its properties alone gives its text, since a list of tags answers nothing. */
function sectionOf(view: View, hit: SearchHit): PromptHit {
  const doc = view.doc(hit.file) as Doc;
  const bodyLine = doc.outline.sections[1]?.[2] ?? 1;
  const body = hit.line < bodyLine ? clip(withLineFeeds(view.body(doc)).trim(), EXCERPT_LENGTH) : "";
  const section = body ? { ...hit, line: bodyLine, excerpt: body } : hit;
  return { ...section, isWhole: coversNote(view, section) };
}

function coversNote(view: View, { file, excerpt = "" }: SearchHit): boolean {
  const doc = view.doc(file);
  const isShort = doc !== undefined && doc.size < 4 * EXCERPT_LENGTH;
  return (
    isShort &&
    excerpt.includes(
      withLineFeeds(view.body(doc))
        .replace(/^\s*# .*/, "")
        .trim(),
    )
  );
}

/** A decision that no longer holds is not quoted. In its place stands what became of it. */
function pointerFrom(view: View, hit: SearchHit): PromptHit {
  const doc = view.doc(hit.file);
  const successor = doc && replacementsOf(view, doc).find((next) => !next.is("deprecated"));
  const advice = successor ? ` See ${successor.path}: ${successor.card.title}` : "";
  return { ...hit, heading: "", line: 1, excerpt: `"${hit.title}" does not hold.${advice}`, isWhole: true };
}
