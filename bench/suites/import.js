// A large mailbox and a large export of conversations, each beside one a tenth of its size.
import { closeSync, openSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import { chatGpt } from "../../test/support/conversations.js";
import { mail, mbox } from "../../test/support/documents.js";
import { seeded } from "../random.js";

const MEGABYTE = 1024 * 1024;

export default function importing(bench) {
  const { random: below } = seeded(19);
  // A few words and people are common, and most are rare.
  const skewed = (limit) => Math.floor(limit ** (below(1e6) / 1e6));
  const words = (count) => Array.from({ length: count }, () => `W${(skewed(200_000) + 400).toString(36)}`).join(" ");
  const body = `${words(12)}\n`.repeat(1000);
  const message = (at) => {
    const headers = {
      From: `P${at % 9} <p${skewed(100_000)}@example.com>`,
      To: "ada@example.com",
      Subject: words(5),
      "Message-ID": `<${at}@example.com>`,
    };
    return mbox([mail(headers, body.slice(0, below(6000)))]);
  };
  const conversation = (at) => {
    const texts = Array.from({ length: 2 + below(20) }, () => words(10 + below(300)));
    return (at === 0 ? "[" : ",") + JSON.stringify(chatGpt(`c${at}`, texts));
  };

  for (const [name, megabytes, piece, end] of [
    ["mail.mbox", 1024, message, ""],
    ["conversations.json", 200, conversation, "]"],
  ]) {
    const [small, large] = [megabytes / 10, megabytes].map((size) => measure(bench, name, size, piece, end));
    bench.check(`${name} of ${megabytes} MB, peak MB`, large.peak, { most: 300 });
    bench.check(`${name}, ten times the input, times the time`, large.seconds / small.seconds, { most: 12 });
  }
}

function measure(bench, name, megabytes, piece, end) {
  const path = join(bench.newFolder(), name);
  const file = openSync(path, "w");
  let count = 0;
  for (let size = 0; size < megabytes * MEGABYTE; count++) size += writeSync(file, piece(count));
  writeSync(file, end);
  closeSync(file);

  const brain = bench.newBrain({});
  const start = performance.now();
  const peak = bench.peakMegabytes(brain, ["import", path]);
  const seconds = (performance.now() - start) / 1000;
  // Doing nothing would be quick too.
  const found = name.endsWith("mbox")
    ? Number(/headers of (\d+)/.exec(bench.json(brain, ["show", "people", "--tier", "vault"]).body)[1])
    : bench.json(brain, ["tend", "sources"]).total;
  if (found !== count) throw new Error(`${found} of the ${count} items in ${name} were imported`);
  bench.note(`${name}, ${Math.round(megabytes)} MB, ${count} items: ${seconds.toFixed(1)} s, ${Math.round(peak)} MB`);
  rmSync(path);
  return { peak, seconds };
}
