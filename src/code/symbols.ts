import type { SyntaxNode, Tree } from "@lezer/common";
import { Lines } from "../note/lines.js";
import { type Language, languageOf } from "./languages.js";
import { tokensOf } from "./tokens.js";

const LARGEST_SOURCE = 2_000_000;
/** What stands before a definition and belongs to it. */
const WRAPPER = /^(?:DecoratedStatement|AttributeItem)$/;
/** After these, a name is a value or a type, and no longer what is being defined. */
const AFTER_NAMES = /^(?:AssignOp|UpdateOp|Body|=)$/;
const FUNCTION_BODY = /^(?:Block|ConstructorBody)$/;

export interface CodeSymbol {
  /** With the names around it, as in `["Queue", "push"]`. */
  path: string[];
  line: number;
  /** It is defined inside a function. */
  isLocal: boolean;
  /** Its own name is masked, so that a rename changes nothing here. */
  tokens(): string[];
}

export interface ParsedCode {
  symbols: CodeSymbol[];
  /** The grammar met something that it does not know, so a symbol may be missing. */
  hasErrors: boolean;
  tokens(): string[];
}

/** Undefined if the file is in no language that is known, or is too large. */
export async function parseCode(path: string, source: string): Promise<ParsedCode | undefined> {
  const language = languageOf(path);
  if (!language || source.length > LARGEST_SOURCE) return undefined;
  const tree = (await language.load()).parse(source);
  return { ...symbolsIn(tree, source, language), tokens: () => tokensOf(tree.topNode, source) };
}

/** `push`, `Queue.push`, `Queue::push` or `Queue#push`. A short name means the outermost symbols that have it, overloads and all. */
export function findSymbols({ symbols }: ParsedCode, name: string): CodeSymbol[] {
  const wanted = stepsOf(name);
  const named = symbols.filter(({ path }) => wanted.every((step, at) => path.at(at - wanted.length) === step));
  const depthOf = ({ path, isLocal }: CodeSymbol): number => path.length + (isLocal ? 100 : 0);
  const least = Math.min(...named.map(depthOf));
  return named.filter((symbol) => depthOf(symbol) === least);
}

export function stepsOf(name: string): string[] {
  return name
    .replace(/\(.*/, "")
    .split(/[.:#]+/)
    .filter((step) => step !== "" && step !== "prototype");
}

function symbolsIn(tree: Tree, source: string, { definitions }: Language): Omit<ParsedCode, "tokens"> {
  const lines = new Lines(source);
  const textOf = ({ from, to }: SyntaxNode): string => source.slice(from, to).replace(/^#/, "");
  const found = { symbols: [] as CodeSymbol[], hasErrors: false };
  const visit = (node: SyntaxNode, outer: string[], isLocal: boolean): void => {
    found.hasErrors ||= node.type.isError;
    const around = [...outer, ...ownersOf(node).map(textOf)];
    const names = [
      ...namesOf(node, definitions[node.name]).map((name) => [textOf(name)]),
      ...assignedMember(node, source),
    ];
    for (const name of names) {
      const whole = node.parent && WRAPPER.test(node.parent.name) ? node.parent : node;
      const tokens = (): string[] => tokensOf(whole, source).map((token) => (token === name.at(-1) ? "\0" : token));
      found.symbols.push({ path: [...around, ...name], line: lines.at(node.from), isLocal, tokens });
    }
    const isFunction = FUNCTION_BODY.test(node.name)
      ? node.parent?.name !== "NamespaceDeclaration"
      : node.name === "FunctionDefinition";
    const inner = [...around, ...(names.length === 1 ? (names[0] as string[]) : [])];
    for (let child = node.firstChild; child; child = child.nextSibling) visit(child, inner, isLocal || isFunction);
  };
  visit(tree.topNode, [], false);
  return found;
}

function namesOf(node: SyntaxNode, paths: string | undefined): SyntaxNode[] {
  if (paths === undefined) return [];
  const childrenOf = (parent: SyntaxNode, name: string): SyntaxNode[] => parent.getChildren(name);
  const names = paths
    .split(" ")
    .flatMap((path) => path.split(">").reduce((nodes, step) => nodes.flatMap((one) => childrenOf(one, step)), [node]));
  let end = node.firstChild;
  while (end && !AFTER_NAMES.test(end.name)) end = end.nextSibling;
  const before = names.filter(({ from }) => from < (end?.from ?? Infinity));
  return node.name === "TypeDefinition" ? before.slice(0, 1) : before;
}

/** A method of Go or Rust stands outside its type: `func (q *Queue) Push`, `impl Sink for Queue`. */
function ownersOf(node: SyntaxNode): SyntaxNode[] {
  const header = node.name === "MethodDecl" ? node.getChild("Parameters") : null;
  const owner = node.name === "ImplItem" ? node.getChildren("Type").at(-1) : header;
  let name: SyntaxNode | undefined;
  owner?.cursor().iterate((inner) => {
    if (/^Type(?:Name|Identifier)$/.test(inner.name)) name ??= inner.node;
  });
  return name ? [name] : [];
}

/** JavaScript also defines by assignment: `exports.retry = …`, `Queue.prototype.push = …`. */
function assignedMember({ name, firstChild: target }: SyntaxNode, source: string): string[][] {
  if (name !== "AssignmentExpression" || target?.name !== "MemberExpression") return [];
  const written = source.slice(target.from, target.to);
  return /^[\w$.]+$/.test(written) ? [stepsOf(written.replace(/^(?:module\.exports|exports|this)\./, ""))] : [];
}
