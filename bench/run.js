// npm run bench -- FOLDER [SUITE…] [--only NAME,…] [--against VAULT.CJS] [--hybrid [--keep FOLDER]]
// FOLDER is a vault of Markdown, or holds corpora/ and judged/, as folders or .tar.xz archives. See docs/performance.md.
import { existsSync, rmSync, statSync } from "node:fs";
import { cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { Bench } from "./bench.js";
import { findDataSets } from "./data-sets.js";

const SUITES = [
  "vaults",
  "quality",
  "speed",
  "dream",
  "privacy",
  "sync",
  "agents",
  "tend",
  "questions",
  "import",
  "serve",
  "scale",
  "large",
  "embedding",
];
const USAGE = `Usage: npm run bench -- FOLDER [SUITE…] [--only NAME,…] [--against VAULT.CJS] [--hybrid [--keep FOLDER]]
Suites: ${SUITES.join(", ")}, against`;

const { suites, dataSets, options } = readArguments();
const bench = new Bench(dataSets, options);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
try {
  for (const name of suites) await bench.runSuite(name, (await import(`./suites/${name}.js`)).default);
} finally {
  rmSync(bench.scratch, { recursive: true, force: true });
}
process.exitCode = bench.report.finish();

function readArguments() {
  const text = { type: "string" };
  const { positionals, values } = parseArgs({
    allowPositionals: true,
    options: { only: text, against: text, keep: text, hybrid: { type: "boolean" } },
  });
  // npm runs a script in the package's folder, and says in INIT_CWD where it was called from.
  const typedPath = (path) => path && resolve(process.env.INIT_CWD ?? ".", path);
  const [folder, ...chosen] = positionals;
  if (!folder || !existsSync(typedPath(folder))) refuse(folder ? `There is no ${folder}.` : "Give a folder.");

  const against = typedPath(values.against);
  const suites = chosen.length > 0 ? chosen : against ? ["against"] : SUITES;
  for (const name of suites) if (![...SUITES, "against"].includes(name)) refuse(`There is no suite "${name}".`);
  if (suites.includes("against") !== Boolean(against)) refuse("The suite against and --against need each other.");
  if (against && !statSync(against, { throwIfNoEntry: false })?.isFile()) refuse(`There is no file ${against}.`);
  if (values.hybrid && !suites.includes("quality")) refuse("--hybrid is for the suite quality.");

  const dataSets = findDataSets(typedPath(folder));
  const known = dataSets.map(({ name }) => name);
  const only = values.only?.split(",");
  for (const name of only ?? []) {
    if (!known.includes(name)) refuse(`There is no data set "${name}". ${folder} has: ${known.join(", ")}.`);
  }
  const prompts = [resolve(typedPath(folder), "prompts.jsonl")].find(existsSync);
  return { suites, dataSets, options: { ...values, only, against, prompts } };
}

function refuse(reason) {
  console.error(`${reason}\n${USAGE}`);
  process.exit(2);
}
