import { PLAIN_MARKDOWN, type Syntax } from "../dialect.js";
import { CLOSED_COMMENTS } from "./comment-marks.js";
import { splitWikilink } from "./wikilink.js";

const MAX_LENGTH = 2000;
/** Markup, or white space other than single spaces between words. Most headings have neither. */
const NEEDS_WORK = /[`[*_<\\~=%]|[^\S ]|^ | (?: |$)/;

/** Markdown as a reader sees it, on one line: links become their labels, and markup goes. */
export function plainText(markdown: string, syntax: Syntax = PLAIN_MARKDOWN): string {
  const text = markdown.slice(0, MAX_LENGTH);
  if (!NEEDS_WORK.test(text)) return text;
  const hasMarkup = /[`[*_<\\~=%]/.test(text);
  const plain = hasMarkup ? withCodeKept(text, syntax) : text;
  return plain.replace(/\s+/g, " ").trim();
}

/** Numbered stand-ins hold the place of code while the markup goes, because a link or an emphasis can enclose code. */
function withCodeKept(text: string, syntax: Syntax): string {
  if (!text.includes("`")) return withoutMarkup(text, syntax);
  const code: string[] = [];
  const prose = text.replace(/((?<!`)`+(?!`))(.+?)(?<!`)\1(?!`)/gs, (_span, _ticks, content: string) => {
    code.push(content.trim());
    return `\uE000${code.length - 1}\uE001`;
  });
  const plain = withoutMarkup(prose, syntax);
  return code.length === 0 ? plain : plain.replace(/\uE000(\d+)\uE001/g, (_, i: string) => code[Number(i)] ?? "");
}

function withoutMarkup(text: string, syntax: Syntax): string {
  // Most often, code was all the markup that it had.
  if (!/[[*_<\\~=%]/.test(text)) return text;
  const shown = (_link: string, bang: string, inner: string): string => {
    const { target, label } = splitWikilink(inner, bang !== "", syntax);
    return label || target;
  };
  return text
    .replace(CLOSED_COMMENTS, "")
    .replace(/(!?)\[\[([^[\]]*)\]\]/g, shown)
    .replace(/!\[[^[\]]*\]\((?:[^()]|\([^()]*\))*(?:\)|$)/g, "")
    .replace(/\[((?:[^[\]]|\[[^[\]]*\])*)\]\((?:[^()]|\([^()]*\))*(?:\)|$)/g, "$1")
    .replace(/(?<![\w\]])\[([^[\]]+)\]\[[^[\]]*\]/g, "$1")
    .replace(/(?<!\\)<\/?[a-z][a-z\d-]*(?:\s[^<>]*)?\/?>/gi, "")
    .replace(/(?<!\\)(\*{1,3}|~~|==)(?=[^\s*])(.*?[^\s\\])\1/g, "$2")
    .replace(/(?<![\w\\])(_{1,3})(?=[^\s_])(.*?[^\s\\])\1(?!\w)/g, "$2")
    .replace(/\\([!-/:-@[-`{-~])/g, "$1");
}

/** Cuts text to at most `length` characters, at a word's end where one is near. */
export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  if (length < 1) return "";
  const head = text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, "");
  const space = head.lastIndexOf(" ");
  return `${space > length * 0.7 ? head.slice(0, space) : head}…`;
}
