import { digestOf, type Origin } from "../../sources/origin.js";
import type { NoteItem } from "../item.js";

/** One note of `vault/me/profile/`. Its digest is that of its text, since it is drawn from many inputs. */
export function profileNote({ source, key }: Origin, name: string, title: string, body: string): NoteItem {
  const read = () => ({ title, body });
  return {
    kind: "note",
    role: "profile",
    source,
    key: `${key}\0${name}`,
    name,
    isBulk: false,
    digest: digestOf(body),
    read,
  };
}
