// What has become of the code that a note cites, between one snapshot and a later one.
import { matchesPath } from "../brain/glob.js";
import { tidyPath } from "../brain/paths.js";
import { groupBy } from "../system/cached.js";
import { languageOf } from "./languages.js";
import type { Reference } from "./reference.js";
import type { Snapshot } from "./snapshot.js";
import { type CodeSymbol, findSymbols, type ParsedCode, stepsOf } from "./symbols.js";
import { ALIKE, likeness, withoutShape } from "./tokens.js";

/** Below this, too much code is alike by chance. */
const FEWEST_TOKENS = 30;
/** Below this, even the same code is: one `= 3` is no renamed other. */
const FEWEST_TOKENS_OF_COPY = 12;
const MOST_FILES_SEARCHED = 300;

export interface Trace {
  state: "same" | "changed" | "file gone" | "symbol gone";
  /** Where it is now. */
  now: Reference;
  line?: number;
  /** Of a folder or a pattern, the files that differ. */
  changedFiles?: string[];
  /** Why a symbol stands for its whole file, if it does. */
  fallback?: string;
}

export function filesMatching(snapshot: Snapshot, pattern: string): string[] {
  const path = tidyPath(pattern);
  if (snapshot.files.has(path)) return [path];
  const submodule = snapshot.submodules.find((folder) => path.startsWith(`${folder}/`));
  return submodule ? [submodule] : [...snapshot.files.keys()].filter((file) => matchesPath(pattern, file));
}

export async function trace(reference: Reference, before: Snapshot, after: Snapshot): Promise<Trace> {
  const path = tidyPath(reference.path);
  const isOneFile = before.files.has(path) || after.files.has(path);
  return reference.symbol && isOneFile
    ? traceSymbol(path, reference.symbol, before, after)
    : traceFiles(reference, before, after);
}

async function traceFiles(reference: Reference, before: Snapshot, after: Snapshot): Promise<Trace> {
  const old = filesMatching(before, reference.path);
  const present = new Set(filesMatching(after, reference.path));
  const moves = new Map<string, string>();
  const changedFiles: string[] = [];
  for (const path of old) {
    const now = await after.follow(path, before);
    if (now) moves.set(now, path);
    const isSame =
      now && (after.hasSame(now, before, path) || (await before.fingerprint(path)) === (await after.fingerprint(now)));
    if (!isSame) changedFiles.push(now ?? path);
  }
  changedFiles.push(...[...present].filter((path) => !moves.has(path)));
  if (present.size + moves.size === 0) return { state: "file gone", now: reference };
  const now = present.size > 0 ? reference : { ...reference, path: movedPattern(reference.path, moves) };
  return { state: changedFiles.length > 0 ? "changed" : "same", now, changedFiles };
}

/** A pattern whose files have all moved: `src/pay/**` becomes `src/billing/**`. */
function movedPattern(pattern: string, moves: Map<string, string>): string {
  const [[now = "", old = ""] = []] = moves;
  if (old === tidyPath(pattern)) return now;
  const folder = tidyPath(pattern).replace(/\/?[^/]*[*?{].*$/, "");
  const inside = old.slice(folder.length);
  return now.endsWith(inside) ? now.slice(0, -inside.length) + tidyPath(pattern).slice(folder.length) : pattern;
}

async function traceSymbol(path: string, symbol: string, before: Snapshot, after: Snapshot): Promise<Trace> {
  const nowPath = before.files.has(path) ? await after.follow(path, before) : path;
  const oldCode = before.files.has(path) ? await before.code(path) : undefined;
  const code = nowPath ? await after.code(nowPath) : undefined;
  const old = oldCode ? findSymbols(oldCode, symbol) : [];
  // A local variable or a method of the same name is not the function that was there.
  const [former] = old;
  const isLikePlaced = (one: CodeSymbol): boolean =>
    !former || ((former.isLocal || !one.isLocal) && one.path.length <= former.path.length);
  const found = code ? findSymbols(code, symbol).filter(isLikePlaced) : [];
  if (nowPath && found.length > 0) return compared(old, found, { path: nowPath, symbol });

  const successor = old.length > 0 ? await findSuccessor(old, symbol, path, nowPath, before, after) : undefined;
  if (successor) return successor;
  if (!nowPath) return { state: "file gone", now: { path, symbol } };
  // The grammar's definitions are not all that people cite: there are re-exports, enum members and what macros make.
  const isMissed = !code || code.hasErrors || old.length === 0;
  const text = code && !code.hasErrors ? code.tokens().join(" ") : await after.text(nowPath);
  if (!isMissed || !mentions(text, symbol)) return { state: "symbol gone", now: { path: nowPath, symbol } };
  const fallback = code ? "its definition was not found there" : "symbols are not read in its language";
  return { ...(await traceFiles({ path, symbol }, before, after)), fallback };
}

function mentions(text: string, symbol: string): boolean {
  const name = stepsOf(symbol).at(-1);
  return text.split(/[^\p{L}\p{N}_$!?-]+/u).some((word) => word === name || word.replace(/[!?-].*/, "") === name);
}

/** None if the file is not there, or is in a language that is not read. */
export async function symbolsAt({ path, symbol }: Reference, snapshot: Snapshot): Promise<CodeSymbol[]> {
  const code = symbol && snapshot.files.has(tidyPath(path)) ? await snapshot.code(tidyPath(path)) : undefined;
  return code && symbol ? findSymbols(code, symbol) : [];
}

export function compared(old: CodeSymbol[], found: CodeSymbol[], now: Reference): Trace {
  const isSame = tokensOfAll(old).join(" ") === tokensOfAll(found).join(" ");
  return { state: isSame ? "same" : "changed", now, line: found[0]?.line };
}

function tokensOfAll(symbols: CodeSymbol[]): string[] {
  return symbols.flatMap((symbol) => symbol.tokens());
}

/** A symbol that is new since `before`, and has the old one's name or most of its code: it was renamed, or moved to another file. */
async function findSuccessor(
  old: CodeSymbol[],
  symbol: string,
  oldPath: string,
  nowPath: string | undefined,
  before: Snapshot,
  after: Snapshot,
): Promise<Trace | undefined> {
  const name = stepsOf(symbol).at(-1);
  const tokens = tokensOfAll(old);
  const { length } = withoutShape(tokens);
  const changed = [...after.files.keys()].filter(
    (path) => path !== nowPath && isSameLanguage(path, oldPath) && !after.hasSame(path, before),
  );
  let best: { score: number; trace: Trace } | undefined;
  await after.preload(changed.slice(0, MOST_FILES_SEARCHED));
  for (const path of [...(nowPath ? [nowPath] : []), ...changed.slice(0, MOST_FILES_SEARCHED)]) {
    // Parsing is slow, so a symbol that was both renamed and moved is looked for only in new files.
    if (path !== nowPath && before.files.has(path) && !mentions(await after.text(path), symbol)) continue;
    const formerPath = path === nowPath ? oldPath : path;
    const former = before.files.has(formerPath) ? await before.code(formerPath) : undefined;
    for (const namesakes of newSymbols(await after.code(path), former, old[0]?.isLocal ?? false)) {
      const steps = namesakes[0].path;
      const alike = likeness(tokens, tokensOfAll(namesakes));
      const isNamed = steps.at(-1) === name;
      const isCopy =
        length >= FEWEST_TOKENS ? alike >= ALIKE : length >= FEWEST_TOKENS_OF_COPY && alike === 1 && path === nowPath;
      const score = (isNamed && alike > 0.1) || isCopy ? alike + Number(isNamed) : 0;
      const now = { path, symbol: steps.slice(-stepsOf(symbol).length).join(".") };
      if (score > (best?.score ?? 0)) best = { score, trace: compared(old, namesakes, now) };
    }
  }
  return best?.trace;
}

function isSameLanguage(a: string, b: string): boolean {
  return languageOf(a)?.definitions === languageOf(b)?.definitions;
}

function newSymbols(
  code: ParsedCode | undefined,
  former: ParsedCode | undefined,
  withLocals: boolean,
): [CodeSymbol, ...CodeSymbol[]][] {
  const known = new Set(former?.symbols.map(({ path }) => path.join()));
  const added = code?.symbols.filter(({ path, isLocal }) => !known.has(path.join()) && (withLocals || !isLocal)) ?? [];
  return [...groupBy(added, ({ path }) => [path.join()]).values()];
}
