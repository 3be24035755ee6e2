import type { Progress } from "../../indexer/refresh/build.js";
import { dryRun, intoTier } from "../fields.js";
import { machineOperation, operation, unchecked } from "../operation.js";

export const IMPORT = {
  import: operation({
    command: "import",
    commandSummary: "Bring in documents, conversations, agents' files and mail, or list what there is",
    summary: "Bring in documents, conversations, agents' files and mail",
    effect: "admin",
    input: {
      what: { kind: "list", from: "argument", label: "path|url|kind", required: true },
      since: { kind: "text", label: "date", help: "only what is newer than 2026-03-05, or within 7d, 2w, 3m or 1y" },
      lobe: { kind: "lobe", help: "where the notes go (default: imports)" },
      tier: { ...intoTier, help: "the tier for the notes (default: internal, but vault/me/ for a folder or memory)" },
      keep: { kind: "flag", help: "seal conversations and commits to your own keys, so that they sync" },
      propose: { kind: "flag", help: "queue the notes for review" },
      askPassword: unchecked<(mailbox: string) => Promise<string>>(),
      onProgress: unchecked<Progress>(),
      dryRun,
    },
    examples: [
      "import",
      "import sessions memory instructions commits --since 3m",
      "import handbook.pdf --lobe operations",
      "import ~/Downloads/chatgpt-export.zip --keep",
      "import imaps://ada@example.com@imap.example.com",
    ],
    run: async (session, input) => (await import("../../import/import.js")).importAll(session, input.what, input),
  }),
  findImports: machineOperation({
    command: "import",
    summary: "List what there is to import on this machine and in this project",
    effect: "read",
    input: {},
    run: async (host) => ({
      ok: true as const,
      found: await (await import("../../import/targets.js")).findKinds(host),
    }),
  }),
};
