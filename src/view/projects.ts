import { workingPlace } from "../brain/project.js";
import { lobesAbout, type ProjectLobe, projectLobeIn, projectLobeOf } from "../brain/project-maps.js";
import { textProperty } from "../note/properties/values.js";
import { cached } from "../system/cached.js";
import type { Doc } from "./doc.js";
import { byPath } from "./link-map.js";
import type { View } from "./view.js";

const lobesByView = new WeakMap<View, ProjectLobe[]>();

/** The lobes whose maps list a repository. */
export function projectLobes(view: View): ProjectLobe[] {
  return cached(lobesByView, view.original, () => {
    const maps = view.docs.filter((doc) => doc.is("projectMap")).sort(byPath);
    return maps.flatMap(({ path, card }) => projectLobeIn(path, card.frontmatter) ?? []);
  });
}

/** Those that are about the working folder, the most specific first. A guest has none. */
export function lobesHere(view: View): ProjectLobe[] {
  const lobes = projectLobes(view);
  if (lobes.length === 0 || view.scope.isGuest) return [];
  const { repos, path } = workingPlace(view.brain.host);
  return lobesAbout(lobes, repos, path);
}

/** The project to which a note is confined; undefined if it holds everywhere. */
export function projectOf(view: View, doc: Doc): ProjectLobe | undefined {
  const project = projectLobeOf(projectLobes(view), doc.path);
  return project && textProperty(doc.card.frontmatter, "scope").toLowerCase() !== "all" ? project : undefined;
}

/** Tests whether a note holds where the reader is. For a token that is limited to lobes, those are where it is. */
export function holdsHereTest(view: View): (doc: Doc) => boolean {
  const here = lobesHere(view);
  return (doc) => {
    const project = projectOf(view, doc);
    return !project || here.includes(project) || view.scope.lobes !== undefined;
  };
}
