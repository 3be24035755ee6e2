import { type Input, readWhole } from "../input.js";
import { cannotImport } from "../item.js";

const TIME_OUT = 60_000;
const MOST_MEGABYTES = 100;

/** Fetches that one address and its redirects, and nothing that the page refers to. */
export async function fetchInput(address: URL): Promise<Input> {
  const url = new URL(address);
  url.hash = "";
  const response = await fetch(url, { signal: AbortSignal.timeout(TIME_OUT) }).catch(refuse);
  if (!response.ok) {
    await response.body?.cancel();
    throw cannotImport(`answered ${response.status} ${response.statusText}`.trim());
  }
  const bytes = await readWhole({ open: () => chunksOf(response) }, MOST_MEGABYTES);
  const words = `${url.hostname.replaceAll(".", "-")} ${unescaped(url.pathname)}`.split(/[\s/]+/).filter(Boolean);
  return {
    source: url.href,
    key: url.href,
    name: words.join("-"),
    size: bytes.length,
    isBulk: false,
    url: response.url,
    contentType: response.headers.get("content-type") ?? "",
    open: () => [bytes],
  };
}

async function* chunksOf({ body }: Response): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of body ?? []) yield Buffer.from(chunk);
  } catch (error) {
    refuse(error as Error);
  }
}

function unescaped(path: string): string {
  return process.getBuiltinModule("node:querystring").unescape(path);
}

function refuse(error: Error): never {
  if (error.name === "TimeoutError") throw cannotImport("did not arrive within a minute");
  throw cannotImport(`cannot be fetched: ${(error.cause as Error | undefined)?.message || error.message}`);
}
