// The arithmetic of the local embedding model. src/search/semantic/local/bert.ts lays out the memory, and calls these.
export { addAndNormalize, gelu, softmax, transpose, widen } from "./floats";
export { interleave, multiply, quantize } from "./product";
