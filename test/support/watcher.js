import { eventually } from "./sandbox.js";

/** Runs a command, and says whether a watcher `answered`, `did not answer`, or was `not asked`. */
export function ask(box, args, { env, ...options } = {}) {
  const { stdout, stderr, status } = box.run([...args, "--json"], {
    ...options,
    env: { BRAINVAULT_DEBUG: "1", ...env },
  });
  return { watcher: /^the watcher (.+)/m.exec(stderr)?.[1] ?? "not asked", stdout, status };
}

export function untilAnswering(box) {
  return eventually(() => ask(box, ["search", "anything"]).watcher === "answered");
}

export async function startWatcher(box, args = ["watch"]) {
  const running = box.start(args);
  await untilAnswering(box);
  return running;
}
