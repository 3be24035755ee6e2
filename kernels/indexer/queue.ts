// Words wait here, and are looked up in batches. A look-up waits for memory two or three times, and in a tight loop over
// many words the processor can wait for all of them at once.
import { addOccurrence } from "./note";
import { hashOf } from "./table";
import { Term, Word, wordOf, words } from "./vocabulary";

@unmanaged
class Waiting {
  start: usize;
  length: i32;
  hash: u32;
  /** position * 2, plus 1 if it counts towards the length of the note. */
  place: i32;
}

const BATCH_SIZE = 64;
const first = memory.data(BATCH_SIZE * offsetof<Waiting>(), 16);
let end = first;
let field = 0;
let weight = 0;
/** Takes what the early reads load, so that the compiler keeps them. */
const sink = memory.data(4);

export function beginField(next: i32): void {
  field = next;
  weight = 0;
}

/** Returns how many of the field's words were no stop words. */
export function endField(): i32 {
  flush();
  return weight;
}

/** A stacked word shares its position with another, and adds nothing to the note's length. */
export function enqueue(start: usize, wordEnd: usize, position: i32, isStacked: bool): void {
  const waiting = changetype<Waiting>(end);
  waiting.start = start;
  waiting.length = i32(wordEnd - start) >> 1;
  waiting.hash = hashOf(start, waiting.length);
  waiting.place = position * 2 + i32(!isStacked);
  end += offsetof<Waiting>();
  if (end === first + BATCH_SIZE * offsetof<Waiting>()) flush();
}

function flush(): void {
  readAhead();
  for (let at = first; at < end; at += offsetof<Waiting>()) {
    const waiting = changetype<Waiting>(at);
    const word = wordOf(waiting.hash, waiting.start, waiting.length);
    const position = waiting.place >> 1;
    weight += word.weight & waiting.place;
    addOccurrence(word.term, position, field);
    for (let i = 0; i < word.otherCount; i++) addOccurrence(load<usize>(word.others + i * 4), position, field);
  }
  end = first;
}

/** WebAssembly has no instruction to prefetch. For a word that is new, this reads harmless bytes near address 0. */
function readAhead(): void {
  let seen = 0;
  for (let at = first; at < end; at += offsetof<Waiting>()) {
    const word = changetype<Word>(words.likelyEntry(changetype<Waiting>(at).hash));
    seen ^= changetype<Term>(word.term).count ^ load<i32>(changetype<usize>(word), 32);
  }
  store<i32>(sink, seen);
}
