// One pack of what bears on a task, within a budget.
import { matchesPath } from "../../brain/glob.js";
import { tidyPath } from "../../brain/paths.js";
import { projectPath, workingPlace } from "../../brain/project.js";
import { logRecall } from "../../brain/usage-log.js";
import { requireCount, VaultError } from "../../errors.js";
import { withLineFeeds } from "../../note/decode.js";
import { clip } from "../../note/markdown/plain-text.js";
import { property, texts } from "../../note/properties/values.js";
import { bodyOf as ruleBody, rulesForStart } from "../../rules/compose.js";
import { ruleSources, rulesInForce } from "../../rules/in-force.js";
import { inSkillTest, isOnlyAnOrder, kindOf } from "../../rules/read/kind.js";
import { holdsAt, isOrder } from "../../rules/rule.js";
import { describes } from "../../search/described-files.js";
import { MAX_QUERY_LENGTH } from "../../search/query.js";
import { isExpired } from "../../search/ranking/signals.js";
import { search } from "../../search/search.js";
import { searchedText } from "../../search/searched-text.js";
import { attempt } from "../../system/attempt.js";
import type { Doc } from "../../view/doc.js";
import { byPath, replacementsOf } from "../../view/link-map.js";
import { holdsHereTest } from "../../view/projects.js";
import { linksFrom } from "../../view/synapse.js";
import { unsearchedTest } from "../../view/unsearched.js";
import type { View } from "../../view/view.js";
import { type Claim, fitLists, jsonLength, shortenText } from "./budget.js";
import { triggerTest } from "./triggers.js";

const DEFAULT_BUDGET = 8000;
const BEST_SECTIONS = 6;
const MOST_ABOUT_FILES = 20;
const MOST_LINKED = 8;
/** A hit that scores below this share of the best one is there by some everyday word. */
const FAIR_SCORE = 0.4;
const SECTION_LENGTH = 2000;
const LINKED_LENGTH = 500;
const FILE_NAME = /[\w@.-]+(?:\/[\w@.*[\]-]+)+|[\w-]+\.[a-z]\w{0,5}\b/gi;

export interface PackSection {
  file: string;
  heading: string;
  text: string;
  why: string;
  /** Set if the user has trusted it as a rule. All else is reference material. */
  rule?: true;
}

export interface Pack {
  ok: true;
  sections: PackSection[];
  /** Whether anything was dropped or shortened for the budget. */
  truncated: boolean;
}

export interface PackOptions {
  /** The most characters that the whole JSON document may have. */
  budget?: number;
  file?: string[];
}

export async function contextPack(view: View, task: string, options: PackOptions): Promise<Pack> {
  const typed = [...(options.file ?? []), ...(task.match(FILE_NAME) ?? []).map((name) => name.replace(/\.+$/, ""))];
  const files = [
    ...new Set(typed.map((file) => (view.scope.isGuest ? tidyPath(file) : projectPath(view.brain.host, file)))),
  ];
  if (task.trim() === "" && files.length === 0)
    throw new VaultError("usage", "the task is empty", "Say what is to be done, or give --file.");
  const frame: Pack = { ok: true, sections: [], truncated: false };
  const budget = requireCount("budget", options.budget ?? DEFAULT_BUDGET, jsonLength(frame) + 1);

  const rules = trustedRules(view, task, files);
  const gatherer = new Gatherer(view, rules);
  const claims = {
    // Half a rule can mean the opposite, so rules are not shortened.
    rules: { items: [...rules, ...gatherer.guardrails()], share: 0.25 },
    aboutFiles: shortenable(gatherer.about(task, files), 0.25),
    best: shortenable(await gatherer.best(task), 0.4),
    linked: shortenable(gatherer.linked(), 0.1),
  };
  const fitted = Object.values(fitLists(claims, budget - jsonLength(frame) - 1));
  const sections = fitted.flatMap(({ items }) => items);
  logRecall(
    view.brain,
    "context",
    sections.map(({ file }) => file),
  );
  return { ...frame, sections, truncated: fitted.some(({ cut }) => cut > 0) };
}

/** As in the wake-up, they are for the user's own agent, and not for a reader with a token or a narrower view. */
function trustedRules({ brain, scope, isWhole }: View, task: string, files: string[]): PackSection[] {
  if (!isWhole || scope.isGuest) return [];
  const all = attempt(() => rulesInForce(brain.host, ruleSources(brain.host, brain.root))) ?? [];
  const place = workingPlace(brain.host);
  const isSaid = triggerTest(task);
  const cued = all
    .filter((rule) => isOrder(rule) && holdsAt(rule, place))
    .flatMap((rule) => {
      const cue =
        files.find((file) => rule.files.some((pattern) => matchesPath(pattern, file))) ??
        [...rule.triggers, ...rule.commands].find(isSaid);
      return cue ? { rule, why: `a rule for ${cue}` } : [];
    });
  const general = rulesForStart(all, place).map((rule) => ({
    rule,
    why: `a rule for ${rule.where ? "this project" : "every project"}`,
  }));
  return [...cued, ...general].map(({ rule, why }) => ({
    file: rule.file,
    heading: rule.title,
    text: ruleBody(rule),
    why,
    rule: true,
  }));
}

function shortenable(items: PackSection[], share: number): Claim<PackSection> {
  const shorten = (section: PackSection, room: number): PackSection | null => {
    // The 2 are the text's quotation marks, which both lengths include.
    const text = shortenText(section.text, room - jsonLength({ ...section, text: "" }) + 2);
    return text === null ? null : { ...section, text };
  };
  return { items, share, shorten };
}

/** Gives each note once, and in place of a deprecated one its successor. */
class Gatherer {
  private readonly given: Set<string>;
  /** Those whose links are followed. */
  private readonly found: Doc[] = [];
  private readonly holdsHere: (doc: Doc) => boolean;
  private readonly isPassedOver: (path: string) => boolean;

  constructor(
    private readonly view: View,
    rules: PackSection[],
  ) {
    const tests = [unsearchedTest(view.brain), inSkillTest(view)];
    this.given = new Set(rules.map(({ file }) => file));
    this.holdsHere = holdsHereTest(view);
    this.isPassedOver = (path) => tests.some((test) => test(path));
  }

  guardrails(): PackSection[] {
    const docs = this.view.docs.filter(
      (doc) => doc.is("pinned") && !doc.is("deprecated") && kindOf(doc) === "guardrail" && this.holdsHere(doc),
    );
    return docs.sort(byPath).flatMap((doc) => this.take(doc, "a guardrail", { isFollowed: false }));
  }

  about(task: string, files: string[]): PackSection[] {
    const isSaid = triggerTest(task);
    const cueOf = (doc: Doc): string | undefined =>
      files.find((file) => describes(doc, file)) ??
      (doc.is("hasTriggers") ? texts(property(doc.card.frontmatter, "triggers")).find(isSaid) : undefined);
    const docs = this.view.docs.filter(
      (doc) => (doc.is("describesFiles") || doc.is("hasTriggers")) && cueOf(doc) && this.holdsHere(doc),
    );
    return docs
      .sort(byPath)
      .slice(0, MOST_ABOUT_FILES)
      .flatMap((doc) => this.take(doc, `about ${cueOf(doc)}`));
  }

  async best(task: string): Promise<PackSection[]> {
    // Quotes, stars and colons in a task are not query syntax.
    const words = task
      .slice(0, MAX_QUERY_LENGTH)
      .replace(/["“”„*:]|(?<!\S)-/g, " ")
      .trim();
    const { results } = words
      ? await search(this.view, words, { limit: 2 * BEST_SECTIONS, excerpt: SECTION_LENGTH })
      : { results: [] };
    const fair = results.filter(({ score }) => score >= FAIR_SCORE * (results[0]?.score ?? 0));
    const sections: PackSection[] = [];
    for (const { file, heading, line, excerpt, changed_files } of fair) {
      const doc = this.view.doc(file) as Doc;
      const why = `matches the task${changed_files ? `; may be outdated, since ${changed_files.slice(0, 3).join(", ")} changed` : ""}`;
      // A note that matches by its properties alone gives its text.
      const isInBody = line >= (doc.outline.sections[1]?.[2] ?? 1);
      const isForHere = !doc.is("pinned") || this.holdsHere(doc);
      if (isForHere && sections.length < BEST_SECTIONS)
        sections.push(...this.take(doc, why, isInBody ? { heading, text: excerpt } : {}));
    }
    return sections;
  }

  linked(): PackSection[] {
    const sections: PackSection[] = [];
    for (const from of this.found) {
      for (const { to, key } of linksFrom(this.view, from).filter((link) => link.key !== "parent" && !link.isGuess)) {
        const doc = sections.length < MOST_LINKED ? this.view.doc(to) : undefined;
        const why = `linked from ${from.path}${key && ` as ${key}`}`;
        if (doc) sections.push(...this.take(doc, why, { length: LINKED_LENGTH, isFollowed: false }));
      }
    }
    return sections;
  }

  private take(
    doc: Doc,
    why: string,
    part: { heading?: string; text?: string; length?: number; isFollowed?: boolean } = {},
  ): PackSection[] {
    const { view } = this;
    const { heading = "", length = SECTION_LENGTH, isFollowed = true } = part;
    if (doc.is("deprecated")) {
      const successor = replacementsOf(view, doc).find((next) => !next.is("deprecated"));
      if (successor) return this.take(successor, `replaces ${doc.path} (${why})`, { length, isFollowed });
    }
    const isKnowledge = !doc.is("generated") && !doc.is("archived") && !isExpired(view, doc) && !isOnlyAnOrder(doc);
    if (!isKnowledge || this.isPassedOver(doc.path) || this.given.has(doc.path)) return [];
    this.given.add(doc.path);
    if (isFollowed) this.found.push(doc);
    const text =
      part.text ?? clip(withLineFeeds(searchedText(view, doc).slice(doc.outline.sections[1]?.[1])).trim(), length);
    return [{ file: doc.path, heading, text, why: doc.is("deprecated") ? `${why}, but is deprecated` : why }];
  }
}
