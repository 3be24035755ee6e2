// Makes the links that lead to one note lead to another, which has taken in its text.
import { changeText, type Plan, readForEdit, replaceFile } from "../brain/plan/plan.js";
import { VaultError } from "../errors.js";
import { rewriteLinks } from "../note/edit-links.js";
import { linksTo } from "../view/link-map.js";
import { isSecretFrom } from "../view/readers.js";
import type { View } from "../view/view.js";
import { retarget } from "./retarget.js";

export interface Redirect {
  from: string;
  into: string;
}

/** The text of the note at `path`, as it must be once `from` has gone. The text of `from` itself will stand in `into`. */
export function withRedirectedLinks(view: View, path: string, text: string, { from, into }: Redirect): string {
  const { brain } = view;
  // Its links lead where they do for each of its readers.
  const files = view.files.filter((file) => !isSecretFrom(brain, path, file));
  const resolver = view.resolver.among(files);
  const after = view.resolver.among(files.filter((file) => file !== from));
  const newPath = path === from ? into : path;
  return rewriteLinks(path, text, brain.dialect, (link) => {
    const to = resolver.resolve(path, link);
    if (to === null || (to !== from && path === newPath) || link.key === "parent") return link.target;
    const target = retarget(
      link,
      { from: path, to, resolver },
      { from: newPath, to: to === from ? into : to, resolver: after },
    );
    if (target !== null) return target;
    throw new VaultError(
      "invalid",
      `a link in ${path} could not name ${into}`,
      "Rename that note first. Nothing was changed.",
    );
  });
}

/** Rewrites every other note's links, and deletes `from`. The view must have all the notes that may link to it. */
export function planRedirect(view: View, redirect: Redirect): Plan {
  const { from, into } = redirect;
  const linking = new Set(linksTo(view, from).map((link) => link.from.path));
  linking.delete(into);
  const edits = [...linking].flatMap((path) => {
    const before = readForEdit(view.brain, path);
    return before
      ? replaceFile(
          path,
          before,
          changeText(path, before, (text) => withRedirectedLinks(view, path, text, redirect)),
        )
      : [];
  });
  return [...edits, ...replaceFile(from, readForEdit(view.brain, from), null)];
}
