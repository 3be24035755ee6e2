import { foldWord, isStopWord } from "../../indexer/text/terms.js";

const REPLY_MARKS = /^(?:\s*(?:re|fwd?|aw|wg|sv|vs|tr|rv|antw|回复|答复|转发)\s*(?:\[\d+\])?\s*[:：])+\s*/i;
const TAG = /\[([^\]]{2,40})\]/g;
/** Words that any mailbox has in its subjects, whatever it is about. */
const ROUTINE = new Set(
  `accepted agenda call catch chat check declined draft external feedback follow following fyi hello hey hi idea ideas intro
  invitation invite issue lunch meeting new next note notes plan please project question questions quick re reminder request
  review status sync team thank thanks today tomorrow tonight update updated updates urgent week weekly
  monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun am pm
  january february march april may june july august september october november december
  jan feb mar apr jun jul aug sep sept oct nov dec`.split(/\s+/),
);

export function threadOf(subject: string): string {
  return subject.replace(REPLY_MARKS, "").trim().slice(0, 200);
}

/** What a subject may be about: its [tags], its pairs of telling words, and its capitalised words. */
export function topicsIn(thread: string): string[] {
  const isTelling = (word = ""): boolean =>
    /^\p{L}.+/u.test(word) && !isStopWord(foldWord(word)) && !ROUTINE.has(word.toLowerCase());
  const tags = Array.from(thread.matchAll(TAG), ([, tag = ""]) => tag.trim()).filter((tag) => isTelling(tag));
  // Punctuation counts as a word, so that no pair reaches across it.
  const words = thread.replace(TAG, ",").match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}'’-]*|[^\s]/gu) ?? [];
  const telling = words.map((word) => (isTelling(word) ? word : ""));
  const pairs = telling.flatMap((word, at) => (word && telling[at + 1] ? `${word} ${telling[at + 1]}` : []));
  return [...tags, ...pairs, ...telling.filter((word) => /^[\p{Lu}\p{Lo}]/u.test(word))];
}
