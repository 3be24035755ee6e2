import { createRequire } from "node:module";
import type { Element, ElementContent, Root, RootContent } from "hast";
import { unified } from "unified";
import { withoutCommentMarks } from "../../note/markdown/escape.js";
import { attempt } from "../../system/attempt.js";
import type { Content } from "../item.js";

// In the command's CommonJS bundle, the default import of an ES module would be the whole module.
const load = createRequire(import.meta.filename);
const rehypeParse = (load("rehype-parse") as typeof import("rehype-parse")).default;
const rehypeRemark = (load("rehype-remark") as typeof import("rehype-remark")).default;
const remarkGfm = (load("remark-gfm") as typeof import("remark-gfm")).default;
const remarkStringify = (load("remark-stringify") as typeof import("remark-stringify")).default;

/** What is on a page, and is not its text. */
const FURNITURE = new Set(
  "script style noscript template nav button select input svg iframe object audio video dialog".split(" "),
);
const BLOCK = /^(?:p|div|br|hr|[uod]l|li|d[td]|h\d|blockquote|figure|figcaption|section|details|summary)$/;
const FURNITURE_ROLES = /^(?:navigation|banner|contentinfo|search)$/;
/** To Obsidian, these start a comment, a tag and maths. */
const UNSAFE = [
  { character: "%", after: "%", inConstruct: "phrasing" as const },
  { character: "#", before: "\\s", after: "[^\\s\\d]", inConstruct: "phrasing" as const },
  { character: "$", after: "[^\\s\\d]", inConstruct: "phrasing" as const },
];

export interface HtmlOptions {
  /** Where it came from, for its relative links. */
  url?: string;
  /** Word does not mark a table's header, and Markdown needs one. */
  firstRowIsHeader?: boolean;
}

/** Keeps headings, lists, tables, code and links. An image becomes its description, so the note loads nothing. */
export function htmlToMarkdown(html: string, options: HtmlOptions = {}): Content {
  const page = unified().use(rehypeParse).parse(html);
  const [title] = elementsIn(page, ({ tagName }) => tagName === "title");
  const converter = unified()
    .use(rehypeRemark)
    .use(remarkGfm, { tablePipeAlign: false })
    .use(remarkStringify, { bullet: "-", rule: "-", unsafe: UNSAFE });
  const root: Root = { type: "root", children: cleaned(mainPartOf(page).children, options) };
  return {
    title: title ? textOf(title).trim() : "",
    body: withoutCommentMarks(converter.stringify(converter.runSync(root))),
  };
}

/** The one part that the page marks as its content, if that has a fair share of its text. */
function mainPartOf(page: Root): Root | Element {
  const [main, another] = elementsIn(
    page,
    ({ tagName, properties }) => tagName === "main" || properties.role === "main",
  );
  return main && !another && textOf(main).length * 4 > textOf(page).length ? main : page;
}

function cleaned(nodes: RootContent[], options: HtmlOptions): ElementContent[] {
  return nodes.flatMap((node): ElementContent[] => {
    if (node.type === "text") return [node];
    if (node.type !== "element" || isFurniture(node)) return [];
    const { tagName, properties } = node;
    if (tagName === "img") return properties.alt ? [{ type: "text", value: String(properties.alt) }] : [];
    if (tagName === "math") return [{ type: "text", value: String(properties.alttext ?? textOf(node)) }];
    const children = cleaned(node.children, options);
    // Without its mark, 10⁶ would read as 106.
    if (tagName === "sup" && /^[-−+]?\w+$/.test(textOf(node))) return [{ type: "text", value: "^" }, ...children];
    if (tagName === "a") return linkOf({ ...node, children }, options.url);
    const element = { ...node, children };
    if (tagName !== "table") return [element];
    const [firstRow] = options.firstRowIsHeader ? elementsIn(element, (inner) => inner.tagName === "tr") : [];
    for (const cell of firstRow?.children ?? []) if (cell.type === "element") cell.tagName = "th";
    return [isLayoutTable(element) ? withoutGrid(element) : withFlatCells(element)];
  });
}

function isFurniture({ tagName, properties }: Element): boolean {
  const isCheckbox = tagName === "input" && properties.type === "checkbox";
  const isHidden = properties.hidden === true || /display:\s*none/i.test(String(properties.style));
  return (
    (FURNITURE.has(tagName) && !isCheckbox) ||
    (isHidden && properties.role !== "tabpanel") ||
    FURNITURE_ROLES.test(String(properties.role))
  );
}

/** A link within the page or to a script keeps only its text. One that is only a sign, as beside a heading, goes. */
function linkOf(link: Element, base: string | undefined): ElementContent[] {
  const href = String(link.properties.href ?? "#").trim();
  if (href.startsWith("#")) return /^\s*[#¶§↑🔗]?\s*$/u.test(textOf(link)) ? [] : link.children;
  const target = base ? attempt(() => new URL(href, base).href) : href;
  // A browser passes over tabs and line ends in an address, so a scheme is whatever stands before the first colon.
  const scheme = /^[^/?#]*:/.exec(target ?? ":")?.[0] ?? "https:";
  const isKept = /^(?:https?|mailto):$/i.test(scheme) && textOf(link).trim() !== "";
  return isKept ? [{ ...link, properties: { href: target } }] : link.children;
}

/** A table that holds headings or other tables lays out a page. A Markdown cell would flatten all that into one line. */
function isLayoutTable(table: Element): boolean {
  return elementsIn(table, ({ tagName }) => /^(?:table|h[1-3])$/.test(tagName)).length > 0;
}

/** A Markdown cell has one line, so its paragraphs, lists and code blocks are run together. */
function withFlatCells(node: Element): Element {
  const flat = (child: ElementContent): ElementContent[] => {
    if (child.type !== "element") return [child];
    if (child.tagName === "pre")
      return [{ ...child, tagName: "code", children: [{ type: "text", value: textOf(child).replace(/\s+/g, " ") }] }];
    const children = child.children.flatMap(flat);
    return BLOCK.test(child.tagName) ? [...children, { type: "text", value: " " }] : [{ ...child, children }];
  };
  const inCells = (child: ElementContent): ElementContent => (child.type === "element" ? withFlatCells(child) : child);
  return { ...node, children: /^t[dh]$/.test(node.tagName) ? node.children.flatMap(flat) : node.children.map(inCells) };
}

function withoutGrid(node: Element): Element {
  const isGrid = (child: ElementContent): child is Element =>
    child.type === "element" && /^t(?:head|body|foot|[rdh])$/.test(child.tagName);
  return {
    ...node,
    tagName: "div",
    children: node.children.map((child) => (isGrid(child) ? withoutGrid(child) : child)),
  };
}

function elementsIn(parent: Root | Element, isWanted: (element: Element) => boolean): Element[] {
  return parent.children.flatMap((node) => {
    if (node.type !== "element") return [];
    return isWanted(node) ? [node] : elementsIn(node, isWanted);
  });
}

function textOf(node: Root | RootContent): string {
  if (node.type === "text") return node.value;
  const isRead = node.type === "root" || (node.type === "element" && !isFurniture(node));
  return isRead ? node.children.map(textOf).join("") : "";
}
