// Bundles src/ into dist/: the library as ES modules, and the command as one script. With --types, also the declarations.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildKernels } from "./build-kernels.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

// Every search or tool hook loads these, so they are bundled to spare the module look-ups. The rest load on demand.
const BUNDLED = new Set(["commander", "porter2", "stopword", "unbash"]);

const everyBuild = { absWorkingDir: root, bundle: true, logLevel: "warning" };
const common = {
  ...everyBuild,
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  external: Object.keys(manifest.dependencies).filter((name) => !BUNDLED.has(name)),
};
const script = { ...common, format: "cjs", define: { "import.meta.filename": "__filename" } };

/** Commander loads child_process, a third of a search's time, for a feature that we do not use. */
const lazyChildProcess = {
  name: "lazy-child-process",
  setup(plugin) {
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes("commander") ? { path, namespace: "lazy" } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, key) => process.getBuiltinModule("${path}")[key] });`,
    }));
  },
};

/** What a tool hook needs only when its table is out of date. It loads these from the library's files. */
const SELDOM = [
  "operations/session",
  "operations/watcher/ask-for-hook",
  "agents/hooks/start-context",
  "agents/hooks/prompt-context",
  "agents/context/handoff",
  "agents/context/triggers",
  "rules/guard/compile",
];
const seldomFromLibrary = {
  name: "seldom-from-library",
  setup(plugin) {
    plugin.onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) => {
      const isSeldom = SELDOM.some((module) => join(resolveDir, path) === join(root, "src", `${module}.js`));
      return isSeldom && kind === "dynamic-import" ? { path: `./${basename(path)}`, external: true } : undefined;
    });
  },
};

rmSync(join(root, "dist"), { recursive: true, force: true });
const entryPoints = ["index", ...SELDOM].map((module) => ({ in: `src/${module}.ts`, out: basename(module) }));
await build({ ...common, entryPoints, outdir: "dist", format: "esm", splitting: true });

const programs = {
  "program.cjs": await bundleProgram("src/cli/main.ts", { plugins: [lazyChildProcess] }),
  // Short names cost a readable stack trace, and save time in reading both the source and its code cache.
  "tool-hook.cjs": await bundleProgram("src/cli/tool-hook.ts", {
    plugins: [seldomFromLibrary],
    minifyIdentifiers: true,
  }),
};
const hash = createHash("sha256").update(Object.values(programs).join()).digest("hex");
for (const [name, program] of Object.entries(programs))
  writeFileSync(join(root, "dist", name), `//${hash}\n(function (require, __filename) {${program}\n})`);

/** Each module still runs only when a command first imports it. */
async function bundleProgram(entryPoint, options) {
  const { outputFiles } = await build({
    ...script,
    entryPoints: [entryPoint],
    write: false,
    minifyWhitespace: true,
    minifySyntax: true,
    supported: { "dynamic-import": false },
    ...options,
  });
  // The launcher reads the program as Latin-1, the quickest way. Outside ASCII, only regular expressions are left to escape.
  const escaped = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped);
}

await build({ ...script, entryPoints: ["src/cli/launch.ts"], outfile: "dist/vault.cjs" });
chmodSync(join(root, "dist/vault.cjs"), 0o755);
const workers = ["indexer/refresh/index-worker", "indexer/refresh/facts-worker", "search/semantic/local/model-worker"];
for (const path of workers)
  await build({ ...script, entryPoints: [`src/${path}.ts`], outfile: `dist/${basename(path)}.cjs` });
await buildKernels(root);

await build({
  ...everyBuild,
  entryPoints: ["src/web/page/main.ts", "src/web/page/style.css"],
  outdir: "dist/page",
  minify: true,
  // The page parses no frontmatter, so it never reaches the code that loads YAML by this name.
  define: { "import.meta.filename": '""' },
  legalComments: "eof",
});

if (process.argv.includes("--types")) {
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const flags = ["--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [tsc, ...flags], { cwd: root, stdio: "inherit" });
}
