import { localDay } from "../../note/dates.js";
import type { Dialect } from "../../note/dialect.js";
import { GENERATED_KEY } from "../../note/generated.js";
import { kindOf } from "../../note/kinds/kinds.js";
import { withoutComments } from "../../note/markdown/comments.js";
import { findTasks } from "../../note/markdown/tasks.js";
import { blanked } from "../../note/markdown/unsearched.js";
import type { Notice } from "../../note/notices.js";
import { type Note, parseNote } from "../../note/parse.js";
import { inlineFields, mayHaveFields } from "../../note/properties/inline-fields.js";
import { flagProperty } from "../../note/properties/values.js";
import { type StatedDates, statedDates } from "../../note/stated-date.js";
import { statIfPresent } from "../../system/files.js";
import { Flag, type Stamp } from "../segment/records.js";
import { SegmentWriter } from "../segment/segment-writer.js";
import { flagsOfNote } from "./note-flags.js";
import { addFacets, addMapDescription, addWords } from "./note-terms.js";
import { readNote } from "./read-note.js";

/** Where the notes of an index lie, and how they are read. */
export interface Source {
  root: string;
  dialect: Dialect;
  hidesComments: boolean;
}

/** A file that is to be indexed. */
export interface SourceFile {
  path: string;
  stamp: Stamp;
  unsettled: boolean;
}

/** Adds one file to a segment. A file that cannot be read is still findable by its name, and carries its problem. */
export function indexFile(writer: SegmentWriter, source: Source, file: SourceFile): void {
  indexText(writer, source, file, readNote(`${source.root}/${file.path}`, file.stamp[0]));
}

export function indexText(
  writer: SegmentWriter,
  source: Source,
  { path, stamp, unsettled }: SourceFile,
  { text: written, problem, guess }: ReturnType<typeof readNote>,
): void {
  const text = source.hidesComments ? withoutComments(path, written) : written;
  const note = parseNote(path, text, source.dialect);
  const { title, description, aliases, tags, decision } = note;
  const { data, range, bodyStart } = note.frontmatter;
  const ignored = kindOf(path) === "yaml" && !range;
  const generated = /(?:^|\/)(?:map|brain)\.md$/.test(path) && flagProperty(data, GENERATED_KEY);
  const readProblem = problem === undefined ? undefined : { line: 1, message: problem };
  const problems = ignored ? [] : [readProblem, note.frontmatter.problem].filter((found) => found !== undefined);

  const dates = statedDates(path, decision ? { ...decision.dates, ...data } : data);
  const notices = ignored ? [] : noticesOf(note, dates, guess);
  const searched = blanked(note.text, note.comments);
  const fields = mayHaveFields(searched) ? inlineFields(searched, bodyStart, source.dialect) : undefined;
  const tasks = kindOf(path) === "yaml" ? [] : findTasks(searched, bodyStart, note.lines, source.dialect);
  if (generated) addMapDescription(writer, path, note);
  const sections = ignored ? [] : addWords(generated ? null : writer, path, note, searched);
  if (!ignored && !generated) addFacets(writer, path, note, source.dialect);
  writer.endNote({
    path,
    stamp,
    flags:
      flagsOfNote(path, note) |
      (ignored ? Flag.ignored : 0) |
      (generated ? Flag.generated : 0) |
      (unsettled ? Flag.unsettled : 0) |
      (problems.length > 0 ? Flag.hasProblems : 0) |
      (dates.day !== undefined ? Flag.dated : 0) |
      (notices.length > 0 ? Flag.hasNotices : 0) |
      (tasks.length > 0 ? Flag.hasTasks : 0) |
      (text !== written ? Flag.commentsCut : 0),
    updated: dates.day ?? localDay(new Date(stamp[1])),
    card: {
      title,
      description,
      aliases,
      tags,
      frontmatter: data,
      problems,
      decision,
      fields,
      notices: notices.length > 0 ? notices : undefined,
    },
    outline: {
      sections,
      anchors: note.anchors,
      comments: note.comments.map(({ start, end }) => ({ start, end })),
      tasks: tasks.length > 0 ? tasks : undefined,
    },
    links: note.links.map(({ style, target, line, key, isGuess }) =>
      isGuess ? [style, target, line, key, 1] : [style, target, line, key],
    ),
  });
}

/** The bytes of a segment that stands in for a damaged one. Only its words and records are used, not its stamps. */
export function indexAgain(source: Source, paths: string[]): Buffer {
  const writer = new SegmentWriter();
  for (const path of paths) {
    const stats = statIfPresent(`${source.root}/${path}`);
    // What is no longer a regular file keeps its number, but counts as too large, so that it is not opened.
    const size = stats?.isFile() ? stats.size : Infinity;
    indexFile(writer, source, { path, stamp: [size, 0, 0, 0], unsettled: false });
  }
  return writer.finish();
}

function noticesOf({ text, lines, frontmatter }: Note, { doubts }: StatedDates, guess: string | undefined): Notice[] {
  const notices: Notice[] = guess ? [{ kind: "encoding", line: 1, message: guess }] : [];
  for (const slip of frontmatter.slips ?? []) notices.push({ kind: "frontmatter", ...slip });
  for (const { key, message } of doubts)
    notices.push({ kind: "date", line: lines.at(Math.max(0, text.indexOf(key))), message });
  return notices;
}
