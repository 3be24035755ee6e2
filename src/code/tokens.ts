// Code as a list of tokens that stays the same when only its comments or its layout change, as under a formatter.
import type { SyntaxNode } from "@lezer/common";

/** The tree's shape says all that these would. Formatters add and drop them. */
const SEPARATOR = /^[,;()]$/;
const TRANSPARENT = /^Parenthesized(?:Expression|Expr|Type)$/;
const LITERAL =
  /^(?:String|StringLiteral|TextBlock|RawString|Char|CharacterLiteral|Rune|RegExp|AttributeValue|JSXAttributeValue)$/;
const INTERPOLATED = /^(?:TemplateString|TemplateType|FormatString)$/;

export function tokensOf(top: SyntaxNode, source: string): string[] {
  const tokens: string[] = [];
  const visit = (node: SyntaxNode): void => {
    const { name, from, to } = node;
    if (name.endsWith("Comment") || isDocstring(node) || isLeadingBar(node)) return;
    if (LITERAL.test(name)) return void tokens.push(withOneQuote(source.slice(from, to)));
    if (name === "Number") return void tokens.push(source.slice(from, to).toLowerCase());
    const isBareTuple = name === "TupleExpression" && node.parent?.name.endsWith("Statement");
    const isGroup = node.firstChild !== null && !TRANSPARENT.test(name) && !isBareTuple;
    if (isGroup) tokens.push(`<${name}`);
    let offset = from;
    for (let child = node.firstChild; child; child = child.nextSibling) {
      addText(source.slice(offset, child.from), name);
      visit(child);
      offset = child.to;
    }
    addText(source.slice(offset, to), name);
    if (isGroup) tokens.push(">");
  };
  // The grammars leave some tokens out of the tree, so the text between the nodes counts too.
  const addText = (text: string, within: string): void => {
    const words = INTERPOLATED.test(within) ? [text.replace(/^([a-z]*)'|'$/gi, '$1"')] : text.split(/[\s,;]+/);
    for (const word of words) if (word !== "" && word !== "\\" && !SEPARATOR.test(word)) tokens.push(word);
  };
  visit(top);
  return tokens;
}

function isDocstring({ name, firstChild, parent }: SyntaxNode): boolean {
  const isLoneString = name === "ExpressionStatement" && firstChild?.name === "String" && !firstChild.nextSibling;
  return isLoneString && (parent?.name === "Body" || parent?.name === "Script");
}

/** As in a union type that is written one member to a line. */
function isLeadingBar({ name, prevSibling }: SyntaxNode): boolean {
  return name === "LogicOp" && prevSibling === null;
}

function withOneQuote(literal: string): string {
  return literal.replace(/\\?['"]/g, '"');
}

/** Only the tokens that stand in the source, and not those that mark the tree's nodes. */
export function withoutShape(tokens: string[]): string[] {
  return tokens.filter((token) => !/^(?:<[A-Z]|>$)/.test(token));
}

/** From this `likeness` on, one piece of code is taken for an edited copy of the other. Git asks the same of a file. */
export const ALIKE = 0.5;

/** The share of their pairs of neighbouring tokens that two pieces of code have in common. */
export function likeness(a: string[], b: string[]): number {
  const pairsOf = (tokens: string[]): Set<string> => {
    const words = withoutShape(tokens);
    return new Set(words.slice(1).map((word, at) => `${words[at]} ${word}`));
  };
  const [first, second] = [pairsOf(a), pairsOf(b)];
  const shared = [...first].filter((pair) => second.has(pair)).length;
  return shared / Math.max(1, first.size + second.size - shared);
}
