import { markdownTable } from "../documents/markdown-table.js";
import type { Line } from "../documents/pdf-lines.js";
import type { Content, NoteItem } from "../item.js";

/** As in `March 2020 - Present (4 years 2 months)`, in any language. */
const PERIOD = /^((?:\p{L}+\.? (?:de )?)?\d{4})\s+[-–]\s+([^(]+?)\s*(?:\(.*\))?$/u;
const PAGE_NUMBER = /^Page \d+ of \d+$/;

export function isLinkedInProfile(firstPage: Line[]): boolean {
  const has = (pattern: RegExp): boolean => firstPage.some(({ text }) => pattern.test(text));
  return has(/linkedin\.com\/in\//) && (has(/\(LinkedIn\)/) || has(PAGE_NUMBER));
}

/** The document as a note of the profile, with a table of its positions above its text. */
export function asProfile(document: NoteItem, all: Line[]): NoteItem {
  const positions = positionsIn(all.filter(({ text }) => !PAGE_NUMBER.test(text)));
  const table = markdownTable([["Title", "Company", "From", "To"], ...positions]);
  const read = async (): Promise<Content> => {
    const { body, warning } = await document.read();
    const found = positions.length > 0 ? `## Positions\n\nRead from the text below.\n\n${table}\n\n` : "";
    return { title: "My profile on LinkedIn", body: found + body, warning };
  };
  return { ...document, role: "profile", name: "linkedin", isBulk: false, read };
}

/** A period has its title above it. A company is set a little larger, and stands once above all its titles. */
function positionsIn(lines: Line[]): string[][] {
  return lines.flatMap(({ text }, at) => {
    const [, from, to = ""] = PERIOD.exec(text) ?? [];
    const title = lines[at - 1];
    if (!from || !title) return [];
    const larger = lines.slice(0, at - 1).findLast(({ size }) => size > title.size);
    const company = larger && larger.size < 1.2 * title.size ? larger : lines[at - 2];
    return [[title.text, company?.text ?? "", from, to]];
  });
}
