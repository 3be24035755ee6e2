import { stem } from "porter2";
import { eng } from "stopword";

/**
 * A word is indexed under its stem and its spelling together, as `refresh refreshes`. All spellings of a stem then
 * sort side by side, so one range read serves a search, while prefixes and corrections still see real words.
 */
export function termOf(spelling: string): string {
  const root = stemOf(spelling);
  return root === spelling ? `${root} ` : `${root} ${spelling}`;
}

/** What the terms of every spelling of this word start with. */
export function familyOf(spelling: string): string {
  return `${stemOf(spelling)} `;
}

export function spellingOf(term: string): string {
  const space = term.indexOf(" ");
  return space === term.length - 1 ? term.slice(0, space) : term.slice(space + 1);
}

/** Every suffix that Porter2 takes off ends in one of these. About half of all words do not, and are spared it. */
const SUFFIX_END = /^[a-z]*(?:[eisy]|ed|ing|ion|[eo]r|nt|ism|ic|[alu]l)$/;

function stemOf(spelling: string): string {
  return spelling.length > 2 && SUFFIX_END.test(spelling) ? stem(spelling) : spelling;
}

// The package's list lacks question words, auxiliaries and the halves of contractions, which plain questions are full of.
const MORE_STOP_WORDS =
  "why when whom whose whether does doing done having will shall may ought not no nor so its she us hers ours yours theirs " +
  "itself themselves ourselves myself yourself s t d ll re ve m don doesn didn isn aren wasn weren just than once again " +
  "further above below during until against upon within without among via etc either neither however thus therefore anyone";
export const STOP_WORDS: ReadonlySet<string> = new Set([...eng, ...MORE_STOP_WORDS.split(" ")]);

/** Stop words are indexed, for phrases, but count for nothing in a question that has other words. */
export function isStopWord(spelling: string): boolean {
  return STOP_WORDS.has(spelling);
}

const PLAIN_LETTERS: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i", ς: "σ" };

/** Lower case, without accents. */
export function foldWord(word: string): string {
  // Neither ASCII nor the common Chinese characters change by normalising, which is slow.
  if (!/[^ -~\u4e00-\u9fff]/.test(word)) return word.toLowerCase();
  return word
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]|[\u0591-\u05c7]|[\u064b-\u065f]|[\ufe00-\ufe0f]|[\s\u00ad]/g, "")
    .replace(/[ßæœøłđıς]/g, (letter) => PLAIN_LETTERS[letter]!)
    .normalize("NFC");
}

const MAX_IDENTIFIER_PARTS = 8;

/** `IT`, `WHO` and the `D` of a vitamin are names, though they are spelt like stop words. */
export function isCapitalisedStopWord(word: string): boolean {
  return word.length <= 5 && word !== "I" && /^[A-Z]+$/.test(word) && isStopWord(word.toLowerCase());
}

/**
 * The spellings that a written word is found by: itself first, then its parts if it is like `refreshToken`.
 * A capitalised stop word is also found as it is written.
 */
export function spellingsOf(word: string): string[] {
  if (/^[a-z\u4e00-\u9fff]+$/.test(word)) return [word];
  const whole = foldWord(word).replace(/^v(?=\d+\.\d)/, "");
  if (isCapitalisedStopWord(word)) return [whole, word];
  if (!/[a-z\d][A-Z]|[A-Z]{2}[a-z]{2}/.test(word)) return [whole];
  const parts = word.split(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/);
  if (parts.length > MAX_IDENTIFIER_PARTS) return [whole];
  return [whole, ...new Set(parts.filter((part) => part.length > 1).map(foldWord))];
}

/**
 * Facts about a note that are looked up exactly. They share the dictionary with words, and sort before them,
 * so the link map and the tag filter are as fresh and as incremental as search is.
 */
const FACETS = {
  name: "\x01",
  link: "\x02",
  tag: "\x03",
  source: "\x04",
  anchorText: "\x05",
  linkedAs: "\x06",
} as const;
export type Facet = keyof typeof FACETS;

export function facetTerm(facet: Facet, value: string): string {
  const folded = (/[^ -~]/.test(value) ? value.normalize("NFC") : value).toLowerCase();
  return `${FACETS[facet]}${folded.replace(/\s+/g, " ").slice(0, 200).toWellFormed()}\t`;
}
