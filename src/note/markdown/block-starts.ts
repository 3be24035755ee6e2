// How each kind of block starts. The patterns are sticky, and are tried where a line's containers end.

export const ATX = /#{1,6}(?=[ \t\r\n]|$)/y;
export const SETEXT = /(?:=+|-+)[ \t]*$/my;
export const RULE = /([-*_])[ \t]*\1[ \t]*\1(?:\1|[ \t])*$/my;
export const LIST_MARKER = /(?:[-+*]|(\d{1,9})[.)])(?=[ \t\r\n]|$)([ \t]*$)?/my;
/** Lines that begin with a letter, which no block but a paragraph does. The bound keeps the matcher's stack small. */
export const PROSE_LINES = /(?:[A-Za-z\x80-\uffff][^\n]*\n){0,1000}/y;
export const FOOTNOTE = /\[\^[^\s[\]]{1,999}\]:/y;
export const TABLE_RULE = /(?=[^|\n]*\|)[|:-][ \t|:-]*-[ \t|:-]{0,9}$/my;
export const LABEL = /\[(?:[^[\]\\\n]|\\.){1,999}\]:[ \t]*/y;
export const DESTINATION = /(<[^<>\n]*>|[^\s<]\S*)([ \t]+(?:"[^\n]*"|'[^\n]*'|\([^\n]*\)))?[ \t]*$/my;
export const TITLE = /(?:"[^"\n]*"|'[^'\n]*'|\([^()\n]*\))[ \t]*$/my;

/** MkDocs: `!!! note "Title"`, `???+ tip` and `=== "Tab"`, whose content is indented by four. */
export const ADMONITION = /(?:!!!|\?\?\?\+?) ?(?=[\w"])[\w -]*(?:".*"[ \t]*)?$|===[!+]{0,2} +".*"[ \t]*$/my;
/** Docusaurus: `:::note[Title]` opens an admonition, and bare colons close it. */
export const COLONS = /:{3,}[ \t]*(\S)?/y;
/** What follows the marker of a fence whose content is shown as Markdown, by Obsidian's Admonition or Docusaurus. */
export const MARKDOWN_FENCE = /[`~]+[ \t]*(?:ad-[\w-]+|mdx-code-block)(?=\s|$)/y;
/** Logseq has these from Org mode. */
export const ORG_CODE = /#\+BEGIN_(?:SRC|EXAMPLE|QUERY|EXPORT)\b/iy;
export const ORG_END = /#\+END_/iy;
export const ORG_FENCE = "#+";

const BLOCK_TAGS =
  "address|article|aside|base|basefont|blockquote|body|caption|center|col|colgroup|dd|details|dialog|dir|div|dl|dt|" +
  "fieldset|figcaption|figure|footer|form|frame|frameset|h[1-6]|head|header|hr|html|iframe|legend|li|link|main|menu|" +
  "menuitem|nav|noframes|ol|optgroup|option|p|param|search|section|summary|table|tbody|td|tfoot|th|thead|title|tr|track|ul";
export const UNTIL_BLANK = /^$/;
export const LONE_TAG = /<\/?[a-z][a-z\d-]*(?:[ \t]+[a-z_:][^<>\n]*)?[ \t]*\/?>[ \t]*$/imy;
/** With this attribute, MkDocs and Jekyll read a tag's content as Markdown. */
export const MARKDOWN_ATTRIBUTE = /<[^<>\n]*\smarkdown(?:=["']?(?:1|block|span)|[\s>])/y;
/** Hugo's shortcode for code. */
export const HIGHLIGHT = /\{\{<\s*highlight\s/y;
export const MDX_COMMENT = /\{\/\*/y;
/** How each kind of HTML block starts, and the line that ends it. */
export const HTML_BLOCKS: [RegExp, RegExp][] = [
  [/<(?:pre|script|style|textarea)(?=[\s>]|$)/iy, /<\/(?:pre|script|style|textarea)>/i],
  [/<!--/y, /-->/],
  [/<\?/y, /\?>/],
  [/<!\[CDATA\[/y, /\]\]>/],
  [/<![a-z]/iy, />/],
  [new RegExp(`</?(?:${BLOCK_TAGS})(?=\\s|/?>|$)`, "iy"), UNTIL_BLANK],
  [LONE_TAG, UNTIL_BLANK],
];
