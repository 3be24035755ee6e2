import fc from "fast-check";
import { expect, test } from "vitest";
import { FIELDS } from "../../../src/indexer/segment/records.ts";
import { Segment } from "../../../src/indexer/segment/segment.ts";
import { SegmentWriter } from "../../../src/indexer/segment/segment-writer.ts";
import { TermKernel } from "../../../src/indexer/segment/term-kernel.ts";
import { facetTerm, isStopWord, spellingsOf, termOf } from "../../../src/indexer/text/terms.ts";
import { scanWords } from "../../../src/indexer/text/words.ts";

const POSITION_GAP = 8;
/** One for all tests, as a thread has one for all its segments. */
const kernel = new TermKernel();

/** A note is a list of [field, text]. The field `name` stands for a facet. */
function byKernel(notes) {
  const writer = new SegmentWriter(kernel);
  for (const note of notes) {
    for (const [field, text] of note) {
      if (field === "name") writer.addFacet(field, text);
      else if (field !== "heading") writer.addText(field, text);
      else {
        // A range must not read on into the letters around it.
        writer.loadNote(`a;${text}1++`);
        writer.addRange(field, 2, 2 + text.length);
      }
    }
    writer.endNote({ path: "a.md", stamp: [0, 0, 0, 0], flags: 0, updated: 0, card: {}, outline: {}, links: [] });
  }
  const segment = Segment.fromBytes(writer.finish());
  const terms = segment.postings("").map(({ term, postings }) => [
    term,
    Array.from(postings.notes.subarray(0, postings.count), (note, i) => ({
      note,
      counts: postings.countsAt(i),
      positions: postings.positionsIn(note),
    })),
  ]);
  return { terms, lengths: notes.map((_, note) => FIELDS.map((_, field) => segment.column(note, 6 + field))) };
}

function byModel(notes) {
  const postings = new Map();
  const lengths = notes.map((parts, note) => {
    const own = FIELDS.map(() => 0);
    let next = 0;
    const add = (term, field, position) => {
      const list = postings.get(term) ?? [];
      if (list.at(-1)?.note !== note) list.push({ note, counts: FIELDS.map(() => 0), positions: [] });
      list.at(-1).counts[FIELDS.indexOf(field)]++;
      list.at(-1).positions.push(position);
      postings.set(term, list);
    };
    for (const [field, text] of parts) {
      if (field === "name") {
        add(facetTerm(field, text), "body", next);
        continue;
      }
      scanWords(text, (start, end, isStacked) => {
        const spellings = spellingsOf(text.slice(start, end));
        if (!isStacked) next++;
        if (!isStacked && !isStopWord(spellings[0])) own[FIELDS.indexOf(field)]++;
        for (const spelling of spellings) add(termOf(spelling), field, next - 1);
      });
      next += POSITION_GAP;
    }
    return own;
  });
  const terms = [...postings.keys()].sort().map((term) => [term.toWellFormed(), postings.get(term)]);
  return { terms, lengths };
}

function expectSame(notes) {
  expect(JSON.stringify(byKernel(notes))).toBe(JSON.stringify(byModel(notes)));
}

const PIECES = `a b x v V I IT WHO the The running HTML Text parse Url 1 20 . + ++ # , ; ;base64, / = _ - ’ \0
  é e\u0301 ß İ ı Σ ς Ǆ ﬁ ﷺ ² ½ Ａ ｖ１ \u00ad \u200d й Я שָׁלוֹם عَرَبِي हिन्दी ो ไทย ที่ ລາວ ខ្មែរ မြန် 中 文 〇 が か\u3099 ｶ ﾞ ー
  한 ㄱ ㅏ \u1100 \u1161 \u11a8 😀 👍🏽 ❤️ 𝐀 𠀀 \ud83d \udc00 ${"A".repeat(30)} ${"Qm9".repeat(20)}`.split(/\s+/);

test("the kernel gives the terms, counts and positions that the plain tokenizer does, in every script", () => {
  const piece = fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom(...PIECES) },
    { weight: 3, arbitrary: fc.constantFrom(" ", " ", "\n", "\r\n") },
    fc.integer({ min: 0, max: 0xffff }).map(String.fromCharCode),
  );
  const text = fc.array(piece, { maxLength: 25, size: "max" }).map((pieces) => pieces.join(""));
  const note = fc.array(fc.tuple(fc.constantFrom(...FIELDS, "name"), text), { maxLength: 4 });
  fc.assert(fc.property(fc.array(note, { minLength: 1, maxLength: 3 }), expectSame), { numRuns: 2000 });
});

test("every character of the basic plane is split and folded alike, alone and beside others", () => {
  for (let first = 0; first < 0x10000; first += 0x1000) {
    const characters = Array.from({ length: 0x1000 }, (_, i) => String.fromCharCode(first + i));
    expectSame([[["body", characters.map((char) => `${char} aB${char}c${char} 가${char}`).join(" ")]]]);
  }
});

test("the kernel's stemmer agrees with the one that queries use", () => {
  const starts =
    `a y ay by sk d t id on gener commun arsen hop hopp fil fizz tax bow agr cr inn out cann herr earr proc succ
    sing gent ug ear new how atla cosmo bia ande nation rel analog luxuri troubl contr replac adop e eye yy`.split(
      /\s+/,
    );
  const endings =
    `s ss sses us ies ied ie y e l ll ly li bli abli alli entli eli ousli fulli lessli ogi logi ed eed edly eedly
    ing ingly ying at bl iz ate ation ational tional ator izer ization ize alize enci anci ence ance alism aliti iviti biliti
    iti iciti icate ical ic ful ness ous ive ative al er able ible ant ent ment ement ism ion sion tion is`.split(
      /\s+/,
    );
  for (const start of starts) {
    const words = ["", ...endings].flatMap((first) => ["", ...endings].map((second) => start + first + second));
    expectSame([[["body", words.join(" ")]]]);
  }
});

test("a note far larger than the kernel's blocks and its first memory is indexed whole", () => {
  const text = Array.from({ length: 120_000 }, (_, i) => (i % 3 ? "again" : `w${i % 30_011}`)).join(" ");
  expectSame([[["body", text]], [], [["title", "again"]]]);
});
