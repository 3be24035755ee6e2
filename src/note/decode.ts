export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

/** A file's text, with what is needed to write it back the same way. Line ends are left as they are. */
export interface Decoded {
  text: string;
  encoding: Encoding;
  bom: boolean;
}

// Bytes 0x80 to 0x9F. Some Node releases decode "windows-1252" as Latin-1, which lacks these.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
const REPLACEMENT = "\uFFFD";

/** Decodes by byte-order mark, else as UTF-16 if the zero bytes say so, else UTF-8, else Windows-1252. */
export function decode(bytes: Buffer): Decoded {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) {
    return { text: bytes.toString("utf8", 3), encoding: "utf-8", bom: true };
  }
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return decodeUtf16(bytes.subarray(2), "utf-16le", true);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return decodeUtf16(bytes.subarray(2), "utf-16be", true);
  const unmarked = unmarkedUtf16(bytes);
  if (unmarked) return decodeUtf16(bytes, unmarked, false);

  const text = bytes.toString("utf8");
  if (!text.includes(REPLACEMENT) || bytes.includes(REPLACEMENT)) return { text, encoding: "utf-8", bom: false };
  const latin1 = bytes.toString("latin1");
  if (!isMostlyUtf8(text)) return { text: fromWindows1252(latin1), encoding: "windows-1252", bom: false };
  // UTF-8 with legacy text pasted in: each part is decoded as what it is. That cannot be encoded back, so edits refuse it.
  const mixed = latin1.replace(
    /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})|[\x80-\xff]/g,
    (found, sequence) => (sequence ? Buffer.from(found, "latin1").toString() : fromWindows1252(found)),
  );
  return { text: mixed, encoding: "utf-8", bom: false };
}

/** Western text has a letter outside ASCII here and there. In GBK, Shift JIS or Windows-1251, they come in runs. */
export function looksLikeOtherCodePage(text: string): boolean {
  // The second byte of a character may be an ASCII letter, so one of those does not end a run.
  const runs = text.match(/(?:[^\0-\x7f][@-~]?)+/g) ?? [];
  const lengths = runs.map((run) => run.replace(/[@-~]/g, "").length);
  const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);
  return sum(lengths.filter((length) => length > 3)) > sum(lengths) / 2;
}

function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
}

/** The inverse of `decode`. Returns null if the encoding cannot hold one of the characters. */
export function encode({ text, encoding, bom }: Decoded): Buffer | null {
  const marked = bom ? `\uFEFF${text}` : text;
  if (encoding === "utf-8") return Buffer.from(marked);
  if (encoding === "utf-16le") return Buffer.from(marked, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(marked, "utf16le").swap16();

  const bytes = Buffer.alloc(text.length);
  for (let i = 0; i < text.length; i++) {
    const special = WINDOWS_1252.indexOf(text.charAt(i));
    if (special < 0 && text.charCodeAt(i) > 0xff) return null;
    bytes[i] = special < 0 ? text.charCodeAt(i) : 0x80 + special;
  }
  return bytes;
}

/** Whether decoded text is really an image, an archive or ciphertext. */
export function looksBinary(text: string): boolean {
  const head = text.slice(0, 4096);
  if (!head.includes("\0")) return false;
  // A crash can leave a few zero bytes in a note, and the rest of it still deserves to be read.
  return head.startsWith("\0") || head.replace(/[\P{Cc}\t\r\n\0]/gu, "").length > head.length / 50;
}

/** The text with every line ending in a bare line feed. */
export function withLineFeeds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** The line end that the text starts out with, for lines that are added to it. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** The text with a line end after its last line, so that more can follow. An empty text stays empty. */
export function withFinalLineEnd(text: string, lineEnd = "\n"): string {
  return text === "" || text.endsWith("\n") ? text : text + lineEnd;
}

function decodeUtf16(bytes: Buffer, encoding: Encoding, bom: boolean): Decoded {
  const even = bytes.subarray(0, bytes.length & ~1);
  return { text: (encoding === "utf-16be" ? Buffer.from(even).swap16() : even).toString("utf16le"), encoding, bom };
}

function unmarkedUtf16(bytes: Buffer): Encoding | null {
  const firstZero = bytes.indexOf(0);
  if (firstZero < 0 || firstZero >= 512) return null;
  const sample = bytes.subarray(0, 512);
  const zerosAt = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) < sample.length / 8) return null;
  if (odd > even * 8) return "utf-16le";
  return even > odd * 8 ? "utf-16be" : null;
}

/** A UTF-8 file with a stray byte has more good multi-byte characters than bad ones; a legacy file has next to none. */
function isMostlyUtf8(text: string): boolean {
  let balance = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) balance += code === 0xfffd ? -1 : 1;
  }
  return balance >= 0;
}
