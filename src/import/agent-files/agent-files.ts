// What agents already know: the instructions that people wrote for them, and Claude Code's memory.

import { basename, dirname, join } from "node:path";
import { fileNameOf, folderOf } from "../../brain/paths.js";
import { Git } from "../../git/git.js";
import { trackedFilesIn } from "../../git/listings.js";
import { flagProperty, isProperties, property, textProperty, texts } from "../../note/properties/values.js";
import { slashed } from "../../sources/origin.js";
import { statIfPresent } from "../../system/files.js";
import type { Host } from "../../system/host.js";
import { decodeText, readDocument } from "../documents/documents.js";
import { readForeignMarkdown } from "../documents/foreign-markdown.js";
import { type Input, withoutExtension } from "../input.js";
import { type Content, cannotImport, type NoteItem } from "../item.js";
import { INSTRUCTION_FILE, RULE_FILE, usersInstructions } from "./find.js";

const OUR_BLOCK = /<!-- brainvault:start -->[\s\S]*?<!-- brainvault:end -->\n?/g;
/** A line such as `@AGENTS.md`, by which one file includes another. */
const INCLUDE = /^@\S+\s*$/gm;
const MEMORY_TYPES: Record<string, string> = {
  user: "preference",
  feedback: "preference",
  project: "fact",
  reference: "fact",
};
/** A line of MEMORY.md that only points to a topic file. */
const INDEX_LINE = /^(?:#.*|\s*[-*] \[[^\]]*\]\([^)]*\.md\).*)$/gm;

/** A CLAUDE.md that came with some folder is only a document. Its text must not reach the team by way of the queue. */
export function isInstructionFile({ path, isBulk }: Input): boolean {
  const file = slashed(path ?? "");
  return RULE_FILE.test(file) ? !isBulk || /\/\.\w+\//.test(file) : !isBulk && INSTRUCTION_FILE.test(file);
}

/** Only what is committed to a project goes to the team's queue. The user's own files may lie in a repository too. */
export async function readInstructions(input: Input, host: Host): Promise<NoteItem> {
  const { source, path = "" } = input;
  // In a repository, the source is a path from its top.
  const isAboutProject = !/^(?:~|\/|\w:)/.test(source) && !usersInstructions(host).includes(path);
  const isTheTeams = isAboutProject && (await trackedFilesIn(new Git(host, dirname(path)), basename(path))).length > 0;
  const folder = isAboutProject ? folderOf(source).replace(/(?:^|\/)\.\w+(?:\/.*)?$/, "") : "";
  const convert = (bytes: Buffer): Content => {
    const { data, body, properties } = readForeignMarkdown(decodeText(bytes).text.replace(OUR_BLOCK, ""));
    if (body.replace(INCLUDE, "").trim() === "") throw cannotImport("has no instructions of its own");
    const written = ["paths", "globs", "applyTo"].flatMap((key) => texts(property(data, key))).flatMap(splitGlobs);
    const isAlways = flagProperty(data, "alwaysApply") || written.some((glob) => /^\*\*(?:\/\*)?$/.test(glob));
    const globs = isAlways ? [] : written;
    const files = folder === "" ? globs : (globs.length > 0 ? globs : ["**"]).map((glob) => `${folder}/${glob}`);
    const wasOnRequest =
      files.length === 0 && (data.alwaysApply === false || /manual|model/.test(textProperty(data, "trigger")));
    const warning = wasOnRequest
      ? "was applied only on request; as a rule it always holds, unless you give it `triggers`"
      : undefined;
    return {
      title: `Rules from ${source}`,
      body,
      properties: { ...properties, type: "rule", ...(files.length > 0 && { files }) },
      warning,
    };
  };
  const stem = withoutExtension(fileNameOf(source)).replace(/^\.|\.instructions$/g, "");
  const name = [...folder.split("/"), RULE_FILE.test(source) ? stem : `from ${stem}`]
    .filter(Boolean)
    .join("-")
    .replace(/[ .]/g, "-");
  return {
    ...(await readDocument(input, convert)),
    key: `${input.key}\0rule`,
    isAboutProject,
    role: isTheTeams ? "rule" : "own rule",
    name: name.toLowerCase(),
  };
}

/** At the commas that are not inside braces. */
function splitGlobs(list: string): string[] {
  return (list.match(/(?:[^,{]|\{[^}]*\})+/g) ?? []).map((glob) => glob.trim()).filter(Boolean);
}

export function isMemoryFile({ path }: Input, start: string): boolean {
  const isBesideIndex =
    path !== undefined && basename(dirname(path)) === "memory" && statIfPresent(join(dirname(path), "MEMORY.md"));
  const isTyped =
    /^---\r?\n/.test(start) &&
    /^name:/m.test(start) &&
    /^\s*type: *(?:user|feedback|project|reference)\s*$/m.test(start);
  return Boolean(isBesideIndex) || isTyped || /\/\.claude\/projects\/[^/]+\/memory\//.test(slashed(path ?? ""));
}

export async function readMemory(input: Input): Promise<NoteItem> {
  const convert = (bytes: Buffer): Content => {
    const { data, body, properties } = readForeignMarkdown(decodeText(bytes).text);
    if (fileNameOf(input.name) === "MEMORY.md" && body.replace(INDEX_LINE, "").trim() === "")
      throw cannotImport("only lists the other memory files");
    const type = textProperty(isProperties(data.metadata) && !data.type ? data.metadata : data, "type");
    return {
      title: textProperty(data, "name"),
      body,
      properties: { ...properties, type: Object.hasOwn(MEMORY_TYPES, type) ? (MEMORY_TYPES[type] as string) : "fact" },
    };
  };
  // Claude Code names a project's folder after its whole path, as in `-home-ada-code-shop`.
  const [, project] = /\/projects\/-?([^/]+)\/memory\//.exec(slashed(input.path ?? "")) ?? [];
  const lobe = project?.replace(/^(?:home|Users|\w--Users)-[^-]+-+/, "");
  const name = withoutExtension(lobe ? `${lobe}/${fileNameOf(input.name)}` : input.name);
  return { ...(await readDocument(input, convert)), role: "memory", name };
}
