import mammoth from "mammoth";
import { type Input, MEGABYTE } from "../input.js";
import { type Content, cannotImport, type NoteItem } from "../item.js";
import { readDocument } from "./documents.js";
import { htmlToMarkdown } from "./html.js";

const MOST_MEGABYTES = 200;
/** mammoth builds a tree of the XML that takes some fifty times its size. */
const MOST_XML_MEGABYTES = 30;
const PICTURE = /\.(?:png|jpe?g|gif|bmp|tiff?|[ew]mf|svg|webp|odttf|bin|xlsx|mp4)$/i;

export async function readDocx(input: Input, parts: Input[]): Promise<NoteItem> {
  const xml = parts.filter(({ name }) => !PICTURE.test(name));
  if (xml.reduce((sum, { size }) => sum + size, 0) > MOST_XML_MEGABYTES * MEGABYTE)
    throw cannotImport(`unpacks to more than ${MOST_XML_MEGABYTES} MB of text, the limit for a docx file`);
  // mammoth's own unzipping believes the declared sizes. Ours fails at a false one.
  for (const part of parts) for await (const _ of part.open());
  return readDocument(input, convert, MOST_MEGABYTES);
}

async function convert(buffer: Buffer): Promise<Content> {
  const convertImage = mammoth.images.imgElement(async () => ({ src: "" }));
  const styleMap = ["p[style-name='Title'] => h1:fresh"];
  const { value } = await mammoth.convertToHtml({ buffer }, { convertImage, styleMap, includeEmbeddedStyleMap: false });
  return htmlToMarkdown(value, { firstRowIsHeader: true });
}
