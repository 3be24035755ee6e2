import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratchEnv, scratchFolder, VAULT } from "../scripts/scratch.js";
import { Report } from "./report.js";

const PEAK_MEMORY = fileURLToPath(new URL("peak-memory.cjs", import.meta.url));

/** What every suite gets: copies of the data, a scratch home, timing, and a record of the targets missed. */
export class Bench {
  scratch = scratchFolder("bench");
  env = scratchEnv(join(this.scratch, "home"));
  report = new Report();
  /** How many data sets the running suite got, each time that it asked. */
  dataSetCounts = [];

  constructor(available = [], options = {}) {
    this.available = available;
    this.options = options;
  }

  /** A suite that throws, or that wanted data and got none, counts as a miss. The suites after it still run. */
  async runSuite(name, suite) {
    console.log(`\n## ${name}`);
    this.dataSetCounts = [];
    try {
      await suite(this);
    } catch (error) {
      this.report.miss(`${name} stopped: ${error.message}`);
    }
    const wantedData = this.dataSetCounts.length > 0;
    if (wantedData && this.dataSetCounts.every((count) => count === 0)) this.report.miss(`${name} had no data set`);
  }

  /** The data sets in `corpora` or `judged`. Each `copy()` gives a fresh one, so the originals are never written to. */
  dataSets(kind, preferred = []) {
    const all = this.available.filter((dataSet) => dataSet.kind === kind);
    const { only } = this.options;
    const named = all.filter(({ name }) => (only ?? preferred).includes(name));
    const chosen = only || named.length > 0 ? named : all;
    this.dataSetCounts.push(chosen.length);
    return chosen.map(({ name, source }) => ({ name, copy: () => this.copyOf(source) }));
  }

  copyOf(source) {
    const parent = this.newFolder();
    if (source.endsWith(".tar.xz")) execFileSync("tar", ["-xJf", source, "-C", parent]);
    else cpSync(source, join(parent, basename(source)), { recursive: true });
    return join(parent, readdirSync(parent)[0]);
  }

  newBrain(files) {
    const folder = this.newFolder();
    this.node([VAULT, "init", folder]);
    return this.newFolder(files, folder);
  }

  newFolder(files = {}, folder = mkdtempSync(join(this.scratch, "data-"))) {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    return folder;
  }

  run(program, args, { allow = [0], ...options } = {}) {
    const result = spawnSync(program, args, {
      cwd: this.scratch,
      env: this.env,
      encoding: "utf8",
      maxBuffer: 2 ** 30,
      ...options,
    });
    if (allow.includes(result.status)) return result;
    throw new Error(
      `${program} ${args.join(" ")} failed: ${result.error ?? result.stderr + result.stdout.slice(0, 500)}`,
    );
  }

  node(args, options) {
    return this.run(process.execPath, args, options);
  }

  /** `command` is the build to run. */
  vault(brain, args, { command = VAULT, ...options } = {}) {
    return this.node([command, ...args, "--brain", brain, "--json"], options);
  }

  /** Status 1 means "unhealthy" as well as "failed", so where it is allowed, the document has to tell them apart. */
  json(brain, args, options) {
    const answer = JSON.parse(this.vault(brain, args, options).stdout);
    if (answer.error) throw new Error(`vault ${args.join(" ")} failed: ${answer.error}`);
    return answer;
  }

  peakMegabytes(brain, args, command = VAULT) {
    const { stderr } = this.node(["--require", PEAK_MEMORY, command, ...args, "--brain", brain, "--json"]);
    return Number(/peak (\d+)/.exec(stderr)[1]) / 1024;
  }

  /** The median milliseconds of each job. They take turns, so that a slow spell of the machine hits all alike. */
  race(rounds, jobs) {
    const times = Object.entries(jobs).map(([name, job]) => ({ name, job, samples: [] }));
    for (let round = 0; round < rounds; round++) {
      for (const { job, samples } of times) {
        job.before?.(round);
        const start = performance.now();
        (job.run ?? job)(round);
        samples.push(performance.now() - start);
      }
    }
    const medians = times.map(({ name, samples }) => [name, samples.sort((a, b) => a - b)[rounds >> 1]]);
    this.note(medians.map(([name, time]) => `${name} ${Math.round(time)} ms`).join(", "));
    return Object.fromEntries(medians);
  }

  note(text) {
    this.report.note(text);
  }

  check(label, value, bounds) {
    this.report.check(label, value, bounds);
  }
}

/** Every file below a folder, outside .git, by relative path. */
export function readTree(root) {
  const paths = readdirSync(root, { recursive: true }).filter(
    (path) => !/^\.git(?:\/|$)/.test(path) && statSync(join(root, path)).isFile(),
  );
  return new Map(paths.sort().map((path) => [path, readFileSync(join(root, path))]));
}

/** The paths that differ between two results of `readTree`. */
export function differences(before, after) {
  return [...new Set([...before.keys(), ...after.keys()])].filter(
    (path) => !after.has(path) || !before.get(path)?.equals(after.get(path)),
  );
}
