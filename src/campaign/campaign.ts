import { randomInt } from "node:crypto";
import { availableParallelism } from "node:os";
import { join, relative } from "node:path";
import { parseSuppressions, type Suppression } from "../detect/suppressions.js";
import { safeName } from "../hub/names.js";
import { UserError } from "../model/errors.js";
import { DEFAULT_RUN_OPTIONS, type RunOptions } from "../model/options.js";
import type { TargetModule } from "../module/module.js";
import { describeSyscalls, descriptionWarnings } from "../program/index.js";
import { type CampaignState, checkFolder, Store } from "../store/index.js";
import { deriveSeed } from "../util/random.js";
import { readText } from "../util/text.js";
import { Membership } from "./membership.js";
import { checkOptions, runOptionsOf } from "./run-options.js";
import { readSeeds } from "./seeds.js";
import { Session } from "./session.js";
import { type CampaignEvent, DEFAULT_TIMEOUT_SECONDS, type FuzzOptions, type FuzzResult } from "./settings.js";
import { seedFolders, type Target } from "./target.js";

export function defaultDatabase(name: string): string {
  return join("corpus", `${name}.db`);
}

export function readSuppressions(files: readonly string[]): Suppression[] {
  return files.flatMap((file) => parseSuppressions(readText(file), file));
}

/** One invocation: a session for its target, and another for each build that its hub moves on to. */
class Campaign {
  private readonly seed: number;
  private readonly workers: number;
  private readonly db: string;
  private readonly suppressions: Suppression[];
  private readonly spent = { runs: 0, seconds: 0, stepLimitHits: 0, syncSeconds: 0 };
  private membership: Membership | undefined;

  constructor(
    private readonly name: string,
    private readonly target: Target | undefined,
    private readonly options: FuzzOptions,
  ) {
    this.seed = options.seed ?? randomInt(2 ** 31);
    this.workers = options.workers ?? availableParallelism();
    this.db = options.db ?? defaultDatabase(name);
    this.suppressions = readSuppressions([...(target?.suppressions ?? []), ...(options.suppressions ?? [])]);
  }

  async run(): Promise<FuzzResult> {
    const { target, options } = this;
    if (options.hub)
      this.membership = await Membership.create(options.hub, options.hub.campaign ?? this.name, this.emit);
    let next = target ? { module: target.module, options: DEFAULT_RUN_OPTIONS } : await this.membership?.join(this.db);
    if (next) for (const text of descriptionWarnings(describeSyscalls(next.module.info))) this.warn(text);
    checkFolder(this.crashFolder);
    const store = Store.open(this.db);
    try {
      for (let leads = target !== undefined; next; leads = false) {
        await this.runSession(store, next.module, runOptionsOf(options, next.options), leads);
        next = this.hasBudget(store) ? this.membership?.takeNextTarget() : undefined;
        if (next) this.emit({ type: "notice", text: `following the hub to build ${next.module.hash.slice(0, 12)}` });
      }
      store.end();
      return this.result(store);
    } finally {
      store.close();
    }
  }

  private readonly emit = (event: CampaignEvent): void => void this.options.onEvent?.(event);
  private readonly warn = (text: string): void => this.emit({ type: "warning", text });

  private get crashFolder(): string {
    return this.options.crashes ?? join("crashes", this.name);
  }

  private get left(): { runs: number; seconds: number } {
    const { runs = Infinity, seconds = Infinity } = this.options;
    return { runs: runs - this.spent.runs, seconds: seconds - this.spent.seconds };
  }

  private hasBudget(store: Store): boolean {
    const { stopOnFirst, signal } = this.options;
    if (signal?.aborted || (stopOnFirst && store.crashes().length > 0)) return false;
    return this.left.runs > 0 && this.left.seconds > 0;
  }

  private async runSession(store: Store, module: TargetModule, options: RunOptions, leads: boolean): Promise<void> {
    const { target, membership, seed, workers, name, db } = this;
    const { strategy = "guided", command = "", signal } = this.options;
    // A seed that a new campaign cannot read is a mistake; in an old one, the target has moved on.
    const onUnknown = store.campaign() ? (problem: string): void => this.warn(`${problem}; left out`) : undefined;
    const seedPaths = [...(target?.seeds ?? seedFolders(name, false)), ...(this.options.seeds ?? [])];
    const seeds = readSeeds(seedPaths, module.info, onUnknown);
    const sourceRoot = target ? relative(".", target.root) : "";
    const state = store.begin({ module, sourceRoot, options, strategy, seed, command });
    const start = { name, build: module.hash, db, seed, workers, strategy, options, resumedAt: state.execs };
    await this.options.onEvent?.({ type: "started", start });

    const session = new Session({
      ...this.left,
      store,
      state,
      module,
      options,
      strategy,
      seed: deriveSeed(seed, state.invocations, membership?.nodeId(store) ?? ""),
      workers,
      stopOnFirst: this.options.stopOnFirst ?? false,
      timeoutSeconds: this.options.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS,
      crashFolder: this.crashFolder,
      seeds,
      suppressions: this.suppressions,
      signal,
      share: membership && ((node) => membership.share({ store, target: { module, options }, leads, workers }, node)),
      emit: this.emit,
    });
    await session.run();
    this.spent.runs += session.budget.done();
    this.spent.seconds += session.tally.seconds;
    this.spent.stepLimitHits += session.tally.stepLimitHits;
    this.spent.syncSeconds += session.tally.syncSeconds;
  }

  private result(store: Store): FuzzResult {
    const state = store.campaign() as CampaignState;
    const { runs, seconds, stepLimitHits, syncSeconds } = this.spent;
    const rounded = (value: number): number => Math.round(value * 1000) / 1000;
    const unsent = store.hubTables.unsent();
    return {
      seed: this.seed,
      execs_done: state.execs,
      execs_per_sec: seconds > 0 ? rounded(runs / seconds) : 0,
      corpus_count: state.corpusCount,
      edges_found: state.edgesFound,
      lock_edges: state.lockEdges,
      crashes: store.crashList(),
      total_edges: state.edgesTotal,
      run_time: rounded(seconds),
      step_limit_hits: stepLimitHits,
      target: this.name,
      build: state.build,
      db: this.db,
      ...(this.membership && { hub: { ...this.membership.traffic, unsent, sync_seconds: rounded(syncSeconds) } }),
    };
  }
}

/** Runs or resumes a campaign. With no target, it joins the one that `options.hub` names. */
export async function fuzz(target: Target | undefined, options: FuzzOptions = {}): Promise<FuzzResult> {
  checkOptions(options);
  const joined = options.hub?.campaign;
  const name = target?.name ?? (joined && safeName(joined));
  if (!name) throw new UserError("give a target to fuzz, or --hub and --campaign to join one");
  return new Campaign(name, target, options).run();
}
