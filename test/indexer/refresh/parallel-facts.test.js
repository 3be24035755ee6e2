import { expect, test } from "vitest";
import { factsOf } from "../../../src/indexer/refresh/file-facts.ts";
import { factsOfAll } from "../../../src/indexer/refresh/parallel-facts.ts";
import { folder } from "../../support/sandbox.js";

test("threads give each of very many paths its own facts", () => {
  const box = folder({ "a.md": "1", "ü/b.md": "22", "c d.md": "333" });
  const names = ["a.md", "ü/b.md", "gone.md", "c d.md", "ü", "a.md/below", ""];
  const paths = Array.from({ length: 90_001 }, (_, i) => names[i % names.length]);
  const summary = (facts) =>
    facts && [facts.size, facts.ino, facts.mtimeMs, facts.ctimeMs, facts.nlink, facts.dev].join();
  const expected = names.map((name) => summary(factsOf(`${box.root}/${name}`)));
  const factsAt = factsOfAll(box.root, paths);
  expect(paths.filter((_, i) => summary(factsAt(i)) !== expected[i % names.length])).toEqual([]);
  expect(expected.filter(Boolean)).toHaveLength(5);
});
