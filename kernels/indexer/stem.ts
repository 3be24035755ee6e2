// Porter2, the English stemmer of snowballstem.org, with its steps' numbers. A test holds it to the package that queries use.
import { setUnit, unitAt } from "./memory";

// Each list holds pairs of an ending and what replaces it. Of two endings that both fit, the longer comes first.
// biome-ignore format: a table
const WHOLE_WORDS: StaticArray<string> = [
  "skis", "ski", "skies", "sky", "dying", "die", "lying", "lie", "tying", "tie", "idly", "idl", "gently", "gentl",
  "ugly", "ugli", "early", "earli", "only", "onli", "singly", "singl", "sky", "sky", "news", "news", "howe", "howe",
  "atlas", "atlas", "cosmos", "cosmos", "bias", "bias", "andes", "andes",
];
// biome-ignore format: a table
const STEP_1B: StaticArray<string> = ["eedly", "ee", "eed", "ee", "ingly", "", "edly", "", "ing", "", "ed", ""];
// biome-ignore format: a table
const STEP_2: StaticArray<string> = [
  "ational", "ate", "tional", "tion", "enci", "ence", "anci", "ance", "abli", "able", "entli", "ent", "izer", "ize",
  "ization", "ize", "ation", "ate", "ator", "ate", "alism", "al", "aliti", "al", "alli", "al", "fulness", "ful",
  "ousli", "ous", "ousness", "ous", "iveness", "ive", "iviti", "ive", "biliti", "ble", "bli", "ble", "ogi", "og",
  "fulli", "ful", "lessli", "less", "li", "",
];
// biome-ignore format: a table
const STEP_3: StaticArray<string> = [
  "ational", "ate", "tional", "tion", "alize", "al", "icate", "ic", "iciti", "ic", "ical", "ic", "ful", "", "ness", "",
  "ative", "",
];
// biome-ignore format: a table
const STEP_4: StaticArray<string> = [
  "al", "", "ance", "", "ence", "", "er", "", "ic", "", "able", "", "ible", "", "ant", "", "ement", "", "ment", "",
  "ent", "", "ism", "", "ate", "", "iti", "", "ous", "", "ive", "", "ize", "", "ion", "",
];
// biome-ignore format: a table
const DONE_AFTER_1A: StaticArray<string> = [
  "inning", "outing", "canning", "herring", "earring", "proceed", "exceed", "succeed",
];
const PREFIXES: StaticArray<string> = ["gener", "commun", "arsen"];

const LOWER_Y = 121;
/** Stands for a y that is a consonant. */
const UPPER_Y = 89;

let word: usize = 0;
let length = 0;
/** Where the regions R1 and R2 start. */
let region1 = 0;
let region2 = 0;

/** Stems a word of three or more of the letters a to z in place, and returns its new length. */
export function stem(text: usize, textLength: i32): i32 {
  word = text;
  length = textLength;
  const whole = findEnding(WHOLE_WORDS);
  if (whole >= 0 && WHOLE_WORDS[whole].length === length) {
    replace(length, WHOLE_WORDS[whole + 1]);
    return length;
  }
  for (let i = 0; i < length; i++) {
    if (unitAt(word, i) === LOWER_Y && (i === 0 || isVowel(i - 1))) setUnit(word, i, UPPER_Y);
  }
  markRegions();
  step1a();
  if (!isDoneAfter1a()) {
    step1b();
    step1c();
    step2();
    step3();
    step4();
    step5();
  }
  for (let i = 0; i < length; i++) if (unitAt(word, i) === UPPER_Y) setUnit(word, i, LOWER_Y);
  return length;
}

function markRegions(): void {
  region1 = regionAfter(0);
  for (let i = 0; i < PREFIXES.length; i++) {
    if (PREFIXES[i].length <= length && standsAt(0, PREFIXES[i])) region1 = PREFIXES[i].length;
  }
  region2 = regionAfter(region1);
}

/** Just past the first consonant that follows a vowel. */
function regionAfter(start: i32): i32 {
  for (let i = start + 1; i < length; i++) if (isVowel(i - 1) && !isVowel(i)) return i + 1;
  return length;
}

function step1a(): void {
  if (endsWith("sses")) replace(2, "");
  else if (endsWith("ied") || endsWith("ies")) replace(3, length > 4 ? "i" : "ie");
  else if (endsWith("s") && !endsWith("us") && !endsWith("ss") && hasVowelBefore(length - 2)) replace(1, "");
}

function isDoneAfter1a(): bool {
  for (let i = 0; i < DONE_AFTER_1A.length; i++) {
    if (DONE_AFTER_1A[i].length === length && endsWith(DONE_AFTER_1A[i])) return true;
  }
  return false;
}

function step1b(): void {
  const found = findEnding(STEP_1B);
  if (found < 0) return;
  if (STEP_1B[found + 1].length > 0) replaceWithin(region1, STEP_1B, found);
  else if (hasVowelBefore(length - STEP_1B[found].length)) {
    replace(STEP_1B[found].length, "");
    const isDouble = length > 1 && unitAt(word, length - 1) === unitAt(word, length - 2);
    if (endsWith("at") || endsWith("bl") || endsWith("iz")) replace(0, "e");
    else if (isDouble && isOneOf(length - 1, "bdfgmnprt")) replace(1, "");
    else if (length === region1 && isShortSyllableBefore(length)) replace(0, "e");
  }
}

function step1c(): void {
  if (length > 2 && isOneOf(length - 1, "yY") && !isVowel(length - 2)) replace(1, "i");
}

function step2(): void {
  const found = findEnding(STEP_2);
  if (found < 0) return;
  if (STEP_2[found] === "ogi" && !isOneOf(length - 4, "l")) return;
  if (STEP_2[found] === "li" && !isOneOf(length - 3, "cdeghkmnrt")) return;
  replaceWithin(region1, STEP_2, found);
}

function step3(): void {
  const found = findEnding(STEP_3);
  if (found >= 0) replaceWithin(STEP_3[found] === "ative" ? region2 : region1, STEP_3, found);
}

function step4(): void {
  const found = findEnding(STEP_4);
  if (found >= 0 && (STEP_4[found] !== "ion" || isOneOf(length - 4, "st"))) replaceWithin(region2, STEP_4, found);
}

function step5(): void {
  const last = length - 1;
  const dropsE = endsWith("e") && (last >= region2 || (last >= region1 && !isShortSyllableBefore(last)));
  if (dropsE || (endsWith("ll") && last >= region2)) replace(1, "");
}

function isShortSyllableBefore(end: i32): bool {
  if (end < 2 || !isVowel(end - 2) || isVowel(end - 1)) return false;
  return end === 2 || (!isVowel(end - 3) && !isOneOf(end - 1, "wxY"));
}

function isVowel(index: i32): bool {
  // One bit for each of a, e, i, o, u and y.
  const letter = unitAt(word, index) - 97;
  return letter >= 0 && ((0x1104111 >> letter) & 1) === 1;
}

function hasVowelBefore(end: i32): bool {
  for (let i = 0; i < end; i++) if (isVowel(i)) return true;
  return false;
}

function isOneOf(index: i32, letters: string): bool {
  for (let i = 0; index >= 0 && i < letters.length; i++) if (unitAt(word, index) === letterOf(letters, i)) return true;
  return false;
}

function letterOf(text: string, index: i32): i32 {
  return unitAt(changetype<usize>(text), index);
}

function standsAt(start: i32, text: string): bool {
  for (let i = text.length - 1; i >= 0; i--) if (unitAt(word, start + i) !== letterOf(text, i)) return false;
  return true;
}

function endsWith(ending: string): bool {
  return ending.length <= length && standsAt(length - ending.length, ending);
}

/** The index of the first ending in the list that the word has, or -1. */
function findEnding(pairs: StaticArray<string>): i32 {
  for (let i = 0; i < pairs.length; i += 2) if (endsWith(pairs[i])) return i;
  return -1;
}

function replaceWithin(region: i32, pairs: StaticArray<string>, found: i32): void {
  if (length - pairs[found].length >= region) replace(pairs[found].length, pairs[found + 1]);
}

function replace(count: i32, ending: string): void {
  length -= count;
  for (let i = 0; i < ending.length; i++) setUnit(word, length++, letterOf(ending, i));
}
