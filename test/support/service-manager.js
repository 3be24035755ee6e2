import { chmodSync } from "node:fs";
import { onTestFinished } from "vitest";

export const RUN_UNIT = `if [ "$2" = enable ]; then eval "$(sed -n 's/^ExecStart=//p' "$XDG_CONFIG_HOME/systemd/user/$4")" >/dev/null 2>&1 & fi`;

/** Puts a stand-in for each service manager on the PATH, so that no test reaches a real one. */
export function withManager(box, script, stop = ["autosync", "stop"]) {
  for (const name of ["systemctl", "launchctl"])
    chmodSync(box.write({ [`../bin/${name}`]: `#!/bin/sh\n${script}\n` }).path(`../bin/${name}`), 0o755);
  box.env = { ...box.env, PATH: `${box.path("../bin")}:${box.env.PATH}` };
  onTestFinished(() => box.run(stop));
  return box;
}
