// `lock` and `unlock` cover the vault tier and this machine's sources. Trouble with one does not hold up the other.
import { asVaultError, VaultError } from "../errors.js";
import * as vault from "../privacy/seal/vault.js";
import { lockSources, unlockSources } from "../sources/lock.js";
import type { Session } from "./session.js";

const NO_VAULT_TIER = {
  ok: true as const,
  sealed: 0,
  removed: 0,
  restored: 0,
  conflicts: [],
  problems: [],
  warnings: [],
};

export function lock(session: Session, options: vault.VaultOptions): Promise<vault.LockResult & { sources: number }> {
  const lockVault = async (): Promise<vault.LockResult> => {
    const result = await vault.lock(session.folder(), options);
    // A note that was moved into the private folder by hand is still in a dead part of the index.
    await session.view({}, { purge: true });
    return result;
  };
  const nothing = { ...NO_VAULT_TIER, locked: true, cleared: 0, kept: 0, committed: false, remnants: [] };
  return both(session, lockVault, lockSources, nothing);
}

export function unlock(session: Session, options: vault.VaultOptions): Promise<vault.SealResult & { sources: number }> {
  return both(session, () => vault.unlock(session.folder(), options), unlockSources, {
    ...NO_VAULT_TIER,
    locked: false,
  });
}

async function both<Result>(
  session: Session,
  onVault: () => Promise<Result>,
  onSources: typeof lockSources,
  nothing: Result,
): Promise<Result & { sources: number }> {
  const brain = session.folder();
  const [outcome] = await Promise.allSettled([onVault()]);
  const sources = await onSources(brain);
  if (outcome.status === "fulfilled") return { ...outcome.value, sources };
  if (sources === 0) throw outcome.reason;
  if (!brain.privateFolder) return { ...nothing, sources };
  const { code, message, hint } = asVaultError(outcome.reason);
  throw new VaultError(code, message, `${hint} That concerns only the vault tier: the sources are done.`);
}
