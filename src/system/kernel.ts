import { readFileSync } from "node:fs";
import { VaultError } from "../errors.js";
import { assetPath } from "./assets.js";
import { cached } from "./cached.js";

export interface Memory {
  /** Growing the memory replaces this, and empties every view of the old one. */
  readonly buffer: ArrayBuffer;
  grow(pages: number): void;
}

/** Node's types leave WebAssembly to those of the browser. */
declare const WebAssembly:
  | { Module: new (bytes: Buffer) => object; Instance: new (module: object, imports: object) => { exports: unknown } }
  | undefined;

export const PAGE_BYTES = 65536;

const modules = new Map<string, object>();

/** A new instance, with a memory of its own, of what `npm run build` made from a folder of kernels/. */
export function startKernel<Exports>(name: "indexer" | "model", imports: object = {}): Exports & { memory: Memory } {
  if (typeof WebAssembly === "undefined")
    throw new VaultError("failed", "this Node runs without WebAssembly", "Take --jitless out of NODE_OPTIONS.");
  const module = cached(modules, name, () => new WebAssembly.Module(readFileSync(assetPath("dist", `${name}.wasm`))));
  return new WebAssembly.Instance(module, imports).exports as Exports & { memory: Memory };
}
