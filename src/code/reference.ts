/** An entry of a note's `files`: a file, a folder or a pattern, or a symbol in a file. */
export interface Reference {
  path: string;
  symbol?: string;
}

/** In `src/retry.ts#backoff` a symbol follows the file. In `C#/Main.cs` none does. */
export function parseReference(entry: string): Reference {
  const [, path = entry, symbol] = /^(.*?[^/])#([\p{L}_$#][\p{L}\p{N}_$.:#!?-]*(?:\(.*\))?)$/u.exec(entry) ?? [];
  return { path, symbol };
}

export function formatReference({ path, symbol }: Reference): string {
  return symbol ? `${path}#${symbol}` : path;
}
