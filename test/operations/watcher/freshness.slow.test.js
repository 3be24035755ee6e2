import { mkdirSync, renameSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { seeded } from "../../../bench/random.js";
import { filesOf, folder } from "../../support/sandbox.js";
import { ask, startWatcher } from "../../support/watcher.js";

const LOBES = ["", "a/", "a/b/", "a/b/c/", "d/", "e/f/"];

test("500 times, a query straight after a change is not stale, while the watcher is also paused and killed", async () => {
  const box = folder({ ".obsidian/app.json": "{}" });
  const { pick, random } = seeded(18);
  /** The word that each note has now. */
  const notes = new Map();
  const write = (file, step) => {
    // Of one length, and so often within one tick of the clock.
    notes.set(file, `mark${String(step).padStart(4, "0")}`);
    box.write({ [file]: `common ${notes.get(file)}` });
  };
  const move = (from, to) => {
    mkdirSync(dirname(box.path(to)), { recursive: true });
    renameSync(box.path(from), box.path(to));
    for (const [file, word] of [...notes].filter(([file]) => file === from || file.startsWith(`${from}/`))) {
      notes.delete(file);
      notes.set(to + file.slice(from.length), word);
    }
  };
  const remove = (path) => {
    box.remove(path);
    for (const file of notes.keys()) if (file === path || file.startsWith(`${path}/`)) notes.delete(file);
  };
  const anyNote = () => pick([...notes.keys()]);
  const someName = () => `${pick(LOBES)}n${random(5)}.md`;
  const changes = [
    (step) => write(someName(), step),
    (step) => write(someName(), step),
    (step) => write(anyNote(), step),
    () => move(anyNote(), someName()),
    () => remove(anyNote()),
    (step) => {
      const file = anyNote();
      write(".saving", step);
      move(".saving", file);
    },
    (step) => box.has("a") && move("a", `old/${step}`),
    () => box.has("old") && remove("old"),
    // Two folders trade names, so that each watch now stands for the other.
    () => {
      if (!box.has("a") || !box.has("e")) return;
      move("a", "swap");
      move("e", "a");
      move("swap", "e");
    },
  ];

  let watcher = await startWatcher(box);
  const outcomes = { answered: 0, "did not answer": 0, "not asked": 0 };
  for (let step = 0; step < 500; step++) {
    if (step % 50 === 20) watcher.child.kill("SIGSTOP");
    if (step % 50 === 23) watcher.child.kill("SIGCONT");
    if (step % 100 === 40) watcher.child.kill("SIGKILL");
    if (step % 100 === 45) watcher = await startWatcher(box);
    for (let left = 1 + random(3); left > 0; left--) (notes.size === 0 ? changes[0] : pick(changes))(step);

    const { stdout, watcher: outcome } = ask(box, ["search", "common", "--exact", "--limit", "1000"]);
    outcomes[outcome]++;
    expect(filesOf(JSON.parse(stdout)).sort(), `step ${step}`).toEqual([...notes.keys()].sort());
    // A snippet is cut from the file itself, but only the index can say which notes have the newest word.
    const word = `mark${String(step).padStart(4, "0")}`;
    const holders = [...notes].filter(([, held]) => held === word).map(([file]) => file);
    if (holders.length > 0) expect(filesOf(box.json(["search", word, "--exact"])).sort(), word).toEqual(holders.sort());
  }
  expect(outcomes.answered).toBeGreaterThan(350);
  expect(outcomes["did not answer"]).toBeGreaterThanOrEqual(30);
  expect(outcomes["not asked"]).toBeGreaterThan(0);
});
