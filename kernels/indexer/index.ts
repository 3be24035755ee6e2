// Turns the text of notes into the dictionary and postings of one segment. src/indexer/segment/segment-writer.ts drives it.
// Text is UTF-16, as in JavaScript, so that the offsets which the Markdown scanner finds hold here too.
import { clearLog } from "./log";
import { allocate, freeAll } from "./memory";
import { clearNote } from "./note";
import { clearStopWords } from "./spellings";
import { clearVocabulary } from "./vocabulary";

export { distributeChunk } from "./log";
export { addTerm, endNote, position } from "./note";
export { finish } from "./parts";
export { addStopWord } from "./spellings";
export { termOf } from "./vocabulary";
export { addWords } from "./words";

/** Begins a segment. Every earlier address is void, and the stop words have to be added again. */
export function reset(): void {
  freeAll();
  clearStopWords();
  clearVocabulary();
  clearNote();
  clearLog();
}

/** Room for this many code units of text, and for the few that are read past its end. */
export function allocateText(length: usize): usize {
  return allocate(length * 2 + 32);
}
