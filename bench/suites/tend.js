// `tend duplicates` and `tend conflicts`: how many planted copies and contradictions they find, and what that costs.
import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readTree } from "../bench.js";
import { seeded } from "../random.js";
import { index } from "../workload.js";

const PLANTED = 100;
const MIN_WORDS = 30;

export default function tend(bench) {
  for (const { name, copy } of bench.dataSets("corpora", ["garden-jzhao"])) {
    const root = copy();
    const planted = plantCopies(root);
    const { items } = bench.json(root, ["tend", "duplicates", "--limit", "1000"]);
    const isPlanted = ({ file, other }) => planted.get(file) === other || planted.get(other) === file;
    bench.check(
      `${name}, of ${planted.size} reworded copies, share found`,
      items.filter(isPlanted).length / planted.size,
      { least: 0.95 },
    );
    bench.check(
      `${name}, share of its ${items.length} pairs that were planted`,
      items.filter(isPlanted).length / items.length,
      name === "garden-jzhao" ? { least: 0.9 } : {},
    );
  }
  for (const { name, copy } of bench.dataSets("corpora", ["garden-jzhao"])) {
    const root = copy();
    const planted = plantContradictions(root);
    const { items } = bench.json(root, ["tend", "conflicts", "--limit", "1000"]);
    const found = items.filter(({ file, other }) => planted.has([file, other].sort().join())).length;
    bench.check(`${name}, of ${planted.size} contradictions, share found`, found / planted.size, { least: 0.8 });
    bench.check(`${name}, other pairs listed`, items.length - found, name === "garden-jzhao" ? { most: 20 } : {});
  }
  for (const { name, copy } of bench.dataSets("corpora", ["mdn-de"])) {
    const root = copy();
    const times = bench.race(3, {
      index: {
        before: () => rmSync(bench.env.XDG_CACHE_HOME, { recursive: true, force: true }),
        run: () => index(bench, root),
      },
      duplicates: () => bench.json(root, ["tend", "duplicates"]),
    });
    bench.check(`${name}, tend duplicates, times a cold index`, times.duplicates / times.index, { most: 2 });
  }
}

/** Copies random notes with one word in eight replaced, dropped or doubled by another. Returns each copy's original. */
function plantCopies(root) {
  const { random, shuffled } = seeded(7);
  const notes = [...readTree(root)].map(([path, bytes]) => [path, String(bytes).replace(/^---\n[\s\S]*?\n---\n/, "")]);
  const chosen = shuffled(
    notes.filter(([path, body]) => path.endsWith(".md") && body.split(/\s+/).length >= MIN_WORDS),
  ).slice(0, PLANTED);
  const vocabulary = chosen.flatMap(([, body]) => body.match(/\b[a-z]{4,}\b/g) ?? []);
  return new Map(
    chosen.map(([path, body], i) => {
      const other = () => vocabulary[random(vocabulary.length)];
      writeFileSync(
        join(root, `planted-${i}.md`),
        body.replace(/\p{L}+/gu, (word) => (random(8) > 0 ? word : [other(), "", `${word} ${other()}`][random(3)])),
      );
      return [`planted-${i}.md`, path];
    }),
  );
}

/**
 * Adds a sentence of one note to another, with a number, a name or a negation changed. Every second one is also reworded
 * a little. Returns the pairs of notes.
 */
function plantContradictions(root) {
  const { random, pick, shuffled } = seeded(101);
  const notes = [...readTree(root)].filter(([path]) => path.endsWith(".md"));
  const sentencesOf = (bytes) => String(bytes).match(/(?<=^|\. )[A-Z][\w ,'’()%-]{35,200}\.(?=\s)/gm) ?? [];
  const names = notes.flatMap(
    ([, bytes]) =>
      sentencesOf(bytes)
        .join(" ")
        .match(/(?<=[a-z] )[A-Z][a-z]{3,}/g) ?? [],
  );
  const changes = [
    (text) => text.replace(/\b\d+\b/, (number) => Number(number) + 1 + random(9)),
    (text) => text.replace(/(?<=[a-z] )[A-Z][a-z]{3,}/, () => pick(names)),
    (text) =>
      text.replace(/\b(is|are|was|can|should|must|will)( not)?\b/, (_, verb, not) => (not ? verb : `${verb} not`)),
  ];
  const reword = (text) =>
    `${pick(["In practice,", "Remember:", "As I read,"])} ${text.replace(/ [a-z]{4,}(?= )/, "")}`;
  const planted = new Set();
  for (const [path, bytes] of shuffled(notes)) {
    const change = changes[planted.size % changes.length];
    const candidates = sentencesOf(bytes).map((text) => [text, change(text)]);
    const [, changed] = pick(candidates.filter(([text, other]) => text !== other)) ?? [];
    const [target] = pick(notes);
    if (!changed || target === path || planted.size === PLANTED) continue;
    appendFileSync(join(root, target), `\n\n${planted.size % 2 === 0 ? changed : reword(changed)}\n`);
    planted.add([path, target].sort().join());
  }
  return planted;
}
