// The local model, beside the engine of the released version.
import { rmSync } from "node:fs";
import { releasedCommand } from "../../scripts/released.js";
import { VAULT } from "../../scripts/scratch.js";

export default async function embedding(bench) {
  const released = await releasedCommand();
  for (const { name, copy } of bench.dataSets("corpora", ["foam-docs"])) {
    const root = copy();
    const sections = {};
    const job = (command) => ({
      before: () => rmSync(bench.env.XDG_CACHE_HOME, { recursive: true, force: true }),
      run() {
        sections[command] = bench.json(root, ["embed"], { command }).embedded;
      },
    });
    const times = bench.race(1, { released: job(released), ours: job(VAULT) });
    // The two may cut a note into slightly different sections.
    const rate = sections[VAULT] / times.ours;
    bench.check(`${name}, sections embedded in a second`, rate * 1000);
    bench.check(
      `${name}, embedding, times as fast as the released version`,
      rate / (sections[released] / times.released),
      { least: 3 },
    );
  }
}
