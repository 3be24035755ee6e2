import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { readBrainFolder } from "../../src/brain/folder.ts";
import { installedService } from "../../src/schedule/installed-service.ts";
import { autosyncJob, commandIn, serviceFor } from "../../src/schedule/services.ts";
import { pauseSeconds } from "../../src/sync/autosync-loop.ts";
import { eventually, filesOf, folder } from "../support/sandbox.js";
import { RUN_UNIT, withManager } from "../support/service-manager.js";
import { hasProgram, pair, published, SECRET_LINE } from "../support/team.js";

test("with two loops running, a note saved on one machine is found on the other, and a lasting trouble is logged once", async () => {
  const { a, b } = await pair({});
  const loops = [a, b].map((box) => box.start(["autosync", "run", "--interval", "2"]));
  await eventually(() => loops.every(({ stdout }) => stdout));
  a.write({ "internal/fresh.md": "apple", "internal/db.md": SECRET_LINE });
  expect(await eventually(() => filesOf(b.json(["search", "apple"]))[0])).toBe("internal/fresh.md");
  b.write({ "vault/reply.md": "pear" });
  await eventually(() => a.has("vault/reply.md"));
  expect(loops[0].stdout.match(/held internal\/db\.md/g)).toHaveLength(1);

  expect(a.json(["autosync", "run"])).toMatchObject({ error: expect.stringContaining("already running"), exit: 1 });
  expect(a.json(["autosync", "status"])).toMatchObject({
    running: true,
    last_sync: expect.any(String),
    last_error: null,
  });
  loops[0].child.kill("SIGTERM");
  expect((await loops[0].done).status).toBe(0);
});

test("without a service manager, start detaches one process and stop ends it", async () => {
  const box = withManager((await published()).box, "exit 1");
  const { pid } = box.json(["autosync", "start"]);
  expect(box.json(["autosync", "start"])).toMatchObject({ running: true, manager: "process", interval: 60, pid });
  expect(box.json(["autosync", "stop"])).toMatchObject({ running: false, manager: null });
});

test.runIf(process.platform === "linux")("with systemd, start enables a user unit and stop removes it", async () => {
  const box = withManager((await published()).box, `echo "$2" >> "$HOME/calls"\n${RUN_UNIT}`);
  expect(box.json(["autosync", "start", "--interval", "30"])).toMatchObject({
    running: true,
    manager: "systemd",
    interval: 30,
  });
  box.json(["autosync", "stop"]);
  expect(box.read("../home/calls")).toBe("show-environment\ndaemon-reload\nenable\ndisable\n");
  expect(readdirSync(box.path("../home/.config/systemd/user"))).toEqual([]);
});

/** Leaves the service's file as it would be if the Node that wrote it had been removed since. */
function leaveStaleService(box, platform) {
  const { path, content } = serviceFor(readBrainFolder(box.host, box.root), 45, platform);
  const encoding = platform === "win32" ? "utf16le" : "utf8";
  const [node] = autosyncJob(readBrainFolder(box.host, box.root), 45).command;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content.toString(encoding).replace(node, "/gone/v20.1.0/node"), encoding);
}
const autosyncCheck = (box, ...flags) => box.json(["doctor", ...flags]).checks.find(({ name }) => name === "autosync");

test.runIf(process.platform === "linux").each([["doctor --fix"], ["autosync start"]])(
  "%s writes a service again whose Node is gone, and keeps its interval",
  async (command) => {
    const box = withManager((await published()).box, RUN_UNIT);
    leaveStaleService(box, "linux");
    expect(box.run(["autosync", "status"]).stdout).toContain("it starts /gone/v20.1.0/node, which is gone");
    expect(box.json(command.split(" ")).exit).toBe(0);
    expect(box.json(["autosync", "status"])).toMatchObject({
      running: true,
      manager: "systemd",
      interval: 45,
      stale: null,
    });
  },
);

test("where the manager cannot be reached, doctor mends the file and says that nothing runs", async () => {
  const box = withManager((await published()).box, "exit 1");
  leaveStaleService(box, process.platform);
  expect(autosyncCheck(box, "--fix")).toMatchObject({
    passed: false,
    detail: "the service is installed, and not running",
  });
  expect(installedService(readBrainFolder(box.host, box.root))).toMatchObject({ interval: 45, stale: null });
});

const AWKWARD = `my "brain" 100% $HOME <&>'\nExecStop=x`;
function awkwardService(platform) {
  const box = folder().beside(AWKWARD);
  return { box, ...serviceFor(readBrainFolder(box.host, box.root), 60, platform) };
}

test.runIf(hasProgram("systemd-analyze"))(
  "the unit passes systemd-analyze verify, whatever the folder is called",
  () => {
    const { box, content } = awkwardService("linux");
    const unit = box.write({ "../brainvault.service": content }).path("../brainvault.service");
    expect(spawnSync("systemd-analyze", ["verify", unit], { env: box.env, encoding: "utf8" })).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(String(content)).toContain(`my \\"brain\\" 100%% $$HOME <&>'\\nExecStop=x"`);
  },
);

test("the folder's name stays text for launchd and Task Scheduler", () => {
  expect(String(awkwardService("darwin").content)).toContain("my &#34;brain&#34; 100% $HOME &#60;&#38;&#62;");
  expect(awkwardService("win32").content.toString("utf16le")).toContain(
    "my \\&#34;brain\\&#34; 100% $HOME &#60;&#38;&#62;",
  );
});

test.each(["linux", "darwin", "win32"])(
  "a service's file is read back on %s, whatever the folder is called",
  (platform) => {
    const { box, manager, content } = awkwardService(platform);
    const brain = readBrainFolder(box.host, box.root);
    expect(commandIn(manager, content).slice(-8)).toEqual(autosyncJob(brain, 60).command);
    leaveStaleService(box, platform);
    expect(installedService(brain, platform)).toEqual({
      manager,
      interval: 45,
      stale: "it starts /gone/v20.1.0/node, which is gone",
    });
  },
);

test("the pause doubles while syncs fail, up to a quarter of an hour", () => {
  expect([0, 1, 2, 3, 50].map((failures) => pauseSeconds(60, failures))).toEqual([60, 60, 120, 240, 900]);
});
