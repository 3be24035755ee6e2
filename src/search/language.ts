import { familyOf, foldWord, spellingOf } from "../indexer/text/terms.js";
import { cached } from "../system/cached.js";
import type { TermPostings, View } from "../view/view.js";

type Stemmer = (word: string) => string;

/** For each language with a stemmer, a word that most of its texts have and few others do. */
const MARKERS = {
  german: "und",
  french: "une",
  spanish: "los",
  italian: "che",
  portuguese: "uma",
  dutch: "het",
  swedish: "och",
  russian: "что",
};
/** The brain is taken to be in a language if this share of its notes has that language's marker word. */
const SHARE = 0.3;
/** Shorter stems join words that have nothing in common. */
const SHORTEST_STEM = 4;

const stemmers = new WeakMap<View, Stemmer | null>();

/**
 * Every form of a word. The index groups them by English stem. In a brain of another language, that language's forms
 * are found among the spellings too, so that English words in it still work and the index needs no language.
 */
export function formsOf(view: View, spelling: string): TermPostings[] {
  const family = familyOf(spelling);
  const stem = stemmerOf(view);
  const root = stem?.(spelling) ?? "";
  const isRelative = (term: string): boolean =>
    !term.startsWith(family) && spellingOf(term).startsWith(root.slice(0, -1)) && stem?.(spellingOf(term)) === root;
  const relatives = root.length < SHORTEST_STEM ? [] : view.postings(root.slice(0, SHORTEST_STEM - 1), isRelative);
  return [...view.postings(family), ...relatives];
}

function stemmerOf(view: View): Stemmer | null {
  return cached(stemmers, view.original, () => {
    const notesWith = (word: string): number =>
      view.postings(familyOf(word)).reduce((sum, list) => sum + view.docsIn([list]).length, 0);
    const counts = Object.entries(MARKERS).map(([language, word]) => ({ language, count: notesWith(word) }));
    const best = counts.reduce((a, b) => (b.count > a.count ? b : a));
    return best.count > SHARE * view.docs.length ? load(best.language) : null;
  });
}

function load(language: string): Stemmer {
  const require = process.getBuiltinModule("node:module").createRequire(import.meta.filename);
  const { stemmer } = require(`@orama/stemmers/${language}`) as { stemmer: Stemmer };
  return (word) => foldWord(stemmer(word));
}
