import { isRetired } from "../../note/decision/status.js";
import { isDrawing } from "../../note/kinds/drawing.js";
import { skillNameOf } from "../../note/kinds/skill.js";
import type { Note } from "../../note/parse.js";
import { flagProperty, keyOf, textProperty } from "../../note/properties/values.js";
import { Flag } from "../segment/records.js";

/** The flags that follow from what a note says and where it lies. */
export function flagsOfNote(path: string, { frontmatter: { data }, decision, glossary }: Note): number {
  const type = textProperty(data, "type").toLowerCase();
  let flags = 0;
  if (textProperty(data, "status").toLowerCase() === "deprecated") flags |= Flag.deprecated;
  if (decision) flags |= Flag.decision;
  if (decision && isRetired(decision.status)) flags |= Flag.deprecated;
  if (decision?.supersedes.length) flags |= Flag.supersedes;
  if (flagProperty(data, "pinned") || type === "guardrail") flags |= Flag.pinned;
  if (glossary.length > 0) flags |= Flag.glossary;
  if (flagProperty(data, "archived")) flags |= Flag.archived;
  if (type === "journal" || /(?:^|\/)journal\/\d{4}-\d\d-\d\d\.md$/.test(path)) flags |= Flag.journal | Flag.fading;
  if (type === "observation") flags |= Flag.fading;
  if (keyOf(data, "expires")) flags |= Flag.expiring;
  if (keyOf(data, "files")) flags |= Flag.describesFiles;
  if (keyOf(data, "commands") || keyOf(data, "triggers")) flags |= Flag.hasTriggers;
  if (type === "rule" || type === "guardrail" || type === "persona" || flagProperty(data, "must_read"))
    flags |= Flag.rule;
  if (skillNameOf(path) !== undefined) flags |= Flag.skill;
  if (Array.isArray(data.enforce)) flags |= Flag.enforces;
  if (path.endsWith("/map.md") && keyOf(data, "repos")) flags |= Flag.projectMap;
  if (isDrawing(path, data)) flags |= Flag.drawing;
  return flags;
}
