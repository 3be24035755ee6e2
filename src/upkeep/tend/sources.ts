import { DAY } from "../../note/dates.js";
import { textProperty } from "../../note/properties/values.js";
import type { View } from "../../view/view.js";
import type { TendItem } from "./item.js";

/** The sources that nobody has mined. Those with corrections come first, then those with decisions, and the newest of each. */
export function findUnmined(sources: View): TendItem[] {
  const now = sources.brain.host.now().getTime();
  return sources.docs.flatMap(({ path, card, updated }) => {
    const data = card.frontmatter;
    if (data.mined) return [];
    const [corrections = 0, decisions = 0] = [data.corrections, data.decisions].map((count) => Number(count) || 0);
    const recency = 1 / (2 + Math.max(0, now - updated) / (30 * DAY));
    const score = 100 * corrections + Math.min(decisions, 99) + recency;
    const found = [
      corrections > 0 && counted(corrections, "correction"),
      decisions > 0 && counted(decisions, "decision"),
    ];
    const facts = [...found, counted(Number(data.messages), "message"), textProperty(data, "updated")];
    return { file: path, score, evidence: `${card.title}: ${facts.filter(Boolean).join(", ")}` };
  });
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
