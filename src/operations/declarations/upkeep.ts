import type { Progress } from "../../indexer/refresh/build.js";
import type { IndexResult } from "../../view/index-result.js";
import { ciSource, tier } from "../fields.js";
import { openSession } from "../open.js";
import { machineOperation, operation, unchecked } from "../operation.js";

export const UPKEEP = {
  doctor: machineOperation({
    command: "doctor",
    summary: "Check git, keys, hooks, the index and the agents, and say how to fix what is wrong",
    effect: "admin",
    input: {
      fix: { kind: "flag", help: "make the repairs that are safe" },
      deep: { kind: "flag", help: "also scan all history for secrets, open each sealed file, and run git fsck" },
      ciSource,
      refresh: { kind: "flag", only: "cli", helpForNo: "for Kluris's scripts; skills are refreshed only with --fix" },
      brain: { kind: "brain" },
    },
    examples: ["doctor", "doctor --fix"],
    async run(host, input) {
      const { doctor } = await import("../../doctor/doctor.js");
      return doctor(host, () => openSession(input.brain, host), input);
    },
  }),
  index: operation({
    command: "index",
    summary: "Refresh the index now, and list files with problems",
    effect: "read",
    input: { rebuild: { kind: "flag", help: "discard the index and read every note again" }, tier },
    examples: ["index", "index --rebuild --brain ~/notes"],
    async run(session, input) {
      const { indexReport } = await import("../../upkeep/index-report.js");
      return indexReport(await session.view(input, { rebuild: input.rebuild }));
    },
  }),
  embed: operation({
    command: "embed",
    summary: "Compute the vectors for search by meaning",
    effect: "admin",
    anyFolder: true,
    input: {
      local: { kind: "flag", help: "use the local model from now on (the default)" },
      url: { kind: "text", help: "use this OpenAI-compatible endpoint from now on" },
      model: { kind: "text", label: "name", help: "the endpoint's model" },
      keyEnv: { kind: "text", label: "name", help: "the variable that holds the endpoint's key" },
      onProgress: unchecked<Progress>(),
      dryRun: { kind: "flag", only: "library" },
      tier,
    },
    examples: ["embed", "embed --tier vault", "embed --url http://localhost:11434/v1 --model nomic-embed-text"],
    async run(session, input) {
      const { embed } = await import("../../search/semantic/embed.js");
      return embed(await session.view(input), () => session.view({ tier: "shareable" }), input);
    },
  }),
  watch: operation({
    command: "watch",
    summary: "Keep the index fresh as files change",
    // With `dream` it writes, and then asks for the whole brain itself.
    effect: "read",
    input: {
      dream: { kind: "flag", help: "keep the maps current too" },
      onRefresh: unchecked<(result: IndexResult) => void>(),
      onWarning: unchecked<(message: string) => void>(),
      tier,
    },
    examples: ["watch", "watch --dream"],
    run: async (session, input) => (await import("../../upkeep/watch.js")).watch(session, input),
  }),
};
