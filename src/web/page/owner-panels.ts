import { badge, type Child, count, h, hrefOf, linkTo, paragraph } from "./dom.js";
import type { LiveSource } from "./live-source.js";

/** What a panel needs to change the brain. `act` runs a request, tells how it went, and reloads the page's data. */
export interface Owner {
  source: LiveSource;
  act(work: () => Promise<string>): Promise<void>;
}

interface Proposal {
  id: string;
  file: string;
  by: string;
  reason: string;
  created: string;
  is_new: boolean;
  diff: string;
  supersedes?: string;
  merges?: string;
}

export interface Status {
  proposals: number;
  branch: string | null;
  uncommitted: string;
  last_sync: string | null;
  last_error: string | null;
  conflicts: { file: string; copy: string }[];
  held: { file: string; reason: string }[];
  tiers: { vault?: number };
}

export async function readStatus(source: LiveSource): Promise<Status> {
  return (await source.get<{ brains: [Status] }>("status")).brains[0];
}

function button(label: string, onclick: () => unknown, kind?: "primary"): HTMLElement {
  return h("button", { class: kind, onclick }, label);
}

/** A handler that sends a request, and says `done` if it worked. */
function posting({ source, act }: Owner, route: string, body: object, done: string): () => Promise<void> {
  return () => act(() => source.post(route, body).then(() => done));
}

export async function capturePanel({ source, act }: Owner): Promise<Child[]> {
  const text = h("textarea", {
    "aria-label": "What to remember",
    placeholder: "One fact, decision or thought",
    rows: "7",
    autofocus: true,
  });
  const isPrivate = h("input", { type: "checkbox" });
  const save = (): Promise<void> =>
    act(async () => {
      const note = { text: text.value, private: isPrivate.checked };
      const { file, created } = await source.post<{ file: string; created: boolean }>("capture", note);
      history.pushState(null, "", hrefOf({ note: file }));
      return created ? `Saved as ${file}` : "That was known already.";
    });
  text.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) void save();
  });
  const { tiers } = await readStatus(source);
  const privateChoice = tiers.vault !== undefined && h("label", {}, isPrivate, " Private");
  const shortcut = h("small", {}, "Ctrl+Enter");
  const actions = paragraph("actions", button("Remember", save, "primary"), privateChoice, shortcut);
  return [h("h1", {}, "Capture"), text, actions];
}

export async function reviewPanel(owner: Owner): Promise<Child[]> {
  const { proposals } = await owner.source.get<{ proposals: Proposal[] }>("proposals");
  const card = ({ id, file, by, reason, created, is_new, diff, supersedes, merges }: Proposal): HTMLElement => {
    const accept = posting(owner, "review", { id, verdict: "accept" }, `Accepted ${file}`);
    const reject = posting(owner, "review", { id, verdict: "reject" }, `Rejected ${file}`);
    const lines = diff
      .split("\n")
      .map((line) => h("span", { class: { "+": "added", "-": "removed", "@": "hunk" }[line.charAt(0)] }, line));
    return h(
      "section",
      { class: "card" },
      h("h2", {}, file, is_new && badge("new", "shareable")),
      paragraph("meta", `${by}, ${created.slice(0, 10)}${reason && `: ${reason}`}`),
      supersedes && paragraph("notice", `It also ${merges ? "deletes" : "deprecates"} ${supersedes}.`),
      h("pre", { class: "diff", tabindex: "0" }, lines),
      paragraph("actions", button("Accept", accept, "primary"), button("Reject", reject)),
    );
  };
  const cards = proposals.length > 0 ? proposals.map(card) : [paragraph("meta", "Nothing waits for review.")];
  return [h("h1", {}, "Review"), ...cards];
}

export async function syncPanel(owner: Owner): Promise<Child[]> {
  const { branch, uncommitted, last_sync, last_error, conflicts, held } = await readStatus(owner.source);
  const conflictCard = ({ file, copy }: Status["conflicts"][number]): HTMLElement => {
    const keeping = (keep: string): HTMLElement =>
      button(`Keep ${keep}`, posting(owner, "resolve", { copy, keep }, `Resolved ${file}`));
    const links = [linkTo({ note: file }, "The current version"), " differs from ", linkTo({ note: copy }, "the copy")];
    const actions = paragraph("actions", keeping("current"), keeping("copy"));
    return h("section", { class: "card" }, h("h2", {}, file), h("p", {}, links, "."), actions);
  };
  const changes = count(uncommitted.split("\n").filter(Boolean).length, "uncommitted change");
  const when = last_sync ? new Date(last_sync).toLocaleString() : "never";
  const state = branch ? `On ${branch}, with ${changes}. Last sync: ${when}.` : "This brain is not on a git branch.";
  return [
    h("h1", {}, "Sync"),
    paragraph("meta", state),
    last_error && paragraph("notice", last_error),
    ...held.map(({ file, reason }) => paragraph("notice", `${file} is held back: ${reason}`)),
    paragraph("actions", button("Sync now", posting(owner, "sync", {}, "Synced."), "primary")),
    ...conflicts.map(conflictCard),
  ];
}
