/** A path as the target of a Markdown link. Like Obsidian, it escapes only what Markdown needs. */
export function markdownTarget(path: string, pointy = false): string {
  const special = pointy ? /[<>#?\\\p{Cc}]|%(?=[\da-f]{2})|&(?=\w+;)/giu : /[\s<>#?\\()%|`\p{Cc}]|&(?=\w+;)/gu;
  return path.replace(special, (char) => (char === "(" ? "%28" : char === ")" ? "%29" : encodeURIComponent(char)));
}

/** Text that stays text inside Markdown, on one line. */
export function markdownText(text: string): string {
  return text.replace(/\s+/g, " ").replace(/[\\`*[\]<$]|(?<!\w)_|_(?!\w)|(?<!\S)[#^](?=\S)|%(?=%)/g, "\\$&");
}

/** Escapes an escaped comment mark once more. With one backslash, as in `C:\%% a %%`, it may still be a comment. */
export function withoutCommentMarks(escaped: string): string {
  return escaped.replaceAll("\\<!--", "\\<\\!--").replaceAll("\\%%", "\\%\\%");
}
