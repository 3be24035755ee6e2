import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { unreadable } from "../../brain/walk.js";
import { decode, looksBinary, looksLikeOtherCodePage } from "../../note/decode.js";
import { canvasText } from "../../note/kinds/canvas.js";
import { readCards } from "../../note/kinds/cards.js";
import { kindOf } from "../../note/kinds/kinds.js";
import { MAX_NOTE_BYTES } from "../../note/limits.js";

interface NoteText {
  text: string;
  problem?: string;
  /** Set if the encoding was guessed. */
  guess?: string;
}

const sharedBuffer = Buffer.allocUnsafeSlow(256 * 1024);

/** A note's file as text. Never throws: what cannot be read is empty, and has a problem. */
export function readNote(path: string, size: number): NoteText {
  if (size > MAX_NOTE_BYTES) return { text: "", problem: "is larger than 10 MB, so only its name is indexed" };
  try {
    const bytes = readBytes(path, size);
    const { text, encoding } = decode(bytes);
    if (looksBinary(text)) return { text: "", problem: "is not text, so only its name is indexed" };
    if (kindOf(path) === "canvas") {
      const problem = readCards(text) ? undefined : "is not valid JSON, so only its name is indexed";
      return { text: canvasText(path, text), problem };
    }
    if (encoding === "utf-8" && !isUtf8(bytes))
      return { text, guess: "is partly UTF-8; the rest was read as Windows-1252" };
    if (encoding !== "windows-1252") return { text };
    if (!looksLikeOtherCodePage(text)) return { text, guess: "is not UTF-8, and was read as Windows-1252" };
    const problem = "is in a legacy encoding such as GBK or Windows-1251, so its words are garbled: save it as UTF-8";
    return { text, problem };
  } catch (error) {
    return { text: "", problem: unreadable(error) };
  }
}

/** Valid until the next call. Where the size is as expected, this spares an allocation and a system call. */
function readBytes(path: string, size: number): Buffer {
  if (size >= sharedBuffer.length) return readFileSync(path);
  const file = openSync(path, "r");
  try {
    const length = readSync(file, sharedBuffer, 0, size + 1, 0);
    return length === size ? sharedBuffer.subarray(0, size) : readFileSync(file);
  } finally {
    closeSync(file);
  }
}
