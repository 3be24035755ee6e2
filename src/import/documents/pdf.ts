import { getDocumentProxy } from "unpdf";
import { withoutCommentMarks } from "../../note/markdown/escape.js";
import { type Input, readWhole } from "../input.js";
import { type Content, cannotImport, type NoteItem } from "../item.js";
import { asProfile, isLinkedInProfile } from "../profile/linkedin-pdf.js";
import { readDocument } from "./documents.js";
import { type Line, linesOf, type Run } from "./pdf-lines.js";
import { linesToMarkdown } from "./pdf-markdown.js";

const MOST_MEGABYTES = 200;
/** A font can hold code, which the library would otherwise compile. */
const OPTIONS = { isEvalSupported: false, verbosity: 0 };

export async function readPdf(input: Input): Promise<NoteItem> {
  const bytes = await readWhole(input, MOST_MEGABYTES);
  const item = await readDocument({ ...input, open: () => [bytes] }, convert, MOST_MEGABYTES);
  // A profile is private, so the first page is read before the note gets its place.
  const { pages } = await readPages(bytes, 1);
  return isLinkedInProfile(pages.flat()) ? asProfile(item, (await readPages(bytes)).pages.flat()) : item;
}

async function convert(bytes: Buffer): Promise<Content> {
  const { title, pages } = await readPages(bytes);
  const blank = pages.filter((lines) => lines.length === 0).length;
  if (blank === pages.length)
    throw cannotImport("has no text, only pictures; if it is a scan, run it through OCR first");
  const warning =
    blank > 0
      ? `has no text on ${blank} of its ${pages.length} pages; if those are scans, they are missing`
      : undefined;
  const body = withoutCommentMarks(linesToMarkdown(pages));
  // A first heading that is larger than all others is the title.
  const hasTitle = body.lastIndexOf("\n## ") < 0 && body.startsWith("## ");
  return { title, body: hasTitle ? body.replace(/^#(?=#+ )/gm, "") : body, warning };
}

async function readPages(bytes: Buffer, most = Infinity): Promise<{ title: string; pages: Line[][] }> {
  const pdf = await getDocumentProxy(new Uint8Array(bytes), OPTIONS).catch((error: Error) => {
    throw error.name === "PasswordException" ? cannotImport("is encrypted with a password") : error;
  });
  try {
    const pages: Line[][] = [];
    for (let number = 1; number <= Math.min(most, pdf.numPages); number++) {
      const page = await pdf.getPage(number);
      const { items } = await page.getTextContent();
      pages.push(linesOf(items.filter((item) => "str" in item) as Run[]));
      page.cleanup();
    }
    const { Title } = (await pdf.getMetadata()).info as { Title?: unknown };
    const isTitle = typeof Title === "string" && !/^untitled|\.\w{3,4}$/i.test(Title);
    return { title: isTitle ? Title.trim() : "", pages };
  } finally {
    await pdf.loadingTask.destroy();
  }
}
