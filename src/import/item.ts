// What a reader yields. Readers know formats and nothing of brains; the pipeline knows brains and no format.

import { unreadable } from "../brain/walk.js";
import { systemCode, VaultError } from "../errors.js";
import type { Properties } from "../note/properties/values.js";
import type { Origin } from "../sources/origin.js";
import type { Source } from "../sources/source.js";

export interface Content {
  title: string;
  /** Markdown. */
  body: string;
  properties?: Properties;
  /** What the user should know about the result, in words that follow the source's name. */
  warning?: string;
}

export interface NoteFacts extends Origin {
  kind: "note";
  /** It decides where the note goes. `own rule` is one that the team has not seen. */
  role: "document" | "memory" | "profile" | "rule" | "own rule";
  /** Set for a rule that belongs to one project. */
  isAboutProject?: boolean;
  /** The note's path below its lobe, without an extension. */
  name: string;
  /** It came with a folder or an archive, and the user did not name it. */
  isBulk: boolean;
  /** A hash of the input. While it stays the same, `read` is not called again. */
  digest: string;
}

export interface NoteItem extends NoteFacts {
  read(): Promise<Content> | Content;
}

export type Item =
  | NoteItem
  | { kind: "source"; source: Source }
  | { kind: "skipped"; item: string; reason: string }
  | { kind: "warning"; message: string };

export type Items = AsyncGenerator<Item>;

/** Ends the reading of one input, and of no other. The reason follows its name: `a.pdf is encrypted`. */
export function cannotImport(reason: string): VaultError {
  return new VaultError("invalid", reason);
}

export function skipped(item: string, reason: string): Item {
  return { kind: "skipped", item, reason };
}

export function reasonFor(error: unknown): string {
  if (error instanceof VaultError) return error.message;
  return /^E[A-Z]+$/.test(systemCode(error) ?? "") ? unreadable(error) : `is damaged: ${(error as Error).message}`;
}
