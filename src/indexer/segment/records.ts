import type { Decision } from "../../note/decision/record.js";
import type { Problem } from "../../note/limits.js";
import type { LinkStyle } from "../../note/markdown/link.js";
import type { Task } from "../../note/markdown/tasks.js";
import type { Notice } from "../../note/notices.js";
import type { Fields } from "../../note/properties/inline-fields.js";
import type { Properties } from "../../note/properties/values.js";
import type { Range } from "../../note/splice.js";

/** Changes whenever the same note would be indexed or stored differently. A cache of another version is rebuilt. */
export const INDEX_VERSION = 13;

/** Where in a note a word was found. */
export const FIELDS = ["title", "alias", "tag", "path", "heading", "body"] as const;
export type Field = (typeof FIELDS)[number];
export const FIELD_COUNT = FIELDS.length;
export const BODY = FIELDS.indexOf("body");

export const Flag = {
  /** Not a note after all: a YAML file without a `#---` block. It is remembered so that it is not read again. */
  ignored: 1,
  /** A generated map. It is not searched, and its links are not backlinks. */
  generated: 2,
  deprecated: 4,
  pinned: 8,
  hasProblems: 16,
  glossary: 32,
  /** Read so soon after it was written that another write could have left the same timestamps. */
  unsettled: 64,
  /** It gives its own date, in a property or in its name. */
  dated: 128,
  archived: 256,
  /** A day of the diary that `vault journal` keeps. */
  journal: 512,
  /** A journal entry or an observation, which matters less as it ages. */
  fading: 1024,
  /** It has an `expires` date. */
  expiring: 2048,
  /** It lists the `files` of a project that it describes. */
  describesFiles: 4096,
  /** It has comments, and was indexed without them. */
  commentsCut: 8192,
  /** A decision record. */
  decision: 16384,
  /** A decision record that says it replaces another. */
  supersedes: 32768,
  hasNotices: 65536,
  drawing: 131072,
  /** It lists `commands` or `triggers` that bring it up. */
  hasTriggers: 262144,
  /** The map of a lobe that lists the `repos` of its project. */
  projectMap: 524288,
  /** A rule, a guardrail, a persona, or a note that must be read. */
  rule: 1048576,
  /** The SKILL.md of a skill. */
  skill: 2097152,
  /** It has an `enforce` list. */
  enforces: 4194304,
  hasTasks: 8388608,
} as const;

/** What changes when a file does: size, modification time, change time and inode. */
export type Stamp = [size: number, modified: number, changed: number, inode: number];

/** The numbers kept for each note. They are all loaded, unlike records, which are read one by one. */
export const Column = { stamp: 0, flags: 4, updated: 5, lengths: 6, records: 6 + FIELD_COUNT } as const;

/** What a list of results shows of a note. */
export interface Card {
  title: string;
  description: string;
  aliases: string[];
  tags: string[];
  frontmatter: Properties;
  problems: Problem[];
  notices?: Notice[];
  decision?: Decision;
  /** Its `key:: value` fields. */
  fields?: Fields;
}

/** A stretch of a note under one heading, or one glossary entry. `position` is that of its first word. */
export type Section = [position: number, offset: number, line: number, heading: string, level: number];

export interface Outline {
  /** The first holds the properties, and the second what stands above the first heading. */
  sections: Section[];
  anchors: string[];
  /** What search passes over. */
  comments: Range[];
  tasks?: Task[];
}

type StoredLink = [style: LinkStyle, target: string, line: number, key: string, isGuess?: 1];

export interface Records {
  card: Card;
  outline: Outline;
  links: StoredLink[];
}

export const RECORD_KINDS = ["card", "outline", "links"] as const;
export const COLUMN_COUNT = Column.records + RECORD_KINDS.length + 1;
