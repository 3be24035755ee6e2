// Installs and builds whatever is missing or outdated, so that `npm test` and `npm run demo` work in a fresh clone.
import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { cwd: root, stdio: ["ignore", process.stderr, process.stderr] });

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  run("npm ci --include=dev --ignore-scripts --no-audit");
}

const filesIn = (folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name));
const sources = [
  ...filesIn("src"),
  ...filesIn("kernels"),
  "package.json",
  "scripts/build.js",
  "scripts/build-kernels.js",
];
if (sources.some((path) => modified(path) > modified("dist/vault.cjs"))) {
  await import("./build.js");
}
