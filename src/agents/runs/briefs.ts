// What the agent is handed for one item. Nothing else of the brain reaches it.
import { folderOf } from "../../brain/paths.js";
import { withLineFeeds } from "../../note/decode.js";
import { fillPlaceholders } from "../../note/markdown/placeholders.js";
import { textProperty } from "../../note/properties/values.js";
import { search } from "../../search/search.js";
import { readPart } from "../../sources/store.js";
import { assetText } from "../../system/assets.js";
import { groupBy } from "../../system/cached.js";
import type { TendItem } from "../../upkeep/tend/item.js";
import type { Doc } from "../../view/doc.js";
import type { View } from "../../view/view.js";
import { RUN_MARK } from "./run-mark.js";

interface Task {
  /** What goes to the agent, for the notice of the first run. */
  sends: string;
  task: string;
  /** Whether passages of the sources go along as evidence. */
  needsEvidence?: true;
}

export const TASKS = {
  sources: {
    sends: "the text of your imported conversations and commit messages",
    task: `Mine the source below. Look for what the person corrected, decided or explained, and why. What only the agent claimed is no fact.
Give a correction the frontmatter \`type: guardrail\`, and a decision \`type: decision\`. Extend a note rather than repeat it.`,
  },
  duplicates: {
    sends: "notes that are alike",
    task: `The first two notes are alike. If they say the same, give the better one with all that the other adds. Then give the other with
\`status: deprecated\` and \`replaced_by: "[[name of the better one]]"\` in its frontmatter.`,
  },
  connect: {
    sends: "notes on one subject",
    task: "The first two notes do not link. If they really bear on each other, add one sentence to one of them that links to the other and says why.",
  },
  challenge: {
    sends: "old notes, with passages of your sources that bear on them",
    task: "The first note is much relied on, and has not been checked for long. If the other material contradicts it, correct it.",
    needsEvidence: true,
  },
  gaps: {
    sends: "unanswered questions, with passages of your sources that bear on them",
    task: "The brain could not answer the question below. If the material does, add the answer where a reader would look. Do not guess.",
    needsEvidence: true,
  },
} satisfies Record<string, Task>;

export type RunnableList = keyof typeof TASKS;

const RELATED_NOTES = 4;
const PASSAGES = 4;
const PASSAGE_LENGTH = 2000;
const LONGEST_NOTE = 20_000;
const MOST_LOBES = 60;

export interface Brief {
  prompt: string;
  /** The notes that it sees whole, and so may change, with their texts. */
  shown: Map<string, string>;
  /** The sources that it draws on. */
  sources: string[];
  /** The text of the source that is being mined. */
  mined?: string;
}

export async function briefFor(
  view: View,
  sources: View | undefined,
  list: RunnableList,
  item: TendItem,
): Promise<Brief> {
  const { task, needsEvidence }: Task = TASKS[list];
  const source = list === "sources" ? readPart(view.brain, item.file ?? "") : null;
  const subjects = source ? [] : [item.file, item.other].flatMap((path) => view.doc(path ?? null) ?? []);
  const about =
    source?.body.replace(/^## .*/gm, "") ??
    item.text ??
    subjects.map((doc) => `${doc.card.title} ${view.body(doc)}`).join(" ");
  const related = item.other
    ? []
    : (await hitsFor(view, about, RELATED_NOTES + 1)).flatMap(({ file }) => view.doc(file) ?? []);
  const notes = [...new Set([...subjects, ...related.filter(isKnowledge).slice(0, RELATED_NOTES)])].map((doc) => ({
    file: doc.path,
    text: withLineFeeds(view.text(doc) ?? ""),
  }));
  const passages = needsEvidence && sources ? await hitsFor(sources, about, PASSAGES) : [];
  const material = {
    lobes: lobesOf(view),
    question: item.text,
    source: source
      ? { project: textProperty(source.properties, "project"), date: source.properties.updated, text: source.body }
      : undefined,
    notes: notes.map(({ file, text }) =>
      text.length > LONGEST_NOTE ? { file, start_only_do_not_change: text.slice(0, LONGEST_NOTE) } : { file, text },
    ),
    passages: passages.map(({ excerpt }) => excerpt),
  };
  const values = { mark: RUN_MARK, brain: view.brain.name, task, material: JSON.stringify(material, null, 1) };
  return {
    prompt: fillPlaceholders(assetText("templates", "tend-run.md"), values),
    shown: new Map(notes.filter(({ text }) => text.length <= LONGEST_NOTE).map(({ file, text }) => [file, text])),
    sources: source ? [item.file ?? ""] : passages.map(({ file }) => file),
    mined: source?.body,
  };
}

async function hitsFor(view: View, text: string, limit: number): Promise<{ file: string; excerpt?: string }[]> {
  // Only its words, since quotes, stars and colons would be read as query syntax.
  const words = text
    .slice(0, 2000)
    .replace(/[^\p{L}\p{N}\p{M}]+/gu, " ")
    .trim();
  return words === ""
    ? []
    : (await search(view, words, { exact: true, mode: "keyword", limit, excerpt: PASSAGE_LENGTH })).results;
}

function isKnowledge(doc: Doc): boolean {
  return !doc.is("generated") && !doc.is("deprecated") && !doc.is("skill");
}

/** The fullest first. Nothing new is to be published, so the shareable tier is left out. */
function lobesOf(view: View): string[] {
  const byLobe = groupBy(view.docs, ({ path }) =>
    folderOf(path) && view.tierOf(path) !== "shareable" ? [folderOf(path)] : [],
  );
  return [...byLobe]
    .sort((a, b) => b[1].length - a[1].length)
    .slice(0, MOST_LOBES)
    .map(([lobe]) => lobe);
}
