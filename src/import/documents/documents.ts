import { fileNameOf } from "../../brain/paths.js";
import { decode, looksLikeOtherCodePage, withLineFeeds } from "../../note/decode.js";
import { withoutCommentMarks } from "../../note/markdown/escape.js";
import { digestOf } from "../../sources/origin.js";
import { attempt } from "../../system/attempt.js";
import { type Input, readWhole, withoutExtension } from "../input.js";
import { type Content, cannotImport, type NoteItem } from "../item.js";
import { readForeignMarkdown } from "./foreign-markdown.js";

const MOST_TEXT_MEGABYTES = 10;

/** An empty title stands for the file's name. */
export type Convert = (bytes: Buffer, input: Input) => Promise<Content> | Content;

export async function readDocument(
  input: Input,
  convert: Convert,
  mostMegabytes = MOST_TEXT_MEGABYTES,
): Promise<NoteItem> {
  const { source, key, isBulk } = input;
  const bytes = await readWhole(input, mostMegabytes);
  const name = withoutExtension(input.name);
  const read = async (): Promise<Content> => {
    const content = await convert(bytes, input);
    if (!/[\p{L}\p{N}]/u.test(content.body)) throw cannotImport("has no text");
    return { ...content, title: content.title || fileNameOf(name) };
  };
  return { kind: "note", role: "document", source, key, isBulk, name, digest: digestOf(bytes), read };
}

/** Text in the character set that is named, or else in the one that its bytes show. */
export function decodeText(bytes: Buffer, charset?: string): Pick<Content, "warning"> & { text: string } {
  const { text, encoding, bom } = decode(bytes);
  const named = charset && !bom && encoding !== "utf-8" && attempt(() => new TextDecoder(charset).decode(bytes));
  if (named) return { text: withLineFeeds(named) };
  const isDoubtful = encoding === "windows-1252" && looksLikeOtherCodePage(text);
  const warning = isDoubtful ? "is in an unknown character set, and may be garbled; save it as UTF-8" : undefined;
  return { text: withLineFeeds(text), warning };
}

function charsetIn(text = ""): string | undefined {
  return /charset\s*=\s*["']?([\w-]+)/i.exec(text)?.[1];
}

export async function readHtml(bytes: Buffer, input: Input): Promise<Content> {
  const { text, warning } = decodeText(
    bytes,
    charsetIn(input.contentType) ?? charsetIn(bytes.toString("latin1", 0, 4096)),
  );
  return { ...(await import("./html.js")).htmlToMarkdown(text, { url: input.url }), warning };
}

export function readMarkdown(bytes: Buffer, input: Input): Content {
  const { text, warning } = decodeText(bytes, charsetIn(input.contentType));
  const { title, body, properties, inert } = readForeignMarkdown(text);
  return { title, body: body + inert, properties, warning };
}

export function readPlainText(bytes: Buffer, input: Input): Content {
  const { text, warning } = decodeText(bytes, charsetIn(input.contentType));
  return { title: "", body: withoutCommentMarks(literalText(text)), warning };
}

/** Escapes what would hide, embed or run something. Dashes and stars stay, since people mean lists by them. */
export function literalText(text: string): string {
  return text.replace(/[<`]|\\(?=[!-/:-@[-`{-~])|\[(?=\[)|(?<=!)\[|(?<=\])\(|%(?=%)|~(?=~~)|(?<=:):(?= )/g, "\\$&");
}
