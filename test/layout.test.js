import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";

const root = join(import.meta.dirname, "..");
const MOST_FILES_IN_A_FOLDER = 26;

/** Each may import only from those before it. */
const LAYERS =
  `errors.ts note system brain git code indexer view search rules privacy sources maps edit review revise move memory upkeep graph
  setup schedule sync agents import doctor operations library index.ts mcp web cli`.split(/\s+/);

function filesIn(folder, ending) {
  const names = readdirSync(join(root, folder), { recursive: true });
  return names.map((name) => name.replaceAll("\\", "/")).filter((name) => name.endsWith(ending));
}

const sources = filesIn("src", ".ts");
const textOf = (file) => readFileSync(join(root, "src", file), "utf8");
const layerOf = (file) => file.split("/")[0];

/** Static, dynamic and type imports alike. */
function importsOf(file) {
  const matches = textOf(file).matchAll(/(?:from |import\(|import )"(\.[^"]+)\.js"/g);
  return Array.from(matches, ([, target]) => posix.join(posix.dirname(file), `${target}.ts`));
}

test("the list of layers names every folder", () => {
  expect(new Set(sources.map(layerOf))).toEqual(new Set(LAYERS));
});

test("imports point only to earlier layers", () => {
  const rank = (file) => LAYERS.indexOf(layerOf(file));
  const upwards = sources.flatMap((file) =>
    importsOf(file)
      .filter((target) => rank(target) > rank(file))
      .map((target) => `${file} imports ${target}`),
  );
  expect(upwards).toEqual([]);
});

test("no file imports itself by way of others, even for a type", () => {
  const cycles = [];
  const finished = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" -> "));
    if (trail.includes(file) || finished.has(file)) return;
    for (const target of importsOf(file)) visit(target, [...trail, file]);
    finished.add(file);
  };
  for (const file of sources) visit(file, []);
  expect(cycles).toEqual([]);
});

test("no argument list for git stands outside git/", () => {
  const runsGit =
    /(?:[gG]it|Git\(.*\))\s*\.(?:attempt|bytes|text|lines|fields|answer|\w*Unlocked)\(|overNetwork|"--not"|:\(literal\)/;
  const runners = sources.filter((file) => runsGit.test(textOf(file)));
  expect(new Set(runners.map(layerOf))).toEqual(new Set(["git"]));
});

test("no folder is crowded", () => {
  const folders = sources.map((file) => posix.dirname(file));
  const isCrowded = (folder) => folders.filter((other) => other === folder).length > MOST_FILES_IN_A_FOLDER;
  expect([...new Set(folders)].filter(isCrowded)).toEqual([]);
});

test("the folders of the tests are those of the source", () => {
  const folders = new Set(filesIn("test", ".test.js").map((file) => posix.dirname(file)));
  expect([...folders].filter((folder) => !existsSync(join(root, "src", folder)))).toEqual(["released"]);
});
