// LinkedIn's export is a zip of CSV files. Columns are read by name, since they come and go.
import { fileNameOf } from "../../brain/paths.js";
import { decodeText } from "../documents/documents.js";
import { markdownTable } from "../documents/markdown-table.js";
import { type Input, readWhole } from "../input.js";
import { cannotImport, type Item, type Items, reasonFor, skipped } from "../item.js";
import { profileNote } from "./profile-note.js";

export const LINKEDIN_TABLE = /^(?:Profile|Positions|Education|Skills|Projects|Connections)\.csv$/;

interface Table {
  title: string;
  /** Its header has this column. */
  sign: string;
  /** Birth dates, addresses and other people's mail addresses are left out. */
  columns: string[];
}

const NAME = ["First Name", "Last Name"];
const TABLES: Record<string, Table> = {
  profile: {
    title: "About me",
    sign: "Headline",
    columns: [...NAME, "Headline", "Summary", "Industry", "Geo Location", "Websites"],
  },
  positions: {
    title: "Positions",
    sign: "Company Name",
    columns: ["Title", "Company Name", "Started On", "Finished On", "Location", "Description"],
  },
  education: {
    title: "Education",
    sign: "School Name",
    columns: ["School Name", "Degree Name", "Start Date", "End Date", "Notes"],
  },
  skills: { title: "Skills", sign: "Name", columns: ["Name"] },
  projects: { title: "Projects", sign: "Title", columns: ["Title", "Started On", "Finished On", "Description", "Url"] },
  connections: {
    title: "Connections",
    sign: "Connected On",
    columns: [...NAME, "Company", "Position", "Connected On"],
  },
};
const MOST_MEGABYTES = 20;

/** One note for each table. */
export async function* readLinkedIn(inputs: Input[]): Items {
  const items: Item[] = [];
  for (const input of inputs)
    items.push(await readTable(input).catch((error) => skipped(input.source, reasonFor(error))));
  // Any folder may have a list of skills or projects. The other tables have columns that give LinkedIn away.
  const isLinkedIn = items.some((item) => item.kind === "note" && !/skills|projects/.test(item.name));
  for (const [at, item] of items.entries())
    yield isLinkedIn || item.kind !== "note" || !inputs[at]?.isBulk ? item : skipped(item.source, "is not a document");
}

async function readTable(input: Input): Promise<Item> {
  const name = fileNameOf(input.name).replace(".csv", "").toLowerCase();
  const table = TABLES[name] as Table;
  const rows = await readRows(input, table);
  const body = `From ${fileNameOf(input.name)} in LinkedIn's export.\n\n${markdownTable(rows)}`;
  return profileNote(
    { source: input.source, key: "linkedin" },
    `linkedin-${name}`,
    `${table.title}, from LinkedIn`,
    body,
  );
}

async function readRows(input: Input, { sign, columns }: Table): Promise<string[][]> {
  const { parse } = await import("csv-parse/sync");
  const { text } = decodeText(await readWhole(input, MOST_MEGABYTES));
  const records: string[][] = parse(text, {
    relaxColumnCount: true,
    relaxQuotes: true,
    skipEmptyLines: true,
    trim: true,
  });
  // Connections.csv has some lines of notes above its header.
  const start = records.findIndex((record) => record.includes(sign));
  const header = records[start];
  if (!header) throw cannotImport(`has no column "${sign}", so it is not LinkedIn's`);
  const present = columns.filter((column) => header.includes(column));
  const rows = records.slice(start + 1).map((record) => present.map((column) => record[header.indexOf(column)] ?? ""));
  if (rows.length === 0) throw cannotImport("has no rows");
  return [present, ...rows.filter((row) => row.slice(0, 2).some(Boolean))];
}
