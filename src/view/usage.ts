import { readUsage, type Usage, usageKey } from "../brain/usage-log.js";
import type { Doc } from "./doc.js";
import type { View } from "./view.js";

export type Used = Usage & { doc: Doc };

/** What this machine has logged about the notes in view, oldest first. */
export function usageIn(view: View): Used[] {
  const logged = readUsage(view.brain.cacheFolder);
  const byKey = new Map(logged.length > 0 ? view.notes.map((doc) => [usageKey(doc.path), doc]) : []);
  return logged.flatMap((usage) => {
    const doc = byKey.get(usage.note);
    return doc ? { ...usage, doc } : [];
  });
}
