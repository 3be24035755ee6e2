// What remark and gray-matter make of a note, in the scanner's terms. The tests and the benchmark compare the two.
import matter from "gray-matter";
import remarkFrontmatter from "remark-frontmatter";
import remarkGfm from "remark-gfm";
import remarkParse from "remark-parse";
import { unified } from "unified";

const parser = unified().use(remarkParse).use(remarkGfm).use(remarkFrontmatter);

const ENTITIES = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"' };
const unescaped = (target) =>
  target.replace(/\\([!-/:-@[-`{-~])|&(?:amp|lt|gt|quot);/g, (entity, escaped) => escaped ?? ENTITIES[entity]);

export function parseWithRemark(text) {
  return parser.parse(text);
}

/** Headings as `line:level`, and the targets of inline links, images and reference definitions. */
export function readWithRemark(text) {
  const found = { headings: [], links: [] };
  const visit = (node) => {
    if (node.type === "heading") found.headings.push(`${node.position.start.line}:${node.depth}`);
    // Bare addresses and <autolinks> are always external, so the scanner has no use for them.
    const bracketed = node.type !== "link" || text[node.position?.start.offset] === "[";
    if (node.url !== undefined && bracketed) found.links.push(node.url);
    node.children?.forEach(visit);
  };
  visit(parser.parse(text));
  return { headings: found.headings, links: found.links.sort() };
}

/** The same, from the result of `parseNote`. */
export function readWithScanner(note) {
  const links = note.spans.filter((span) => span.style === "markdown" && !span.isGuess);
  return {
    headings: note.headings.map(({ line, level }) => `${line}:${level}`),
    links: links.map((span) => unescaped(note.text.slice(span.targetStart, span.targetEnd))).sort(),
  };
}

/** The body that gray-matter splits off. It would evaluate a `---js` block, so it only gets a bare fence. */
export function bodyByGrayMatter(text) {
  if (!/^---\r?\n/.test(text)) return text;
  const unread = () => ({});
  return matter(text, { engines: { yaml: unread, json: unread, javascript: unread } }).content;
}
