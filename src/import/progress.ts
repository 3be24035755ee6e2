import type { Progress } from "../indexer/refresh/build.js";
import { type Input, MEGABYTE } from "./input.js";

/** What opening and writing one file costs, in bytes that take as long to read. */
const BYTES_PER_FILE = 50_000;
const SHOWN_FROM = 2 * MEGABYTE;

/** Tells how far the inputs have been read, in percent. */
export class Meter {
  private done = 0;
  private total = 0;
  private told = 0;

  constructor(private readonly onProgress?: Progress) {}

  /** Hands on each input, and counts its bytes as they are read. An archive's entries add to the total when it is opened. */
  *track(inputs: Input[]): Generator<Input> {
    this.total += inputs.reduce((sum, { size }) => sum + size + BYTES_PER_FILE, 0);
    for (const input of inputs) {
      let furthest = 0;
      const reach = (position: number): void => {
        this.advance(Math.max(0, position - furthest));
        furthest = Math.max(furthest, position);
      };
      yield { ...input, open: () => counted(input, reach) };
      reach(input.size + BYTES_PER_FILE);
    }
  }

  finish(): void {
    if (this.told > 0) this.onProgress?.(100, 100);
  }

  private advance(bytes: number): void {
    this.done += bytes;
    const percent = Math.min(99, Math.floor((100 * this.done) / this.total));
    if (percent <= this.told || this.total < SHOWN_FROM) return;
    this.told = percent;
    this.onProgress?.(percent, 100);
  }
}

async function* counted(input: Input, reach: (position: number) => void): AsyncGenerator<Buffer> {
  let position = 0;
  for await (const chunk of input.open()) {
    yield chunk;
    position += chunk.length;
    reach(position);
  }
}
