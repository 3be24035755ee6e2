import { join } from "node:path";
import { VaultError } from "../../errors.js";
import { attempt } from "../../system/attempt.js";
import { readStored, writeStored } from "../../system/files.js";
import { configFolder, type Host } from "../../system/host.js";
import type { Endpoint, Provider } from "./provider.js";

const PROVIDER_FORMAT = 1;

export interface ProviderChoice {
  local?: boolean;
  url?: string;
  model?: string;
  keyEnv?: string;
}

/** Read from the user's own config and never from a brain, where a teammate could point it elsewhere. */
export async function providerOf(host: Host): Promise<Provider> {
  const endpoint = readStored<{ endpoint?: Endpoint }>(configPath(host), PROVIDER_FORMAT)?.endpoint;
  return endpoint
    ? (await import("./remote.js")).remoteProvider(host, checked(endpoint))
    : (await import("./local/provider.js")).localProvider;
}

/** The name of the variable that holds the endpoint's key, if the user has set one. */
export function embeddingKeyVariable(host: Host): string | undefined {
  return attempt(
    () => checked(readStored<{ endpoint: Endpoint }>(configPath(host), PROVIDER_FORMAT)?.endpoint ?? {}).key_env,
  );
}

export function chooseProvider(host: Host, { local, url, model, keyEnv }: ProviderChoice): void {
  const isRemote = [url, model, keyEnv].some((given) => given !== undefined);
  if (local && isRemote) throw new VaultError("usage", "--local takes no endpoint", "Give either it or --url.");
  if (!local && !isRemote) return;
  const endpoint = local ? undefined : checked({ url, model, key_env: keyEnv });
  // This throws if a later release wrote the file, which must then not be overwritten.
  readStored(configPath(host), PROVIDER_FORMAT);
  writeStored(configPath(host), PROVIDER_FORMAT, { endpoint });
}

function checked({ url = "", model, key_env }: Partial<Endpoint>): Endpoint {
  const hint = "For Ollama: vault embed --url http://localhost:11434/v1 --model nomic-embed-text";
  if (!/^https?:\/\/[^@/]+(?:\/|$)/.test(url) || !URL.canParse(url) || !model)
    throw new VaultError("usage", "an endpoint needs an http(s) --url without a password, and a --model", hint);
  if (key_env !== undefined && !/^[A-Za-z_]\w*$/.test(key_env))
    throw new VaultError("usage", "--key-env takes the name of a variable, not the key", "Such as OPENAI_API_KEY.");
  return { url: url.replace(/(?:\/embeddings)?\/*$/, ""), model, key_env };
}

function configPath(host: Host): string {
  return join(configFolder(host), "embedding.json");
}
