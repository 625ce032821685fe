import type { Suppression } from "../detect/suppressions.js";
import type { FleetNode, Sharing } from "../hub/types.js";
import type { RunOptions, StrategyName } from "../model/options.js";
import type { TargetModule } from "../module/module.js";
import { type CampaignState, crashSummary, type Store } from "../store/index.js";
import { Budget } from "./budget.js";
import { CorpusKeeper } from "./corpus-keeper.js";
import { CrashKeeper } from "./crash-keeper.js";
import { Pool } from "./pool.js";
import type { Failure, Report } from "./protocol.js";
import type { Seed } from "./seeds.js";
import type { CampaignEvent, CampaignStatus } from "./settings.js";
import { Tally } from "./tally.js";
import { after, patiently } from "./waiting.js";
import { unanswered } from "./worker-handle.js";

const SAVE_EVERY_MS = 1000;
/** How long minimising may outlast a time budget. With none it is left to finish, so that results repeat. */
const MINIMIZE_OVERTIME_MS = 10_000;
const HAND_OVER_MS = 30_000;

export interface SessionSetup {
  store: Store;
  /** As `Store.begin` left it. */
  state: CampaignState;
  module: TargetModule;
  options: RunOptions;
  strategy: StrategyName;
  /** From which each worker's is derived. */
  seed: number;
  workers: number;
  runs: number;
  seconds: number;
  stopOnFirst: boolean;
  timeoutSeconds: number;
  crashFolder: string;
  seeds: Seed[];
  suppressions: Suppression[];
  signal: AbortSignal | undefined;
  share: ((node: FleetNode) => Sharing) | undefined;
  emit(event: CampaignEvent): void;
}

/** A campaign's time on one build: it loads what is known, fuzzes until told to stop, and saves as it goes. */
export class Session {
  readonly budget: Budget;
  readonly tally: Tally;
  private readonly pool: Pool;
  private readonly crashes: CrashKeeper;
  private readonly corpus: CorpusKeeper;
  private readonly sharing: Sharing | undefined;
  private readonly stopRequested: Promise<void>;
  private readonly failed: Promise<never>;
  private phase: CampaignStatus["phase"] = "loading";
  private onStop = (): void => {};
  private fatal = (_error: unknown): void => {};

  constructor(private readonly setup: SessionSetup) {
    const { store, state, module, options, strategy, seed, suppressions, stopOnFirst, timeoutSeconds, emit } = setup;
    this.stopRequested = new Promise((resolve) => {
      this.onStop = resolve;
    });
    this.failed = new Promise((_, reject) => {
      this.fatal = reject;
    });
    const { fatal } = this;
    this.budget = Budget.create(setup.workers, setup.runs);
    this.tally = new Tally(store, state, this.budget);
    this.corpus = new CorpusKeeper(store, module);
    this.pool = new Pool({ module, options, strategy, seed, suppressions, stopOnFirst, timeoutSeconds }, this.budget, {
      prime: (worker) => {
        worker.tell("know", this.crashes.known());
        return worker.ask("load", this.corpus.everything());
      },
      report: (index, report) => this.absorb(index, report),
      failure: (index, failure) => this.noteFailure(index, failure),
      fatal,
    });
    const scope = { build: module.hash, model: options.model, folder: setup.crashFolder };
    this.crashes = new CrashKeeper({ ...scope, store, suppressions, execsBefore: state.execs, emit, fatal }, this.pool);
    this.sharing = setup.share?.(this.asFleetNode());
  }

  async run(): Promise<void> {
    const { signal } = this.setup;
    const saving = setInterval(() => this.trySave(), SAVE_EVERY_MS);
    signal?.addEventListener("abort", this.stop);
    if (signal?.aborted) this.stop();
    try {
      await Promise.race([this.failed, this.work()]);
    } finally {
      this.stop();
      clearInterval(saving);
      signal?.removeEventListener("abort", this.stop);
      this.sharing?.close();
      this.crashes.close();
      await this.pool.terminate();
    }
    this.save();
  }

  readonly stop = (): void => {
    this.budget.stop();
    this.onStop();
  };

  private async work(): Promise<void> {
    const { seconds, timeoutSeconds, signal } = this.setup;
    this.crashes.restore();
    await patiently(this.load(), Infinity, signal);
    if (!this.budget.stopped) {
      this.phase = "fuzzing";
      this.tally.startClock();
      this.pool.fuzz();
      this.save();
      const cancel = after(seconds * 1000, this.stop);
      await this.stopRequested.finally(cancel);
    }
    this.phase = "finishing";
    await patiently(this.pool.flush(), 2 * timeoutSeconds * 1000, signal);
    this.tally.stopClock();
    this.save();
    await patiently(this.sharing?.exchange() ?? Promise.resolve(), HAND_OVER_MS, signal);
    await patiently(this.crashes.minimized(), seconds === Infinity ? Infinity : MINIMIZE_OVERTIME_MS, signal);
    await patiently(this.sharing?.handOver() ?? Promise.resolve(), HAND_OVER_MS, signal);
  }

  private async load(): Promise<void> {
    const { emit } = this.setup;
    await this.pool.start();
    if (this.budget.stopped) return;
    const misfits = this.corpus.dropMisfits();
    if (misfits > 0) emit({ type: "notice", text: `${misfits} programs had calls that no longer fit the target` });
    const seeds = this.corpus.unseen(this.setup.seeds);
    if (seeds.length > 0) await this.pool.first.ask("load", { source: "seeds", seeds }).catch(unanswered);
    await this.sharing?.catchUp();
    await this.crashes.retestOld(() => this.budget.stopped);
    this.crashes.resumeMinimizing();
  }

  private absorb(index: number, report: Report): void {
    const { source, sightings } = report;
    this.tally.absorb(index, report);
    for (const sighting of sightings) this.crashes.sighted(sighting, source === "search");
    this.crashes.hit(report.hits);
    const news = this.corpus.absorb(report, this.tally.execs);
    if (news.inputs.length > 0) this.tally.lastFindAt = Date.now();
    if (source !== "store" && news.inputs.length + news.runs.length > 0) {
      for (const sibling of this.pool.others(index)) sibling.tell("load", { source: "sibling", ...news });
    }
    const spent = this.phase === "fuzzing" && this.budget.done() >= this.setup.runs;
    if (spent || this.budget.stopped) this.stop();
  }

  private noteFailure(index: number, failure: Failure): boolean {
    this.tally.forget(index);
    const { file, wasInCorpus } = this.corpus.quarantine(failure, this.setup.crashFolder);
    const kept = file ? `; its program is kept in ${file}` : "";
    this.setup.emit({ type: "warning", text: `worker ${index} is replaced: ${failure.reason.split("\n")[0]}${kept}` });
    return wasInCorpus;
  }

  private trySave(): void {
    try {
      this.save();
    } catch (error) {
      this.fatal(error);
    }
  }

  private save(): void {
    this.setup.store.transaction(() => {
      this.crashes.saveHits();
      this.tally.save(this.pool.restarts, this.sharing?.state());
    });
    this.setup.emit({ type: "status", status: this.status() });
  }

  private status(): CampaignStatus {
    const { store } = this.setup;
    const state = store.campaign() as CampaignState;
    return {
      phase: this.phase,
      seconds: this.tally.seconds,
      execs: state.execs,
      ownExecs: state.execs - this.setup.state.execs,
      execsPerSec: state.execsPerSec,
      corpus: state.corpusCount,
      favoured: state.favouredCount,
      edges: state.edgesFound,
      edgesTotal: state.edgesTotal,
      interleavings: this.tally.most("interleavings"),
      lockEdges: state.lockEdges,
      stepLimitHits: this.tally.stepLimitHits,
      restarts: this.pool.restarts.reduce((sum, count) => sum + count, 0),
      lastFindAt: state.lastFindAt,
      lastCrashAt: state.lastCrashAt,
      crashes: store.crashes().map(crashSummary),
      hub: state.hub,
    };
  }

  private asFleetNode(): FleetNode {
    return {
      importWork: (inputs, runs) => this.pool.first.ask("load", { source: "hub", inputs, runs }).catch(unanswered),
      importCrash: async (claimed, from) => {
        if (!this.crashes.wants(claimed)) return "known";
        const reproducer = await this.pool.leastBusy().ask("verify", claimed).catch(unanswered);
        if (!reproducer) return "rejected";
        this.crashes.adopt(reproducer, this.tally.execs, from);
        if (this.setup.stopOnFirst && this.setup.store.crashes().length > 0) this.stop();
        return "received";
      },
      stop: this.stop,
      fail: this.fatal,
    };
  }
}
