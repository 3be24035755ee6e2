// A brain of 100,000 real notes, made of copies of every corpus: without a watcher, and with one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { VAULT } from "../../scripts/scratch.js";
import * as workload from "../workload.js";

const NOTES = 100_000;
const START_SECONDS = 60;

export default async function large(bench) {
  const corpora = bench.dataSets("corpora");
  if (corpora.length === 0) return;
  const small = (corpora.find(({ name }) => name === "foam-docs") ?? corpora[0]).copy();
  const root = copiesOf(bench, corpora);
  const query = workload.chooseQuery(bench, small);
  const search = (brain) => () => workload.search(bench, brain, query);
  bench.note(`${bench.json(root, ["index"]).notes} notes`);

  const alone = bench.race(7, { rg: () => bench.run("rg", ["-il", query.split(" ")[0], root]), search: search(root) });
  bench.check("a search without a watcher, times rg -il", alone.search / alone.rg, { most: 1 });

  const watcher = spawn(process.execPath, [VAULT, "watch", "--brain", root], { env: bench.env, stdio: "ignore" });
  const closed = once(watcher, "close");
  try {
    await untilAnswering(bench, root, query);
    const watched = bench.race(41, { small: search(small), large: search(root) });
    bench.check("a search with a watcher, times one of a small vault without", watched.large / watched.small, {
      most: 1.5,
    });

    const { file } = bench.json(root, ["search", query]).results[0];
    const before = (round) => appendFileSync(join(root, file), `\nZzedit${round}.\n`);
    const { edited } = bench.race(7, {
      edited: { before, run: (round) => workload.search(bench, root, `"zzedit${round}"`) },
    });
    bench.check("a search straight after an edit, times one without a watcher", edited / alone.search);
  } finally {
    watcher.kill();
    await closed;
    rmSync(root, { recursive: true });
  }
}

function copiesOf(bench, corpora) {
  const root = bench.newFolder();
  for (let count = 0, round = 1; count < NOTES; round++) {
    for (const { name, copy } of corpora) {
      const folder = join(root, `${name}-${round}`);
      renameSync(copy(), folder);
      count += bench.run("rg", ["--files", "--glob", "*.md", folder]).stdout.split("\n").length - 1;
    }
  }
  return root;
}

async function untilAnswering(bench, root, query) {
  const env = { ...bench.env, BRAINVAULT_DEBUG: "1" };
  for (const deadline = Date.now() + START_SECONDS * 1000; Date.now() < deadline; await sleep(1000)) {
    if (bench.vault(root, ["search", query], { env }).stderr.includes("the watcher answered")) return;
  }
  throw new Error(`the watcher did not answer within ${START_SECONDS} seconds`);
}
