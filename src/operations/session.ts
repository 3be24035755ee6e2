import { type BrainFolder, readBrainFolder } from "../brain/folder.js";
import type { BrainLocation } from "../brain/locate.js";
import { parentsOf } from "../brain/parents.js";
import { findCrashLogs } from "../brain/plan/crash-log.js";
import { isAbove, parseTier, type Tier } from "../brain/tiers.js";
import type { Grant } from "../brain/tokens.js";
import { VaultError } from "../errors.js";
import type { Progress } from "../indexer/refresh/build.js";
import type { ChangeDetector } from "../indexer/refresh/change-detector.js";
import type { RefreshOptions } from "../indexer/refresh/store.js";
import { keepRecallTable } from "../rules/recall/keep-table.js";
import { TRUST_FILES } from "../rules/trust/record.js";
import { cached } from "../system/cached.js";
import { isDryRun } from "../system/dry-run.js";
import { statIfPresent } from "../system/files.js";
import type { Host } from "../system/host.js";
import { BrainIndex } from "../view/brain-index.js";
import type { ReadOptions, Scope, View } from "../view/view.js";

/** Whose session it is: a token's rights, or the owner's. They decide which effects it may have. */
export type Rights = Grant["rights"] | "owner";

export interface SessionOptions {
  /** By default the owner's, or with a limit those of a token that may write. */
  rights?: Rights;
  /** Who its writes are recorded as coming from, whatever they say themselves. */
  author?: string;
  /** For an owner who may do everything, but on a screen that should show no more than this. */
  highestTier?: Tier;
  /** A ceiling that no call can raise. It is also the default scope. */
  limit?: Scope;
  onProgress?: Progress;
  watchFiles?: boolean;
}

/** What every operation on one brain starts from: the folder as it is now, and a fresh view of it. */
export class Session {
  constructor(
    readonly host: Host,
    readonly location: BrainLocation,
    readonly options: SessionOptions,
    private readonly index = new BrainIndex(options.watchFiles),
  ) {}

  with(options: SessionOptions): Session {
    return new Session(this.host, this.location, { ...this.options, ...options }, this.index);
  }

  /** The owner's session for another process, which shares this one's index. */
  forCaller(cwd: string, location: BrainLocation): Session {
    return new Session({ ...this.host, cwd }, location, {}, this.index);
  }

  detector(): ChangeDetector | undefined {
    return this.index.detector(this.folder());
  }

  /** It can only narrow what this session sees. */
  limitedTo(limit: Scope): Session {
    const { tier, lobes, isGuest } = this.scope(limit);
    return this.with({ limit: { tier, lobes: lobes ?? limit.lobes, isGuest: isGuest ?? limit.isGuest } });
  }

  /** Checks the files once, and gives a session that answers every read as of that moment, up to that tier. */
  async snapshot(options: ReadOptions): Promise<Session> {
    const highest = this.scope(options).tier;
    const views = new Map([[highest, Promise.resolve(await this.view(options))]]);
    const view = ({ tier = highest }: ReadOptions): Promise<View> => {
      const allowed = isAbove(tier, highest) ? highest : tier;
      return cached(views, allowed, () => this.view({ tier: allowed }));
    };
    return Object.assign(this.with({ highestTier: highest }), { view });
  }

  get isLimited(): boolean {
    return this.options.limit !== undefined;
  }

  /** Whether the caller works at this machine and sees both plain tiers whole, as the user's own agent does. */
  get isLocal(): boolean {
    const { limit } = this.options;
    return !limit || (!limit.isGuest && !limit.lobes && limit.tier !== "shareable");
  }

  get rights(): Rights {
    return this.options.rights ?? (this.isLimited ? "write" : "owner");
  }

  get highestTier(): Tier | undefined {
    return this.options.limit?.tier ?? this.options.highestTier;
  }

  unlimited(): this {
    if (this.isLimited) throw this.refusal();
    return this;
  }

  refusal(): VaultError {
    const hint = "Open the brain without a limit to do this.";
    return new VaultError("refused", "this reader is limited to part of the brain", hint);
  }

  folder(): BrainFolder {
    return readBrainFolder(this.host, this.location.path, this.location.name);
  }

  scope({ tier }: ReadOptions): Scope {
    const { limit } = this.options;
    const wanted = parseTier(tier ?? limit?.tier);
    return {
      tier: limit && isAbove(wanted, limit.tier) ? limit.tier : wanted,
      lobes: limit?.lobes,
      isGuest: limit?.isGuest,
    };
  }

  /** The brains above this one that the user has registered, nearest first. Their vault tiers are never read. */
  async parentViews({ brain, scope }: View, refresh?: RefreshOptions): Promise<View[]> {
    const views: View[] = [];
    const tier = scope.tier === "vault" ? "internal" : scope.tier;
    for (const { root, name } of scope.isGuest || scope.lobes ? [] : parentsOf(brain)) {
      const parent = new Session(this.host, { path: root, name }, {}, this.index);
      const view = await parent.view({ tier }, refresh).catch(() => null);
      if (view) views.push(view);
    }
    return views;
  }

  /** Only the owner sees these. A watcher that answers another process does not count as the owner. */
  async sources(): Promise<View> {
    if (this.isLimited || this.rights !== "owner") throw this.refusal();
    return (await import("../sources/sources-view.js")).viewOfSources(this.folder(), this.options.onProgress);
  }

  async view(options: ReadOptions, refresh: RefreshOptions = {}): Promise<View> {
    const scope = this.scope(options);
    const brain = this.folder();
    if (findCrashLogs(brain).length > 0) await finishInterruptedChange(brain);
    const view = await this.index.view(brain, scope, { onProgress: this.options.onProgress, ...refresh });
    const stamp = keepRecallTable(view);
    if (stamp && statIfPresent(`${brain.stateFolder}/${TRUST_FILES.always}`)) await followRules(view, stamp);
    if (refresh.purge && !isDryRun()) await (await import("./purge.js")).purgeDerived(view);
    return view;
  }
}

/** If it fails, the last trusted rules go on holding, and `status` says what waits. */
async function followRules(view: View, stamp: string): Promise<void> {
  const { trustUnasked } = await import("../rules/trust/trust.js");
  await trustUnasked(view.narrowed("internal"), stamp).catch(() => undefined);
}

/** A reader does not wait for a writer that is still alive, and reads on if the brain cannot be written. */
async function finishInterruptedChange(brain: BrainFolder): Promise<void> {
  const { withWriteLock } = await import("../brain/plan/apply.js");
  await withWriteLock(brain, () => undefined, 0).catch(() => undefined);
}
