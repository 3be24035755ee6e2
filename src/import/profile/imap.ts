// Reads headers only, from mailboxes that are opened read-only. The password is held in memory and nowhere else.
import { ImapFlow } from "imapflow";
import { VaultError } from "../../errors.js";
import type { Progress } from "../../indexer/refresh/build.js";
import { decode } from "../../note/decode.js";
import type { Item } from "../item.js";
import { HEADERS } from "./mail-headers.js";
import { MailTally } from "./mail-tally.js";

const TIME_OUT = 60_000;
const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/** Nothing is returned unless every message was read, since half a mailbox would replace a whole profile. */
export async function readImap(url: URL, password: string, since: number, onProgress?: Progress): Promise<Item[]> {
  const user = decodeURIComponent(url.username);
  const isSecure = url.protocol === "imaps:";
  const client = new ImapFlow({
    host: url.hostname.replace(/[[\]]/g, ""),
    port: Number(url.port || (isSecure ? 993 : 143)),
    secure: isSecure,
    // The password must not cross a network in the clear.
    doSTARTTLS: isSecure ? undefined : !LOOPBACK.test(url.hostname),
    auth: { user, pass: password },
    logger: false,
    disableAutoIdle: true,
    connectionTimeout: TIME_OUT,
    socketTimeout: TIME_OUT,
  });
  // The command that is under way fails too, and reports it.
  client.on("error", () => undefined);
  const tally = new MailTally(since, user);
  tally.begin(`${url.protocol}//${user}@${url.host}`, url.host + url.pathname);
  let isConnected = false;
  try {
    await client.connect();
    isConnected = true;
    const named = decodeURIComponent(url.pathname.slice(1));
    for (const mailbox of named ? [named] : await usualMailboxes(client))
      await readMailbox(client, mailbox, since, tally, onProgress);
    await client.logout().catch(() => undefined);
  } catch (error) {
    throw explained(error as ImapError, url, isConnected && !client.usable);
  } finally {
    client.close();
  }
  return tally.notes();
}

/** Gmail has one folder with all mail. Elsewhere it is what came in, what went out, and the archive. */
async function usualMailboxes(client: ImapFlow): Promise<string[]> {
  const all = await client.list();
  const usedAs = (...uses: string[]): string[] =>
    all.filter(({ specialUse = "" }) => uses.includes(specialUse)).map(({ path }) => path);
  return usedAs("\\All").length > 0 ? usedAs("\\All") : ["INBOX", ...usedAs("\\Sent", "\\Archive")];
}

async function readMailbox(
  client: ImapFlow,
  path: string,
  since: number,
  tally: MailTally,
  onProgress?: Progress,
): Promise<void> {
  const { exists } = await client.mailboxOpen(path, { readOnly: true });
  let done = 0;
  for await (const { headers } of exists > 0
    ? client.fetch(since > 0 ? { since: new Date(since) } : "1:*", { headers: HEADERS })
    : []) {
    if (headers) tally.add(decode(headers).text);
    if (++done % 500 === 0) onProgress?.(done, exists);
  }
  if (done >= 500) onProgress?.(exists, exists);
  if (!client.usable) throw new Error("the connection was closed");
}

type ImapError = Error & { authenticationFailed?: boolean; responseText?: string };

function explained(
  { authenticationFailed, responseText, message }: ImapError,
  { host }: URL,
  wasDropped: boolean,
): VaultError {
  if (wasDropped)
    return new VaultError("offline", `${host} dropped the connection`, "Nothing was written from it. Run this again.");
  const hint = "Check the user and the password. Gmail and iCloud need an app password.";
  if (authenticationFailed) return new VaultError("auth", `${host} refused the login`, hint);
  return new VaultError(
    "offline",
    `cannot read mail from ${host}: ${responseText ?? message}`,
    "Check the address. Nothing was written from it.",
  );
}
