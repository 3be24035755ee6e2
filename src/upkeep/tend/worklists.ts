import { Flag } from "../../indexer/segment/records.js";
import { familyOf } from "../../indexer/text/terms.js";
import { DAY, formatDay, localDay, parseDay } from "../../note/dates.js";
import { destinationOf } from "../../note/markdown/link.js";
import { textProperty } from "../../note/properties/values.js";
import { changedSinceVerified } from "../../search/described-files.js";
import { isMeaningful, parseQuery } from "../../search/query.js";
import { isExpired, standings } from "../../search/ranking/signals.js";
import { changedImports } from "../../sources/origin.js";
import { groupBy } from "../../system/cached.js";
import type { Doc } from "../../view/doc.js";
import { readFeedback } from "../../view/feedback-log.js";
import { allLinks, linksTo } from "../../view/link-map.js";
import { loadDates } from "../../view/note-dates.js";
import { usageIn } from "../../view/usage.js";
import type { View } from "../../view/view.js";
import { activeNeurons, type TendItem } from "./item.js";

const OLD_AFTER_DAYS = 180;
const MUCH_USED = 3;
/** A link says less about reliance than an agent that reports having used the note. */
const LINKS_PER_USE = 3;

/** Notes that have expired, were marked wrong, or come from code or a document that has changed. */
export async function findStale(view: View): Promise<TendItem[]> {
  const docs = activeNeurons(view);
  const feedback = standings(view);
  const changed = await changedSinceVerified(view, docs);
  const imports = await changedImports(view);
  return docs.flatMap((doc) => {
    const { wrong = 0, uses = 0 } = feedback.get(doc) ?? {};
    const reasons = [
      wrong > 0 && `marked wrong ${times(wrong)}`,
      changed.has(doc) && `changed since it was verified: ${changed.get(doc)?.slice(0, 5).join(", ")}`,
      imports.has(doc) && `${imports.get(doc)} has changed since it was imported`,
      isExpired(view, doc) && `expired on ${textProperty(doc.card.frontmatter, "expires")}`,
    ].filter(Boolean);
    const score = reasons.length + wrong + uses / (uses + 1);
    return reasons.length > 0 ? { file: doc.path, score, evidence: reasons.join("; ") } : [];
  });
}

/** Notes that are much used or linked to, and that nobody has edited or verified for half a year. */
export async function findChallenges(view: View): Promise<TendItem[]> {
  const dates = await loadDates(view);
  const feedback = standings(view);
  const today = localDay(view.brain.host.now());
  return activeNeurons(view).flatMap((doc) => {
    if ((today - dates.changed(doc)) / DAY < OLD_AFTER_DAYS) return [];
    const verified = parseDay(textProperty(doc.card.frontmatter, "verified_at")) ?? 0;
    const days = (today - Math.max(dates.changed(doc), verified)) / DAY;
    const uses = feedback.get(doc)?.uses ?? 0;
    const backlinks = new Set(linksTo(view, doc.path).map(({ from }) => from)).size;
    const reliance = uses + backlinks / LINKS_PER_USE;
    const evidence = `not checked for ${days} days, used ${times(uses)}, and linked from ${backlinks} notes`;
    if (days < OLD_AFTER_DAYS || reliance < MUCH_USED) return [];
    return { file: doc.path, score: reliance * Math.log(days), evidence };
  });
}

/** Questions that the brain could not answer, and notes that several others link to before they are written. */
export function findGaps(view: View): TendItem[] {
  const questions = readFeedback(view).filter((event) => event.kind === "gap");
  const byWording = groupBy(questions, ({ text }) => [gapKey(text)]);
  const items = Array.from(byWording.values(), (asked): TendItem => {
    const evidence = `asked ${times(asked.length)}, last on ${asked.at(-1)?.at.slice(0, 10)}`;
    return { text: asked[0].text, score: asked.length, evidence };
  });
  const broken = allLinks(view).filter(({ to, style }) => to === null && style === "wiki");
  // A target with an extension is a missing attachment, and no note to write.
  const unwritten = broken.filter(({ target }) => !/\.\w{2,4}(?:#|$)/.test(target));
  for (const links of groupBy(unwritten, (link) => [destinationOf(link).path.toLowerCase()]).values()) {
    const count = new Set(links.map(({ from }) => from.path)).size;
    const evidence = `${count} notes link to it, such as ${links[0].from.path}`;
    if (count > 1) items.push({ text: destinationOf(links[0]).path, score: count / (count + 1), evidence });
  }
  return items;
}

/** Notes that no search, hook or reader on this machine has been given, and that nobody has reported using. Oldest first. */
export async function findUnused(view: View): Promise<TendItem[]> {
  const logged = usageIn(view);
  const used = new Set(logged.map(({ doc }) => doc));
  const feedback = standings(view);
  const dates = await loadDates(view);
  const today = localDay(view.brain.host.now());
  const since = logged[0]
    ? `not recalled since ${formatDay(localDay(new Date(logged[0].at)))}, when the log began`
    : "nothing has been recalled on this machine yet";
  // Pinned notes come with every wake-up, and the log has nothing of the vault tier.
  const isTracked = (doc: Doc): boolean =>
    !doc.hasAny(Flag.pinned | Flag.rule | Flag.skill) && view.tierOf(doc.path) !== "vault";
  const unused = activeNeurons(view).filter((doc) => isTracked(doc) && !used.has(doc) && !feedback.get(doc)?.uses);
  return unused.map((doc) => {
    const changed = dates.changed(doc);
    return {
      file: doc.path,
      score: (today - changed) / DAY,
      evidence: `${since}; last changed on ${formatDay(changed)}`,
    };
  });
}

/** The same for two wordings of one question. */
export function gapKey(question: string): string {
  const words = parseQuery(question).filter(isMeaningful);
  const stems = new Set(words.map(({ spelling }) => familyOf(spelling)));
  return [...stems].sort().join("") || question;
}

function times(count: number): string {
  return count === 1 ? "once" : `${count} times`;
}
