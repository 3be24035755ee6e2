// Nothing is ever unpacked to the disk, so no name in an archive can lead anywhere.
import { type Entry, fromBufferPromise, getFileNameLowLevel, openPromise, type ZipFile } from "yauzl";
import { type Input, MEGABYTE, readWhole, withoutExtension } from "./input.js";
import { cannotImport } from "./item.js";

const MOST_ENTRIES = 100_000;
const MOST_UNPACKED = 16 * 1024 * MEGABYTE;
/** Text packs to a tenth or so. Above this size, an archive that packs a hundredfold holds no real text. */
const SUSPECT_FROM = 256 * MEGABYTE;
const MOST_RATIO = 100;
const MOST_NESTED_MEGABYTES = 100;

export interface Archive {
  /** By their paths inside it. */
  entries: Map<string, Input>;
  close(): void;
}

/** Judges an archive by the sizes that it declares. An entry that turns out larger fails as soon as it passes its size. */
export async function openZip(input: Input): Promise<Archive> {
  const options = { autoClose: false, decodeStrings: false };
  const bytes = input.path ? undefined : await readWhole(input, MOST_NESTED_MEGABYTES);
  const opening = bytes ? fromBufferPromise(bytes, options) : openPromise(input.path as string, options);
  const zip = await opening.catch(() => {
    throw cannotImport("is a zip or docx file that is damaged or cut short");
  });
  try {
    return { entries: await listEntries(zip, input), close: () => zip.close() };
  } catch (error) {
    zip.close();
    throw error;
  }
}

async function listEntries(zip: ZipFile, archive: Input): Promise<Archive["entries"]> {
  if (zip.entryCount > MOST_ENTRIES) throw cannotImport("has more than 100,000 entries, the limit for an archive");
  const limit = Math.min(MOST_UNPACKED, Math.max(SUSPECT_FROM, archive.size * MOST_RATIO));
  const entries: Archive["entries"] = new Map();
  let unpacked = 0;
  for await (const entry of zip.eachEntry()) {
    unpacked += entry.uncompressedSize;
    if (unpacked > limit)
      throw cannotImport(
        `unpacks to more than ${Math.floor(limit / MEGABYTE)} MB, the limit for an archive of its size`,
      );
    const path = getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
    if (path.endsWith("/")) continue;
    entries.set(path, {
      source: `${archive.source}/${path}`,
      key: `${archive.key}\0${path}`,
      name: `${withoutExtension(archive.name)}/${path}`,
      size: entry.uncompressedSize,
      isBulk: true,
      open: () => unpack(zip, entry),
    });
  }
  return entries;
}

async function* unpack(zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw cannotImport("is encrypted");
  yield* await zip.openReadStreamPromise(entry);
}
