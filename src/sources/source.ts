// A source is raw text that knowledge can be drawn from: a conversation, or a month of commit messages. It is kept as
// Markdown, so that the indexer, `search` and `show` read it as they read a note.
import { withLineFeeds } from "../note/decode.js";
import { markdownText } from "../note/markdown/escape.js";
import { clip } from "../note/markdown/plain-text.js";
import type { Properties } from "../note/properties/values.js";
import { redactSecrets } from "../privacy/secrets/redact-secrets.js";
import { readsAsCorrection, readsAsDecision } from "./signals.js";

export const SOURCE_FORMAT = 1;
export const PERSON = "Person";
export const AGENT = "Agent";

/** A part fits into any model's context, and a conversation that goes on changes only its last part. */
const PART_LENGTH = 60_000;
const TITLE_LENGTH = 80;

export interface Message {
  /** `PERSON`, `AGENT`, or the name of a commit's author. */
  speaker: string;
  text: string;
  /** In milliseconds since 1970. */
  time?: number;
}

export interface Source {
  /** The agent or service, such as `codex` or `chatgpt`, or `commits`. */
  kind: string;
  /** The same on every machine and in every export. */
  id: string;
  title?: string;
  /** The folder in which it took place. */
  project?: string;
  messages: Message[];
}

/** One file of a source. */
export interface Part {
  properties: Properties;
  body: string;
}

/** When its last message was written; undefined if none says. */
export function endOf({ messages }: Pick<Source, "messages">): number | undefined {
  return messages.findLast(({ time }) => time)?.time;
}

/** A source as files, without its secrets. */
export async function partsOf(source: Source): Promise<{ parts: Part[]; redacted: number }> {
  const { texts, count } = await redactSecrets([source.title ?? "", ...source.messages.map(({ text }) => text)]);
  const [given, ...said] = texts;
  // The title is cut after the redaction, since half a secret would not be recognised.
  const title = clip((given || said[0] || "").slice(0, 1000).replace(/\s+/g, " ").trim(), TITLE_LENGTH);
  const pieces = source.messages.flatMap((message, at) =>
    split(said[at] as string).map((text) => ({ ...message, text })),
  );
  const parts = inGroups(pieces).map((messages, at) => {
    const heading = at === 0 ? title : `${title} (part ${at + 1})`;
    const body = [`# ${markdownText(heading)}\n`, ...messages.map(section)].join("\n");
    return { properties: propertiesOf(source, heading, messages), body };
  });
  return { parts, redacted: count };
}

function propertiesOf({ kind, id, project }: Source, title: string, messages: Message[]): Properties {
  const own = messages.filter(({ speaker }) => speaker !== AGENT).map(({ text }) => text);
  const end = endOf({ messages });
  const ended = end ? new Date(end).toISOString() : "";
  return {
    format: SOURCE_FORMAT,
    title,
    source: kind,
    source_id: id,
    ...(project && { project }),
    ...(ended && { updated: ended.slice(0, 10), ended }),
    messages: messages.length,
    corrections: own.filter(readsAsCorrection).length,
    decisions: own.filter(readsAsDecision).length,
  };
}

/** Quoted, so that a heading or an open code fence in one message cannot pass for another speaker, or swallow one. */
function section({ speaker, text }: Message): string {
  return `## ${markdownText(speaker)}\n\n> ${withLineFeeds(text).toWellFormed().replaceAll("\0", "").replaceAll("\n", "\n> ")}\n`;
}

function split(text: string): string[] {
  const pieces: string[] = [];
  let start = 0;
  while (text.length - start > PART_LENGTH) {
    const ahead = text.slice(start, start + PART_LENGTH);
    const gap = [ahead.lastIndexOf("\n"), ahead.lastIndexOf(" ")].find((at) => at > PART_LENGTH / 2) ?? PART_LENGTH;
    pieces.push(ahead.slice(0, gap));
    start += gap;
  }
  return [...pieces, text.slice(start)];
}

function inGroups(messages: Message[]): Message[][] {
  const groups: Message[][] = [];
  let room = 0;
  for (const message of messages) {
    if (message.text.length >= room) {
      groups.push([]);
      room = PART_LENGTH;
    }
    groups.at(-1)?.push(message);
    room -= message.text.length + message.speaker.length;
  }
  return groups;
}
