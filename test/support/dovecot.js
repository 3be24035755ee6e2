import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { eventually, Sandbox } from "./sandbox.js";

export const LOGIN = { user: "ada@example.com", password: "correct-horse" };

/** Starts a server on loopback, and returns its port. It ends with the test. */
export async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** Runs Dovecot 2.3 on loopback, from a folder of its own, with these messages in `INBOX` and `Sent`. */
export async function dovecot({ inbox, sent }) {
  const box = new Sandbox(mkdtempSync(join(tmpdir(), "imap-")), {});
  const probe = createServer();
  const port = await listening(probe);
  probe.close();
  // It refuses to read mail as root.
  const isRoot = process.getuid() === 0;
  const user = isRoot ? "nobody" : userInfo().username;
  const group = execFileSync("id", ["-gn", user], { encoding: "utf8" }).trim();
  const inMaildir = (folder, messages) =>
    messages.map((message, at) => [`mail/${folder}cur/${at + 1}.test:2,`, message]);
  box.write({
    ...Object.fromEntries([...inMaildir("", inbox), ...inMaildir(".Sent/", sent)]),
    users: `${LOGIN.user}:{PLAIN}${LOGIN.password}\n`,
    "dovecot.conf": `
      base_dir = ${box.path("run")}
      state_dir = ${box.path("state")}
      log_path = ${box.path("log")}
      listen = 127.0.0.1
      protocols = imap
      ssl = no
      auth_failure_delay = 0
      first_valid_uid = 1
      mail_location = maildir:${box.path("mail")}
      ${isRoot ? "" : `default_internal_user = ${user}\ndefault_internal_group = ${group}\ndefault_login_user = ${user}`}
      passdb {\n driver = passwd-file\n args = ${box.path("users")}\n}
      userdb {\n driver = static\n args = uid=${user} gid=${group} home=${box.path("mail")}\n}
      service anvil {\n chroot =\n unix_listener anvil-auth-penalty {\n mode = 0\n }\n}
      service imap-login {\n chroot =\n inet_listener imap {\n port = ${port}\n }\n}
    `,
  });
  chmodSync(box.root, 0o755);
  execFileSync("chown", ["-R", `${user}:${group}`, box.path("mail")]);
  const server = spawn("dovecot", ["-F", "-c", box.path("dovecot.conf")], { stdio: ["ignore", "ignore", "inherit"] });
  const ended = once(server, "exit");
  onTestFinished(async () => {
    server.kill();
    await ended;
    rmSync(box.root, { recursive: true, force: true, maxRetries: 5 });
  });
  const answers = (resolve) => {
    const socket = connect(port, "127.0.0.1").on("error", () => resolve(false));
    socket.once("data", () => resolve(socket.destroy()));
  };
  await eventually(() => new Promise(answers));
  return { port, mailbox: box };
}
