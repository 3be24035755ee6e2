// Counts who writes to whom and about what, in bounded memory. It draws no conclusions: each line has its evidence.

import { literalText } from "../documents/documents.js";
import { markdownTable } from "../documents/markdown-table.js";
import { type Item, skipped } from "../item.js";
import { type Mail, type Mailbox, readHeaders } from "./mail-headers.js";
import { profileNote } from "./profile-note.js";
import { SeenTexts } from "./seen-texts.js";
import { threadOf, topicsIn } from "./subject-topics.js";

const KEPT = 20;
const LEAST_MESSAGES = 2;
const LEAST_SUBJECTS = 2;
const EXAMPLES = 2;
const MOST_ENTRIES = 10_000;
/** Being one of so many recipients says nothing about a person. */
const CROWD = 15;

interface Entry {
  name: string;
  /** A person's messages, or a topic's different subjects. */
  count: number;
  /** How many of a person's messages they wrote. */
  wrote: number;
  first: string;
  last: string;
  subjects: string[];
}

class Entries extends Map<string, Entry> {
  add(key: string, name: string, day: string, thread: string): Entry {
    const entry = this.get(key) ?? this.start(key);
    entry.count++;
    if (entry.name === "") entry.name = detached(name);
    if (day !== "" && (entry.first === "" || day < entry.first)) entry.first = day;
    if (day > entry.last) entry.last = day;
    if (thread !== "" && entry.subjects.length < EXAMPLES && !entry.subjects.includes(thread))
      entry.subjects.push(thread);
    return entry;
  }

  /** When it is full, the rarer half is forgotten. The counts of those that come back are then too low. */
  private start(key: string): Entry {
    if (this.size >= MOST_ENTRIES)
      for (const [rare] of [...this].sort((a, b) => a[1].count - b[1].count).slice(0, MOST_ENTRIES / 2))
        this.delete(rare);
    const entry = { name: "", count: 0, wrote: 0, first: "", last: "", subjects: [] };
    this.set(detached(key), entry);
    return entry;
  }
}

export class MailTally {
  private readonly seen = new SeenTexts();
  private readonly people = new Entries();
  private readonly topics = new Entries();
  private readonly owners = new Entries();
  /** Their names, by their sources. */
  private readonly mailboxes = new Map<string, string>();
  private counted = 0;
  private automatic = 0;
  private readonly firstDay: string;

  /** `login` is the owner's address, if that is known. */
  constructor(
    since: number,
    private readonly login = "",
  ) {
    this.firstDay = since > 0 ? new Date(since).toISOString().slice(0, 10) : "";
  }

  begin(source: string, name: string): void {
    this.mailboxes.set(source, name);
  }

  add(headerBlock: string): void {
    const mail = readHeaders(headerBlock);
    if (mail.day < this.firstDay || !this.seen.add(`id ${mail.id}`)) return;
    if (mail.owner) this.owners.add(mail.owner, "", "", "");
    if (mail.isAutomatic) this.automatic++;
    else this.count(mail);
  }

  private count({ from, to, subject, day }: Mail): void {
    this.counted++;
    const thread = detached(threadOf(subject));
    const { address: sender, name } = from as Mailbox;
    this.people.add(sender, name, day, thread).wrote++;
    const recipients = new Map(to.map((one) => [one.address, one.name]));
    recipients.delete(sender);
    if (recipients.size < CROWD)
      for (const [address, called] of recipients) this.people.add(address, called, day, thread);
    if (!this.seen.add(`subject ${thread.toLowerCase()}`)) return;
    for (const [key, topic] of new Map(topicsIn(thread).map((one) => [one.toLowerCase(), one])))
      this.topics.add(key, topic, day, thread);
  }

  /** The owner is whoever the headers say, or else whoever is on most of the mail. */
  private ownAddresses(): string[] {
    const byCount = (entries: Entries): string[] =>
      [...entries].sort((a, b) => b[1].count - a[1].count).map(([address]) => address);
    const named = [this.login.toLowerCase(), ...byCount(this.owners)].filter((address) => this.people.has(address));
    return named.length > 0 ? [...new Set(named)] : byCount(this.people).slice(0, 1);
  }

  notes(): Item[] {
    if (this.mailboxes.size === 0) return [];
    const source = [...this.mailboxes.keys()].slice(0, 5).join(", ");
    const own = this.ownAddresses();
    const people = this.topPeople(own);
    const projects = this.topProjects();
    const basis = `Drawn from the headers of ${this.counted} messages of ${own[0]}. Newsletters and notifications left out: ${this.automatic}.`;
    // Next year's export updates these notes, wherever it lies. Other mailboxes of the same person get their own.
    const mailbox = { source, key: ["mail", own[0], ...[...this.mailboxes.values()].sort()].join("\0") };
    const note = (name: string, title: string, rows: string[][]): Item[] =>
      rows.length > 1 ? [profileNote(mailbox, name, title, `${literalText(basis)}\n\n${markdownTable(rows)}`)] : [];
    const notes = [
      ...note("people", "People I write with", [
        ["Name", "Address", "From them", "To them", "First", "Last", "Subjects"],
        ...people,
      ]),
      ...note("projects", "Projects in my mail", [
        ["Project", "Different subjects", "First", "Last", "Subjects"],
        ...projects,
      ]),
    ];
    const reason = `has no person with two messages and no project with two subjects, among ${this.counted + this.automatic} messages`;
    return notes.length > 0 ? notes : [skipped(source, reason)];
  }

  /** Mail in both directions counts for more. */
  private topPeople(own: string[]): string[][] {
    const weightOf = ({ count, wrote }: Entry): number => count + 2 * Math.min(wrote, count - wrote);
    const known = [...this.people].filter(([address, { count }]) => count >= LEAST_MESSAGES && !own.includes(address));
    known.sort((a, b) => weightOf(b[1]) - weightOf(a[1]));
    return known
      .slice(0, KEPT)
      .map(([address, entry]) => [
        entry.name,
        address,
        String(entry.wrote),
        String(entry.count - entry.wrote),
        ...evidenceOf(entry),
      ]);
  }

  /** Of topics that share a word, or come from the very same subjects, the commonest stands for all. */
  private topProjects(): string[][] {
    const names = new Set(
      [...this.people.values()].flatMap(({ name, count }) =>
        count >= LEAST_MESSAGES ? name.toLowerCase().split(" ") : [],
      ),
    );
    const candidates = [...this.topics].filter(
      ([key, { count }]) => count >= LEAST_SUBJECTS && !key.split(" ").every((word) => names.has(word)),
    );
    candidates.sort((a, b) => b[1].count - a[1].count || b[0].length - a[0].length);
    const taken = new Set<string>();
    const rows: string[][] = [];
    for (const [key, entry] of candidates) {
      const marks = [...key.split(" "), `${entry.count} ${entry.subjects}`];
      if (rows.length === KEPT || marks.some((mark) => taken.has(mark))) continue;
      for (const mark of marks) taken.add(mark);
      rows.push([entry.name, String(entry.count), ...evidenceOf(entry)]);
    }
    return rows;
  }
}

function evidenceOf({ first, last, subjects }: Entry): string[] {
  return [first, last, subjects.join("; ")];
}

/** A copy. V8 keeps the whole header block alive for as long as a slice of it is. */
function detached(text: string): string {
  return Buffer.from(text).toString();
}
