import { VaultError } from "../errors.js";

const SECONDS: Record<string, number> = { "": 1, s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

/** The seconds in `90`, `90s`, `15m`, `6h`, `1d` or `2w`. Throws for anything else, and for zero. */
export function requireDuration(name: string, typed: string): number {
  const [, number, unit = ""] = /^(\d{1,6}(?:\.\d+)?) ?([smhdw]?)$/.exec(typed.trim()) ?? [];
  const seconds = Number(number) * (SECONDS[unit] as number);
  if (seconds > 0) return seconds;
  throw new VaultError("usage", `${name} cannot be "${typed}"`, "Give a length of time, such as 90s, 15m, 6h or 1d.");
}
