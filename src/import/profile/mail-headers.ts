import { addressParser, decodeWords } from "postal-mime";

export interface Mailbox {
  name: string;
  address: string;
}

/** What is read of one message. Its body never is. */
export interface Mail {
  id: string;
  from?: Mailbox;
  to: Mailbox[];
  subject: string;
  /** As in 2026-03-05, or empty. */
  day: string;
  /** The owner's address, if the message shows it. */
  owner?: string;
  /** A newsletter, a notification or spam. */
  isAutomatic: boolean;
}

export const HEADERS =
  "message-id from to cc subject date delivered-to x-gmail-labels list-unsubscribe precedence auto-submitted".split(
    " ",
  );

const WANTED = new RegExp(`^(${HEADERS.join("|")})[ \\t]*:(.*(?:\\r?\\n[ \\t].*)*)`, "gim");
const LONGEST_VALUE = 4000;
const ROBOT =
  /(?:^|[._+-])(?:no[._-]?reply|do[._-]?not[._-]?reply|notifications?|notify|alerts?|mailer(?:-daemon)?|postmaster|bounces?|newsletters?|news|updates|digest|receipts?|invitations|automated)(?:[._+-].*)?@|@(?:.*\.)?(?:noreply|notifications?|bounces?)\./;
/** Gmail translates its labels. In other languages the headers of bulk mail, and who got most of the mail, decide. */
const JUNK_LABEL = /(?:^|,)\s*"?(?:spam|trash|drafts?|category[ _](?:promotions|social))"?\s*(?:,|$)/i;
const SENT_LABEL = /(?:^|,)\s*"?sent"?\s*(?:,|$)/i;

export function readHeaders(block: string): Mail {
  const headers = new Map<string, string>();
  for (const [, name = "", value = ""] of block.matchAll(WANTED))
    if (!headers.has(name.toLowerCase()))
      headers.set(name.toLowerCase(), value.slice(0, LONGEST_VALUE).replace(/\s+/g, " ").trim());
  const get = (name: string): string => headers.get(name) ?? "";
  const [from] = mailboxesIn(get("from"));
  const labels = decodeWords(get("x-gmail-labels"));
  const time = Date.parse(get("date").replace(/\(.*/, ""));
  const isBulk =
    headers.has("list-unsubscribe") ||
    /bulk|list|junk|auto/i.test(get("precedence")) ||
    /^auto/i.test(get("auto-submitted"));
  return {
    id: get("message-id") || ["from", "date", "subject"].map(get).join(),
    from,
    to: [...mailboxesIn(get("to")), ...mailboxesIn(get("cc"))].filter(({ address }) => !ROBOT.test(address)),
    subject: decodeWords(get("subject")),
    day: time > 0 && time < 1e14 ? new Date(time).toISOString().slice(0, 10) : "",
    owner: SENT_LABEL.test(labels) ? from?.address : mailboxesIn(get("delivered-to"))[0]?.address,
    isAutomatic: isBulk || JUNK_LABEL.test(labels) || !from || ROBOT.test(from.address),
  };
}

function mailboxesIn(header: string): Mailbox[] {
  const all = header === "" ? [] : addressParser(header, { flatten: true });
  return all.flatMap(({ name, address }) => (address?.includes("@") ? { name, address: address.toLowerCase() } : []));
}
