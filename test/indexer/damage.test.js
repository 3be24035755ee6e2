import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { seeded } from "../../bench/random.js";
import { Conversation } from "../../src/agents/hooks/conversation.ts";
import { PARTS } from "../../src/indexer/segment/layout.ts";
import { readCache } from "../../src/system/cache-file.ts";
import { brain, filesBelow, filesOf, folder, scratch } from "../support/sandbox.js";

const SEED = Number(process.env.SEED ?? 1);

function flipBit(bytes, at, bit = 0) {
  bytes[at] ^= 1 << bit;
  return bytes;
}

/** Each gets the file, a source of random numbers, and the bytes of a sound file of the same kind. */
const DAMAGES = {
  "a flipped bit": (file, random) => rewrite(file, (bytes) => flipBit(bytes, random(bytes.length), random(8))),
  "a changed word": (file) => rewrite(file, (bytes) => bytes.toString("latin1").replaceAll("pear", "peas")),
  truncation: (file, random) => rewrite(file, (bytes) => bytes.subarray(0, random(bytes.length))),
  zeroes: (file, random) => rewrite(file, (bytes) => bytes.fill(0, random(bytes.length))),
  "another valid file": (file, _, other) => rewrite(file, () => other),
  deletion: (file) => rmSync(file),
  "a folder in its place": (file) => {
    rmSync(file);
    mkdirSync(join(file, "inside"), { recursive: true });
  },
};

function rewrite(file, change) {
  writeFileSync(file, change(readFileSync(file)), "latin1");
}

/** Long enough for timestamps to settle. Until then notes are read again anyway, which would hide the damage. */
const settle = () => sleep(40);

async function answers(box, tier) {
  const open = await box.open();
  return [
    await open.search("pear remark", { tier, explain: true }),
    await open.search('"ripe pear"', { tier }),
    await open.show("pear", { tier }),
    await open.links("pear", { tier }),
    await open.brokenLinks({ tier }),
    await open.wakeUp({ tier }),
    tier !== "shareable" && (await open.dream({ tier, check: true })),
    await open.atlas({ tier }),
  ];
}

test("whichever cache file is damaged, and however, every answer is that of a fresh index", async () => {
  const box = await brain({
    "shareable/pear.md": "# Pear\n\nA ripe pear, and [[plum]]. %% A remark. %%",
    "shareable/plum.md": "# Plum\n\nNot a [[pear]], nor [[missing]].",
    "internal/orchard.md": "---\npinned: true\n---\n# Orchard\n\nEach ripe [[pear]] is picked.",
    "vault/price.md": "# Price\n\nA ripe pear costs little: [[pear]], [[nowhere]].",
  });
  // The listings of folders are stored only when there are many.
  for (let i = 0; i < 300; i++) mkdirSync(box.path(`shareable/empty/${i}`), { recursive: true });
  await settle();
  const fresh = {};
  for (const tier of ["shareable", "internal", "vault"]) fresh[tier] = await answers(box, tier);

  const roots = [box.env.XDG_CACHE_HOME, box.path("vault/.brainvault-local/index")];
  const files = roots.flatMap((root) =>
    Object.entries(filesBelow(root, (name) => !name.endsWith(".gitignore"))).map(([name, text]) => ({
      file: join(root, name),
      kind: /(?:segment|manifest|folders|memo|commit-dates|recall|repos|usage)/.exec(name)?.[0] ?? name,
      bytes: Buffer.from(text, "latin1"),
    })),
  );
  expect(new Set(files.map(({ kind }) => kind))).toEqual(
    new Set(["segment", "manifest", "folders", "memo", "commit-dates", "recall", "repos", "usage"]),
  );

  const backup = scratch();
  for (const [i, root] of roots.entries()) cpSync(root, join(backup, `${i}`), { recursive: true });
  const { random, pick } = seeded(SEED);
  for (const { file, kind } of files) {
    const others = files.filter((other) => other.kind === kind && other.file !== file);
    const tier = file.includes("shareable") ? "shareable" : file.startsWith(box.root) ? "vault" : "internal";
    for (const [name, damage] of Object.entries(DAMAGES)) {
      for (const [i, root] of roots.entries()) {
        rmSync(root, { recursive: true });
        cpSync(join(backup, `${i}`), root, { recursive: true });
      }
      damage(file, random, pick(others.length > 0 ? others : files.slice(0, 1)).bytes);
      expect(await answers(box, tier), `${name}: ${file}`).toEqual(fresh[tier]);
      // The log of what was recalled is only added to, and its damaged lines are passed over.
      if (kind !== "segment" && kind !== "usage")
        expect(readCache(file), `${name}: ${file} is written again`).toBeDefined();
    }
  }
});

describe("a segment that is read in pieces", () => {
  async function largeBrain() {
    const { random, pick } = seeded(SEED);
    // These sort on both sides of the words that are searched for, which puts those in the middle of each part.
    const filler = () => Array.from({ length: 500 }, () => pick(["a", "z"]) + random(10_000)).join(" ");
    const notes = Array.from({ length: 40 }, (_, i) => [
      `n${i}.md`,
      `# N${i}\n\n${filler()} ripe [[pear]] ${filler()}`,
    ]);
    const box = folder({ ...Object.fromEntries(notes), "pear.md": "# Pear\n\nA ripe pear." });
    await settle();
    await (await box.open()).index();
    const segment = () => {
      const [name] = Object.keys(filesBelow(box.env.XDG_CACHE_HOME, (path) => path.endsWith(".segment")));
      return join(box.env.XDG_CACHE_HOME, name);
    };
    expect(statSync(segment()).size).toBeGreaterThan(256 * 1024);
    return { box, segment };
  }

  /** Flips a bit in each byte of a part, but for the blocks that it shares with its neighbours. */
  function damagePart(file, part) {
    rewrite(file, (bytes) => {
      const index = PARTS.indexOf(part);
      const start = Math.ceil(bytes.readUInt32LE(4 * index - 4) / 4096) * 4096;
      const end = Math.floor(bytes.readUInt32LE(4 * index) / 4096) * 4096;
      for (let at = start; at < end; at++) flipBit(bytes, at);
      return bytes;
    });
  }

  test("damage that a query meets is mended in that query, and the next process stores a new segment", async () => {
    const { box, segment } = await largeBrain();
    const ask = async (open) => [await open.search('"ripe pear" z150*', { explain: true }), await open.links("pear")];
    const fresh = await ask(await box.open());
    for (const part of ["terms", "termOffsets", "postings", "positions", "records"]) {
      const [file, open] = [segment(), await box.open()];
      await open.index();
      damagePart(file, part);
      expect(await ask(open), part).toEqual(fresh);
      expect(existsSync(file), part).toBe(false);
      expect((await (await box.open()).index()).changed).toBe(41);
    }
  });

  test("a view that outlives one of its notes still answers for the others", async () => {
    const { box, segment } = await largeBrain();
    const search = await (await box.open()).searcher();
    box.remove("n0.md");
    damagePart(segment(), "postings");
    const found = filesOf(await search('"ripe pear"', { limit: 50 }));
    expect(found).toHaveLength(40);
    expect(found).not.toContain("n0.md");
  });

  test("a move that meets damage rewrites every link, and a dry run removes nothing", async () => {
    const { box, segment } = await largeBrain();
    const file = segment();
    damagePart(file, "records");
    const open = await box.open();
    expect((await open.move("pear", "fruit.md", { dryRun: true })).changed).toHaveLength(41);
    expect(existsSync(file)).toBe(true);
    await open.move("pear", "fruit.md");
    expect(Object.values(box.snapshot()).filter((text) => text.includes("[[fruit]]"))).toHaveLength(40);
  });
});

test.each(Object.keys(DAMAGES))("after %s, a conversation misses nothing, and repeats it at most once", (name) => {
  const cacheFolder = scratch();
  const take = (id, keys) =>
    keys.filter((key) => new Conversation({ env: { XDG_CACHE_HOME: cacheFolder } }, id, 0).claim(key));
  const records = () => filesBelow(cacheFolder);
  take("other", ["c"]);
  const [[otherName, otherText]] = Object.entries(records());
  take("mine", ["a", "b"]);
  const file = Object.keys(records()).find((path) => path !== otherName);
  DAMAGES[name](join(cacheFolder, file), seeded(SEED).random, otherText);
  expect(take("mine", ["c", "a"])).toContain("c");
  expect(take("mine", ["c", "a"])).toEqual([]);
});
