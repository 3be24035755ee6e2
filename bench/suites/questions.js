// `ls`, `tags`, `tasks` and `context`: whether they count as other parsers do, and what they cost.
import matter from "gray-matter";
import { readTree } from "../bench.js";
import { parseWithRemark } from "../scanner-oracle.js";
import * as workload from "../workload.js";

const COST_TARGETS = { ls: 1.5, "ls --where": 1.5, "ls --count-by": 1.5, tags: 1.5, tasks: 1.5, context: 2 };

export default function questions(bench) {
  for (const { name, copy } of bench.dataSets("corpora", ["kepano-obsidian", "garden-jzhao"]))
    compareCounts(bench, name, copy());
  for (const { name, copy } of bench.dataSets("corpora", ["mdn-de"])) {
    const root = copy();
    const query = workload.chooseQuery(bench, root);
    const key = commonKeys(readNotes(root)).at(-1) ?? "title";
    const asking =
      (list, ...args) =>
      () => {
        if (!(bench.json(root, args)[list].length >= 0)) throw new Error(`${args[0]} gave no ${list}`);
      };
    const times = bench.race(21, {
      search: () => workload.search(bench, root, query),
      ls: asking("notes", "ls"),
      "ls --where": asking("notes", "ls", "--where", `${key} contains a`),
      "ls --count-by": asking("counts", "ls", "--count-by", key),
      tags: asking("tags", "tags"),
      tasks: asking("tasks", "tasks"),
      context: asking("sections", "context", query),
    });
    for (const [command, most] of Object.entries(COST_TARGETS))
      bench.check(`${name}, ${command}, times a search`, times[command] / times.search, { most });
  }
}

function compareCounts(bench, name, root) {
  const notes = readNotes(root);
  const compare = (what, expected, found) => {
    const differing = [
      ...expected.filter((one) => !found.includes(one)),
      ...found.filter((one) => !expected.includes(one)),
    ];
    if (differing.length > 0) bench.note(differing.slice(0, 10).join("; "));
    bench.check(`${name}, of ${expected.length} ${what}, how many differ`, differing.length, { most: 0 });
  };
  const listed = (...args) => bench.json(root, ["ls", "--all", ...args]).notes.map(({ file }) => file);
  compare(
    "notes",
    notes.map(({ file }) => file),
    listed(),
  );
  for (const key of commonKeys(notes)) {
    const having = notes.filter(({ data }) => [data[key] ?? []].flat().some((value) => value !== null && value !== ""));
    compare(
      `notes with ${key}`,
      having.map(({ file }) => file),
      listed("--where", `${key} is not missing`),
    );
  }
  const tags = notes.flatMap((note) => note.tags);
  compare(
    "tag counts",
    [...new Set(tags)].map((tag) => `${tag} ${tags.filter((other) => other === tag).length}`),
    bench.json(root, ["tags", "--all"]).tags.map(({ tag, count }) => `${tag.toLowerCase()} ${count}`),
  );
  compare(
    "tasks",
    notes.flatMap((note) => note.tasks),
    bench.json(root, ["tasks", "--all"]).tasks.map(({ file, line, done }) => `${file}:${line} ${done}`),
  );
}

/** The notes as gray-matter and remark read them. */
function readNotes(root) {
  const files = [...readTree(root)].filter(([file]) => file.endsWith(".md") && !/(?:^|\/)\./.test(file));
  return files.map(([file, bytes]) => {
    const text = String(bytes);
    const data = propertiesOf(text);
    const tags = [data.tags ?? []].flat().filter(Boolean).map(String);
    const tasks = [];
    const visit = ({ type, value, checked, position, children = [] }) => {
      if (typeof checked === "boolean") tasks.push(`${file}:${position.start.line} ${checked}`);
      const prose = type === "text" ? value.replace(/\[\[.*?\]\]|\$.*?\$/gs, "") : "";
      tags.push(...(prose.match(/(?<=(?:^|\s)#)[\p{L}\p{N}_/-]*\p{L}[\p{L}\p{N}_/-]*/gu) ?? []));
      if (type !== "link") children.forEach(visit);
    };
    if (/(?:^|\s)#[^\s#]|\[[ xX]\]/.test(text)) visit(parseWithRemark(text));
    return { file, data, tasks, tags: [...new Set(tags.map((tag) => tag.toLowerCase()))] };
  });
}

function propertiesOf(text) {
  // Obsidian's templates have `{{date}}`, which YAML would take for a map.
  const quoted = text.replace(/(?<=: |- )\{\{.*\}\}$/gm, JSON.stringify);
  try {
    return /^---\r?\n/.test(text) ? matter(quoted).data : {};
  } catch {
    return {};
  }
}

function commonKeys(notes) {
  const keys = notes.flatMap(({ data }) => Object.keys(data));
  const countOf = (key) => keys.filter((other) => other === key).length;
  return [...new Set(keys)].sort((a, b) => countOf(b) - countOf(a)).slice(0, 3);
}
