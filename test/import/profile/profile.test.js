import { connect, createServer } from "node:net";
import { expect, test } from "vitest";
import { MailTally } from "../../../src/import/profile/mail-tally.ts";
import { readMbox } from "../../../src/import/profile/mbox.ts";
import { mail, mbox, pdf, zip } from "../../support/documents.js";
import { dovecot, LOGIN, listening } from "../../support/dovecot.js";
import { brain, filesBelow } from "../../support/sandbox.js";
import { hasProgram } from "../../support/team.js";

const ADA = "Ada <ada@example.com>";
const JO = "=?UTF-8?Q?J=C3=B6_Park?= <Jo@partner.example>";
const inbox = [
  mail({ From: JO, To: ADA, Subject: "Heron launch dates" }, "From here on, a walrus.\n\nFrom the top: 2026\n"),
  mail({
    From: JO,
    To: ADA,
    Subject: "Budget for the\n Heron launch | v2",
    Date: "Fri, 10 Apr 2026 09:00:00 +0200 (CEST)",
  }),
  mail({ From: "Once <once@example.com>", To: ADA, Subject: "Osprey" }),
  mail({ From: "Once <once@example.com>", To: ADA, Subject: "Osprey" }),
  ...["one", "two"].flatMap((number) => [
    mail({
      From: "Shop <hello@shop.example>",
      To: ADA,
      Subject: `Big Sale ${number}`,
      "List-Unsubscribe": "<mailto:x@shop.example>",
    }),
    mail({ From: "no-reply@ci.example", To: ADA, Subject: `Build Failed ${number}` }),
  ]),
];
const sent = [mail({ From: ADA, To: `${JO}, "Cc, Only" <cc@example.com>`, Subject: "Re: Heron launch dates" })];

function expectProfile(box) {
  const rowsOf = (name) => box.read(`vault/me/profile/${name}.md`).match(/^\|.*/gm).slice(2);
  const evidence = "2026-03-03 | 2026-04-10 | Heron launch dates; Budget for the Heron launch \\| v2 |";
  expect(rowsOf("people")).toEqual([`| Jö Park | jo@partner.example | 2 | 1 | ${evidence}`]);
  expect(rowsOf("projects")).toEqual([`| Heron launch | 2 | ${evidence}`]);
  expect(JSON.stringify(box.snapshot())).not.toContain("walrus");
}

test.each(["\n", "\r\n"])("an mbox with %j gives people and projects, from its headers alone", async (lineEnd) => {
  const spam = ["a", "b"].map((Subject) =>
    mail({ From: "x@spam.example", To: ADA, Subject, "X-Gmail-Labels": "=?UTF-8?Q?Unread,Spam?=" }),
  );
  const box = await brain({ "../All mail": mbox([...inbox, ...sent, ...spam]).replaceAll("\n", lineEnd) });
  expect(box.json(["import", "../All mail"])).toMatchObject({ skipped: [], exit: 0 });
  expectProfile(box);
  expect(box.json(["import", "../All mail"])).toMatchObject({ updated: [], unchanged: 2 });
  expect(box.json(["import", "../All mail", "--since", "2026-04-01"]).skipped).toMatchObject([
    { reason: expect.stringContaining("among 1 messages") },
  ]);
});

test("where an mbox is cut into chunks makes no difference", async () => {
  const bytes = Buffer.from(mbox([...inbox, ...sent]));
  const digestsWith = async (size) => {
    const open = () =>
      Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
    const tally = new MailTally(0);
    await readMbox({ open, source: "mail" }, tally);
    return tally.notes().map(({ digest }) => digest);
  };
  const whole = await digestsWith(bytes.length);
  expect(whole).toEqual([expect.any(String), expect.any(String)]);
  for (const size of [1, 2, 5, 6, 7, 100]) expect(await digestsWith(size)).toEqual(whole);
});

test.runIf(hasProgram("dovecot"))(
  "IMAP is read-only, and a wrong password or a dropped connection changes nothing",
  async () => {
    const { port, mailbox } = await dovecot({ inbox, sent });
    const box = await brain();
    const messages = () => Object.keys(mailbox.snapshot("mail")).filter((path) => path.includes("cur/"));
    const unread = messages();
    const run = async (at, password) => {
      const { done } = box.start(["import", `imap://${LOGIN.user}@127.0.0.1:${at}`, "--json"], {
        env: { BRAINVAULT_IMAP_PASSWORD: password },
      });
      return JSON.parse((await done).stdout);
    };
    // It passes everything on, until the first messages have been asked for. Compression would hide that, so it is not offered.
    const dropping = createServer((client) => {
      const server = connect(port, "127.0.0.1");
      client.on("error", () => undefined).pipe(server);
      server.on("data", (bytes) => {
        if (!bytes.includes(" FETCH (")) return client.write(bytes);
        client.end(bytes.subarray(0, 300));
        server.destroy();
      });
    });

    expect(await run(port, "")).toMatchObject({ code: "auth", error: expect.stringContaining("needs a password") });
    expect(await run(port, "wrong")).toMatchObject({
      code: "auth",
      error: expect.stringContaining("refused the login"),
    });
    expect(await run(await listening(dropping), LOGIN.password)).toMatchObject({
      code: "offline",
      error: expect.stringContaining("dropped"),
    });
    expect(box.has("vault/me/profile")).toBe(false);
    expect(await run(port, LOGIN.password)).toMatchObject({ ok: true, skipped: [] });
    expectProfile(box);
    expect(messages()).toEqual(unread);
    expect(JSON.stringify(filesBelow(box.path("..")))).not.toContain(LOGIN.password);
  },
);

test("LinkedIn's export and its PDF give positions, in one's own lobe", async () => {
  const lines = [
    [10, "www.linkedin.com/in/ada (LinkedIn)"],
    [16, "Experience"],
    [12, "Zoo Ltd"],
    [10, "5 years"],
    [11.5, "Head keeper"],
    [10, "March 2023 - Present (3 years)"],
    [10, "Feeds the birds."],
    [11.5, "Keeper"],
    [10, "May 2021 - March 2023 (2 years)"],
    [9, "Page 1 of 1"],
  ];
  const box = await brain({
    "../Profile.pdf": pdf([lines.map(([size, text], at) => [72, 720 - 30 * at, size, text])]),
    "../linkedin.zip": zip({
      "Positions.csv": '\uFEFFStarted On,Company Name,Title,Description\r\nMar 2020,"Zoo, Ltd",Keeper,"Two\nlines"\r\n',
      "Connections.csv":
        'Notes:\n"Some ""addresses"" are missing."\n\nFirst Name,Last Name,Email Address,Company,Connected On\nJo,Park,jo@private.example,Aviary,03 Mar 2026\n',
      "Skills.csv": "Something else\n",
      "messages.csv": "walrus",
    }),
  });
  const { created, skipped } = box.json(["import", "../Profile.pdf", "../linkedin.zip"]);
  expect(created).toEqual(["", "-positions", "-connections"].map((name) => `vault/me/profile/linkedin${name}.md`));
  expect(skipped.map(({ item }) => item.split("/").at(-1))).toEqual(["messages.csv", "Skills.csv"]);
  expect(box.read(created[0])).toContain(
    "| Head keeper | Zoo Ltd | March 2023 | Present |\n| Keeper | Zoo Ltd | May 2021 | March 2023 |",
  );
  expect(box.read(created[1])).toContain("| Keeper | Zoo, Ltd | Mar 2020 | Two lines |");
  expect(box.read(created[2])).toContain("| Jo | Park | Aviary | 03 Mar 2026 |");
});

test("mailboxes that are imported together count as one, and one alone replaces nothing", async () => {
  const box = await brain({ "../mail/INBOX.mbox/mbox": mbox(inbox), "../mail/Sent.mbox/mbox": mbox(sent) });
  box.json(["import", "../mail"]);
  expect(box.json(["import", "../mail"])).toMatchObject({ updated: [], unchanged: 2 });
  expect(box.json(["import", "../mail/INBOX.mbox/mbox"]).updated).toEqual([]);
  expectProfile(box);
});
