import { compilePattern, isSlowPattern } from "../../brain/glob.js";
import { cachedRepos, cacheRepos } from "../../brain/project-maps.js";
import { Flag } from "../../indexer/segment/records.js";
import { parseDay } from "../../note/dates.js";
import { property, textProperty, texts } from "../../note/properties/values.js";
import { describedFiles } from "../../search/described-files.js";
import { crc32 } from "../../system/checksum.js";
import type { Doc } from "../../view/doc.js";
import { byPath } from "../../view/link-map.js";
import { projectLobes, projectOf } from "../../view/projects.js";
import { unsearchedTest } from "../../view/unsearched.js";
import type { View } from "../../view/view.js";
import { commandWords } from "../command-pattern.js";
import { isOnlyAnOrder } from "../read/kind.js";
import { type RecallEntry, RecallTable } from "./table.js";

const RELEVANT = Flag.describesFiles | Flag.hasTriggers | Flag.pinned | Flag.projectMap | Flag.rule;

const checked = new WeakSet<View>();

/**
 * Brings the table up to date with a view of the whole brain. It holds nothing of the vault tier. Returns a hash that
 * differs whenever a rule or the scope of one may have changed; undefined if there was nothing to look at.
 */
export function keepRecallTable(view: View): string | undefined {
  if (!view.isWhole || checked.has(view.original)) return undefined;
  // A server's view can outlive the cache, but not for long: any change to the brain gives it a new one.
  checked.add(view.original);
  const { brain } = view;
  const flagged = view.docs.filter((doc) => doc.hasAny(RELEVANT));
  const isUnsearched = unsearchedTest(brain);
  const isCurrent = (doc: Doc): boolean => !doc.is("deprecated") && !doc.is("archived") && !isUnsearched(doc.path);
  const docs = flagged.filter((doc) => view.tierOf(doc.path) !== "vault" && isCurrent(doc)).sort(byPath);
  const hash = `${docs.length}-${crc32(docs.map(({ path, stamp }) => `${path} ${stamp}`).join("\n"), 0)}`;
  if (RecallTable.read(brain)?.hash === hash && cachedRepos(brain.host, brain.root)) return hash;

  const plain = view.narrowed("internal");
  cacheRepos(brain, projectLobes(plain));
  const notes = docs.filter((doc) => !isOnlyAnOrder(doc));
  RecallTable.write(
    brain,
    hash,
    notes.flatMap((doc) => entriesOf(plain, doc)),
  );
  return hash;
}

function entriesOf(view: View, doc: Doc): RecallEntry[] {
  const { frontmatter } = doc.card;
  const project = projectOf(view, doc);
  const note = {
    file: doc.path,
    size: doc.size,
    modified: doc.modified,
    bodyStart: doc.outline.sections[1]?.[1] ?? 0,
    repos: project?.repos,
    expires: parseDay(textProperty(frontmatter, "expires")) ?? undefined,
  };
  // An agent that started at the top of a monorepo gets the pinned notes of one part when it goes there.
  const partOfMonorepo = doc.is("pinned") && project ? project.paths : [];
  const patterns = [...describedFiles(doc), ...partOfMonorepo].filter((pattern) => !isSlowPattern(pattern));
  return [
    ...patterns.map((pattern) => ({ ...note, pattern: compilePattern(pattern.normalize()) })),
    ...texts(property(frontmatter, "commands")).map((command) => ({ ...note, command: commandWords(command) })),
  ];
}
