// These formats drift, so nothing in them is relied on: a value of the wrong type reads as missing.

/** The value at a path such as `message.content`. */
export function at(value: unknown, path: string): unknown {
  let current = value;
  for (const key of path.split(".")) {
    if (typeof current !== "object" || current === null || !Object.hasOwn(current, key)) return undefined;
    current = (current as Record<string, unknown>)[key];
  }
  return current;
}

export function textAt(value: unknown, path: string): string {
  const found = at(value, path);
  return typeof found === "string" ? found : "";
}

export function listAt(value: unknown, path: string): unknown[] {
  const found = at(value, path);
  return Array.isArray(found) ? found : [];
}

/** Milliseconds since 1970, from a date in ISO 8601, or a number of seconds or milliseconds. */
export function timeAt(value: unknown, path: string): number | undefined {
  const found = at(value, path);
  const time = typeof found === "number" ? Math.round(found < 1e11 ? found * 1000 : found) : Date.parse(String(found));
  return time > 0 && time < 1e14 ? time : undefined;
}

/** The words in a message's content: a string, or a list of strings and blocks. Tools, thoughts and images are left out. */
export function wordsOf(content: unknown): string {
  const textOf = (block: unknown): string => {
    if (typeof block === "string") return block;
    const isText = /^(?:text|(?:input|output)_text|audio_transcription|)$/i.test(
      textAt(block, "type") || textAt(block, "content_type"),
    );
    return isText && !at(block, "thought") ? textAt(block, "text") : "";
  };
  return [content].flat().map(textOf).filter(Boolean).join("\n\n");
}

/** The nodes from the root of a tree down to `leaf`. All others are on branches that were abandoned. */
export function pathTo<Node>(leaf: Node | undefined, parentOf: (node: Node) => Node | undefined): Node[] {
  const path = new Set<Node>();
  for (let node = leaf; node !== undefined && !path.has(node); node = parentOf(node)) path.add(node);
  return [...path].reverse();
}
