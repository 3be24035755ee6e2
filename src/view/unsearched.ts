// Notes that are indexed and can be linked to, but are no answer to a question.
import type { BrainFolder } from "../brain/folder.js";
import { obsidianExclusions, obsidianTemplateFolders } from "../brain/obsidian-settings.js";
import { tidyPath } from "../brain/paths.js";

type PathTest = (path: string) => boolean;

/** Tells the brain's own templates, and those of its tool. */
export function templateTest(brain: BrainFolder): PathTest {
  const own = tidyPath(brain.settings.get("templates"));
  const folders = [own, ...obsidianTemplateFolders(brain)];
  // One pattern, since a search asks this of every match.
  const inFolders = folders.map((folder) => `^${folder.replace(/[^\w/]/g, "\\$&")}/`);
  const pattern = new RegExp([...inFolders, brain.dialect.templates].filter(Boolean).join("|"), "i");
  return (path) => pattern.test(path);
}

/** Tells templates, and what Obsidian excludes. To ask for such a folder as the `lobe` is to want its notes. */
export function unsearchedTest(brain: BrainFolder, lobe?: string): PathTest {
  const all = [templateTest(brain), ...obsidianExclusions(brain)];
  const tests = all.filter((test) => !lobe || !test(`${tidyPath(lobe)}/`));
  return tests.length === 1 ? tests[0]! : (path) => tests.some((test) => test(path));
}
