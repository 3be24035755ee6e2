// Compiles each folder of kernels/ from AssemblyScript to WebAssembly. That takes seconds, so results are cached.
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";

// The kernels manage their own memory, and WebAssembly itself traps an access outside it. Warning 112 is about vectors
// that cross into JavaScript, and is given even for those that only go from one file to another.
const FLAGS = `--optimizeLevel 3 --shrinkLevel 0 --enable simd --runtime stub --noAssert --uncheckedBehavior always
  --use abort= --disableWarning 112`.split(/\s+/);

export async function buildKernels(root) {
  const folders = readdirSync(join(root, "kernels"), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  for (const { name } of folders) copyFileSync(await compiled(root, name), join(root, "dist", `${name}.wasm`));
}

async function compiled(root, name) {
  const folder = join(root, "kernels", name);
  const sources = readdirSync(folder).map((file) => join(folder, file));
  const hash = createHash("sha256");
  for (const path of [import.meta.filename, join(root, "package-lock.json"), ...sources]) {
    if (existsSync(path)) hash.update(readFileSync(path));
  }
  const cache = join(root, "node_modules", ".cache", "brainvault-kernels");
  const output = join(cache, `${name}-${hash.digest("hex").slice(0, 16)}.wasm`);
  if (existsSync(output)) return output;

  mkdirSync(cache, { recursive: true });
  const { main } = await import("assemblyscript/asc");
  const unfinished = `${output}.${process.pid}`;
  const entry = join("kernels", name, "index.ts");
  const args = [
    entry,
    "--baseDir",
    root,
    "--outFile",
    unfinished,

    ...FLAGS,
  ];
  const { error } = await main(args, { stderr: process.stderr });
  if (error) throw new Error(`The kernel ${name} does not compile: ${error.message}`);
  renameSync(unfinished, output);
  return output;
}
