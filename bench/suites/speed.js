// Whole processes, side by side with the peers.

import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { releasedCommand } from "../../scripts/released.js";
import * as workload from "../workload.js";

const MINISEARCH = join(import.meta.dirname, "../peers/minisearch.js");
const FTS5 = join(import.meta.dirname, "../peers/fts5.py");
const NODE_TARGETS = { "powershell-docs": 2.5 };
const FTS5_TARGETS = { "powershell-docs": 1.25, "mdn-de": 1.25 };
const FTS5_TARGET_FOR_OTHERS = 1.5;

export default async function speed(bench) {
  const released = await releasedCommand();
  for (const { name, copy } of bench.dataSets("corpora", ["powershell-docs", "mdn-de", "garden-oldwinter"])) {
    const root = copy();
    const saved = join(bench.newFolder(), "index.json");
    const database = join(bench.newFolder(), "notes.db");
    const dropCache = () => rmSync(bench.env.XDG_CACHE_HOME, { recursive: true, force: true });
    const ripgrep = (text, options) => bench.run("rg", ["-il", text.split(" ")[0], root], options);
    const query = workload.chooseQuery(bench, root, (text) => ripgrep(text, { allow: [0, 1] }).status === 0);
    const search = () => workload.search(bench, root, query);
    const miniSearch = () => {
      const hits = JSON.parse(bench.node([MINISEARCH, "search", saved, query]).stdout);
      if (hits.length === 0) throw new Error(`MiniSearch found nothing for "${query}"`);
    };

    const build = bench.race(5, {
      minisearch: () => bench.node([MINISEARCH, "build", root, saved]),
      fts5: {
        before: () => rmSync(database, { force: true }),
        run: () => bench.run("python3", [FTS5, root, database]),
      },
      index: { before: dropCache, run: () => workload.index(bench, root) },
    });
    bench.check(`${name}, cold index, times as fast as MiniSearch`, build.minisearch / build.index, { least: 4 });
    bench.check(`${name}, cold index, times FTS5`, build.index / build.fts5, {
      most: FTS5_TARGETS[name] ?? FTS5_TARGET_FOR_OTHERS,
    });

    const start = bench.race(21, {
      node: () => bench.node(["-e", "0"]),
      rg: () => ripgrep(query),
      search,
      "wake-up": () => workload.wakeUp(bench, root),
    });
    for (const command of ["search", "wake-up"])
      bench.check(`${name}, ${command}, times node -e 0`, start[command] / start.node, { most: NODE_TARGETS[name] });
    bench.check(`${name}, search, times rg -il`, start.search / start.rg);

    const loaded = bench.race(3, { minisearch: miniSearch, search });
    bench.check(`${name}, search, times as fast as MiniSearch`, loaded.minisearch / loaded.search, { least: 5 });

    // A different note each round, so that the small segments pile up and merge as they would in use.
    const notes = bench.json(root, ["search", "--since", "1970-01-01", "--limit", "1000"]).results;
    const edit = (round) => appendFileSync(join(root, notes[(round * 37) % notes.length].file), `\nZzedit ${round}.\n`);
    const fresh = bench.race(21, { edited: { before: edit, run: search }, search });
    // A search that overlooked the edits would have been quick too.
    workload.search(bench, root, '"zzedit 20"');
    bench.check(`${name}, search after one edit, times one after none`, fresh.edited / fresh.search, { most: 1.5 });

    dropCache();
    const releasedPeak = bench.peakMegabytes(root, ["index"], released);
    dropCache();
    const peak = bench.peakMegabytes(root, ["index"]);
    bench.check(`${name}, peak MB to index`, peak, { most: 700 });
    bench.check(`${name}, peak memory to index, times the released version`, peak / releasedPeak, { most: 1 });
    bench.check(`${name}, peak MB to search`, bench.peakMegabytes(root, ["search", query]), { most: 150 });
  }
}
