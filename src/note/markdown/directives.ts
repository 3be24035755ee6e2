// What a site generator replaces before it reads any Markdown. These therefore count in code blocks too.
import type { Syntax } from "../dialect.js";
import { guessedSpan, type LinkSpan } from "./span.js";

/** One that is only shown, with comment marks inside its braces, does not match. */
const SHORTCODE = /\{\{[<%]\s*(ref|relref|figure)\s((?:(?!\{\{)[\s\S]){1,2000}?)[>%]\}\}/dg;
const ARGUMENT = /(?:\b(\w{1,40})\s*=\s*)?(?:"([^"\n]*)"|`([^`]*)`|([^\s"`=]+))/dg;

const SCISSORS = /^[ \t>]*-+8<-+(?:[ \t]+(["'])(.+)\1)?[ \t]*$/dgm;
/** A file's name, before `:3:8` or `:section`. After a semicolon it is switched off. */
const SNIPPET_FILE = /^([ \t>]*)([^\s;:>](?:[^:\r\n]*[^\s:])?)(?!:\/\/)(?=:|[ \t]*$)/gm;

/** The links in the directives of a note's body, which starts at the offset `from`. */
export function directiveLinks(text: string, from: number, syntax: Syntax): LinkSpan[] {
  if (!syntax.shortcodes && !syntax.snippets) return [];
  const shortcodes = syntax.shortcodes && text.includes("{{", from) ? shortcodeLinks(text.slice(from), from) : [];
  const snippets = syntax.snippets && text.includes("-8<-", from) ? snippetLinks(text.slice(from), from) : [];
  return [...shortcodes, ...snippets];
}

/** Hugo's `ref` and `relref` name a page, and fail the build without it. `figure` takes addresses, as HTML does. */
function shortcodeLinks(body: string, base: number): LinkSpan[] {
  return Array.from(body.matchAll(SHORTCODE)).flatMap((shortcode) => {
    const [whole, name, written = ""] = shortcode;
    const offset = base + (shortcode.indices?.[2]?.[0] ?? 0);
    return Array.from(written.matchAll(ARGUMENT)).flatMap((argument, position): LinkSpan[] => {
      const key = argument[1] ?? (position === 0 ? "path" : "");
      const [from = 0, to = 0] = argument.indices?.slice(2).find(Boolean) ?? [];
      const [targetStart, targetEnd] = [offset + from, offset + to];
      if (name === "figure")
        return key === "src" || key === "link" ? [guessedSpan("markdown", "attribute", targetStart, targetEnd)] : [];
      if (key !== "path") return [];
      const start = base + shortcode.index;
      const end = start + whole.length;
      return [{ style: "path", form: "shortcode", embed: false, start, end, targetStart, targetEnd, label: "" }];
    });
  });
}

/** `--8<-- "a.md"`, or a file to a line between two bare `--8<--`. The folder that they start from is a setting. */
function snippetLinks(body: string, base: number): LinkSpan[] {
  const spans: LinkSpan[] = [];
  const addFiles = (start: number, end: number): void => {
    for (const { 1: indent = "", 2: file = "", index } of body.slice(start, end).matchAll(SNIPPET_FILE)) {
      const at = base + start + index + indent.length;
      spans.push(guessedSpan("path", "snippet", at, at + file.length));
    }
  };
  let listStart: number | null = null;
  for (const mark of body.matchAll(SCISSORS)) {
    const quoted = mark.indices?.[2];
    if (quoted) {
      if (listStart === null) addFiles(...quoted);
    } else if (listStart === null) listStart = mark.index + mark[0].length;
    else {
      addFiles(listStart, mark.index);
      listStart = null;
    }
  }
  return spans;
}
