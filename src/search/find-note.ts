import { isAbsolute, relative, sep } from "node:path";
import { escapeReason, foldName, tidyPath } from "../brain/paths.js";
import { VaultError } from "../errors.js";
import { userPath } from "../system/host.js";
import type { Doc } from "../view/doc.js";
import type { View } from "../view/view.js";

const MAX_LISTED = 10;

/** The note that a path, or a unique name, title or alias, stands for; undefined if none. Throws if several do. */
export function lookUpNote(view: View, wanted: string): Doc | undefined {
  const typed = wanted.trim().replace(/^\[\[([^|]*).*\]\]$/, "$1");
  const path = tidyPath(typed);
  const docsAt = (paths: string[]): Doc[] => paths.flatMap((candidate) => view.doc(candidate) ?? []);
  const named = (isIt: (doc: Doc) => boolean) => (): Doc[] => view.withFacet("name", typed).filter(isIt);
  const attempts = [
    () => docsAt([wanted, path, `${path}.md`, ...fromWorkingFolder(view, typed)]).slice(0, 1),
    () => docsAt([...view.resolver.endingIn(`${path}.md`), ...view.resolver.endingIn(path)]),
    named((doc) => foldName(doc.card.title) === foldName(typed)),
    named((doc) => !doc.is("glossary")),
    named(() => true),
  ];
  for (const attempt of attempts) {
    const docs = attempt();
    if (docs.length > 1) throw ambiguous(wanted, docs);
    if (docs[0]) return docs[0];
  }
  return undefined;
}

/** Like `lookUpNote`, but a miss is an error that offers near names. It is the same for a hidden note. */
export async function findNote(view: View, wanted: string): Promise<Doc> {
  const doc = lookUpNote(view, wanted);
  if (doc) return doc;
  const { Suggester } = await import("./suggest.js");
  const near = new Suggester(view).suggest(wanted).filter((path) => view.doc(path));
  const hint =
    near.length > 0
      ? `Did you mean ${near.join(" or ")}?`
      : `Look for it with \`vault search\`${wanted.startsWith("sources/") ? ", and give --sources for a source" : ""}.`;
  throw new VaultError("not_found", `there is no note "${wanted}" in ${view.brain.name}`, hint);
}

/** What the shell completes is relative to the working folder, or absolute. */
export function fromWorkingFolder({ brain }: View, typed: string): string[] {
  const path = relative(brain.root, userPath(brain.host, typed));
  return isAbsolute(path) || escapeReason(path.replaceAll(sep, "/")) ? [] : [path.replaceAll(sep, "/")];
}

function ambiguous(wanted: string, docs: Doc[]): VaultError {
  const paths = docs.map(({ path }) => path).sort();
  const listed = paths.slice(0, MAX_LISTED).join(", ") + (paths.length > MAX_LISTED ? ", …" : "");
  const message = `"${wanted}" could be ${paths.length} notes: ${listed}`;
  return new VaultError("ambiguous", message, "Give the path of the one you mean.");
}
