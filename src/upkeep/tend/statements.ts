// The sentences of a note, each taken apart into what it is about and the details in which two of them could disagree.
import { familyOf, foldWord, isStopWord } from "../../indexer/text/terms.js";
import { scanBlocks } from "../../note/markdown/blocks.js";
import { plainText } from "../../note/markdown/plain-text.js";
import { searchedText } from "../../search/searched-text.js";
import type { Doc } from "../../view/doc.js";
import type { View } from "../../view/view.js";

export interface Statement {
  doc: Doc;
  text: string;
  /** The stems of its words, without numbers, negations and stop words. Names are among them. */
  words: Set<string>;
  numbers: Detail[];
  /** The words that have a capital and do not start the sentence, or stand as code. */
  names: Detail[];
  /** Its first word, which may be a name too. */
  first?: Detail;
  /** For each negation, the stem of the next word that is no stop word; empty at the end. */
  negated: string[];
}

export interface Detail {
  value: string;
  /** The words on either side of it. */
  before: string;
  after: string;
}

const SENTENCE_END = /(?<=(?:[^\s.]{2}|\d)[.!?]["”)*_]{0,2})\s+(?=[\p{Lu}\d"“`*_[])|\n(?=\s*\|)/u;
const WORD = /\d+(?:[.,:]\d+)*|[\p{L}][\p{L}\p{N}\p{M}]*(?:['’]\p{L}+)?/gu;
const NEGATION = /^(?:not|no|never|none|nothing|nobody|neither|cannot|without|\w+n['’]t)$/i;
const NUMBER_WORDS = "zero one two three four five six seven eight nine ten eleven twelve".split(" ");
const OTHER_NUMBERS =
  /^(?:once|twice|(?:thir|four|fif|six|seven|eigh|nine)teen|(?:twen|thir|for|fif|six|seven|eigh|nine)ty|hundred|thousand|[mb]illion)$/;
const UNIT = /^(ms|(?:milli)?second|minute|hour|day|week|month|year|[kmgt]b)s?$/;
/** Formulas differ in their details by nature. */
const MATHS = /\$\$[\s\S]*?\$\$|\$[^\s$\d][^$\n]*\$/g;
const LONGEST_SENTENCE = 600;

export function statementsIn(view: View, doc: Doc): Statement[] {
  const text = searchedText(view, doc);
  const statements: Statement[] = [];
  scanBlocks(text, doc.outline.sections[1]?.[1] ?? 0, view.brain.dialect, {
    paragraph(start, end) {
      for (const written of text.slice(start, end).replace(MATHS, "…").split(SENTENCE_END)) {
        if (written.length <= LONGEST_SENTENCE) statements.push(statementOf(doc, written));
      }
    },
  });
  return statements;
}

function statementOf(doc: Doc, written: string): Statement {
  const text = plainText(written).replace(/https?:\S+/g, "…");
  const code = (written.match(/`[^`]+`/g) ?? []).join(" ").match(WORD) ?? [];
  const statement: Statement = { doc, text, words: new Set(), numbers: [], names: [], negated: [] };
  const words = text.match(WORD) ?? [];
  const folded = words.map((word) => foldWord(word).replace(/['’].*/, ""));
  for (const [at, word] of words.entries()) {
    const plain = folded[at] as string;
    const detail = (value: string): Detail => ({ value, before: folded[at - 1] ?? "", after: folded[at + 1] ?? "" });
    if (NEGATION.test(word)) statement.negated.push("");
    else if (NUMBER_WORDS.includes(plain)) statement.numbers.push(detail(String(NUMBER_WORDS.indexOf(plain))));
    else if (/^\d/.test(word) || OTHER_NUMBERS.test(plain))
      statement.numbers.push(detail(plain.replace(/,(?=\d{3})/g, "")));
    else if (UNIT.test(plain) && /^\d/.test(folded[at - 1] ?? ""))
      statement.numbers.push(detail(plain.replace(UNIT, "$1")));
    else if (!isStopWord(plain)) {
      const stem = familyOf(plain);
      statement.words.add(stem);
      statement.negated = statement.negated.map((next) => next || stem);
      if (at === 0) statement.first = detail(stem);
      if (/\p{Lu}|\d/u.test(at === 0 ? word.slice(1) : word) || (code as string[]).includes(word))
        statement.names.push(detail(stem));
    }
  }
  return statement;
}
