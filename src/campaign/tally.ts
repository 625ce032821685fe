import { type EventLoopUtilization, performance } from "node:perf_hooks";
import type { FuzzStatistics, Yield } from "../fuzz/index.js";
import type { SharingState } from "../hub/types.js";
import type { CampaignState, Store, YieldRow } from "../store/index.js";
import type { Budget } from "./budget.js";
import type { Report } from "./protocol.js";

const YIELDS = { mutator: "mutators", strategy: "strategies", syscall: "syscalls" } as const;

/** Adds up what a session's workers report, on top of what the database held before. */
export class Tally {
  /** Over the time between the last two saves. */
  execsPerSec = 0;
  stepLimitHits = 0;
  lastFindAt: number | null;
  private readonly coverage: Uint8Array;
  private readonly latest: (FuzzStatistics | undefined)[] = [];
  private readonly lastSeen: number[];
  private readonly unsavedYields = new Map<string, YieldRow>();
  private lastSave: { seconds: number; done: number[] };
  private hubMilliseconds = 0;
  private mainThreadAtStart: EventLoopUtilization | undefined;
  private startedAt: number | undefined;
  private stoppedAt: number | undefined;

  constructor(
    private readonly store: Store,
    private readonly before: CampaignState,
    private readonly budget: Budget,
  ) {
    this.lastFindAt = before.lastFindAt;
    this.coverage = new Uint8Array(before.edgesTotal);
    this.coverage.set(store.coverage().subarray(0, before.edgesTotal));
    this.lastSeen = new Array(budget.workers).fill(Date.now());
    this.lastSave = { seconds: 0, done: new Array(budget.workers).fill(0) };
  }

  startClock(): void {
    this.startedAt = performance.now();
    this.mainThreadAtStart = performance.eventLoopUtilization();
  }

  stopClock(): void {
    this.stoppedAt ??= performance.now();
  }

  get seconds(): number {
    return this.startedAt === undefined ? 0 : ((this.stoppedAt ?? performance.now()) - this.startedAt) / 1000;
  }

  /** An upper bound: the workers' time on what the hub sent, and all of the main thread's while they fuzz. */
  get syncSeconds(): number {
    const main = this.mainThreadAtStart ? performance.eventLoopUtilization(this.mainThreadAtStart).active : 0;
    return (this.hubMilliseconds + main) / 1000;
  }

  get execs(): number {
    return this.before.execs + this.budget.done();
  }

  get edges(): number {
    return this.coverage.reduce((count, buckets) => count + (buckets === 0 ? 0 : 1), 0);
  }

  /** The most that any worker has; they hold nearly the same. */
  most(figure: "favoured" | "interleavings"): number {
    return this.latest.reduce((most, statistics) => Math.max(most, statistics?.[figure] ?? 0), 0);
  }

  absorb(worker: number, { statistics, hubMilliseconds }: Report): void {
    this.hubMilliseconds += hubMilliseconds;
    const previous = this.latest[worker];
    this.latest[worker] = statistics;
    this.lastSeen[worker] = Date.now();
    this.stepLimitHits += statistics.cutOffs - (previous?.cutOffs ?? 0);
    for (let at = 0; at < this.coverage.length; at++) this.coverage[at] |= statistics.coverage[at];
    for (const kind of ["mutator", "strategy", "syscall"] as const) {
      this.addYields(kind, statistics[YIELDS[kind]], 1);
      this.addYields(kind, previous?.[YIELDS[kind]] ?? [], -1);
    }
  }

  /** A worker's successor counts from zero. */
  forget(worker: number): void {
    this.latest[worker] = undefined;
  }

  /** Call inside a transaction. */
  save(restarts: readonly number[], hub: SharingState | undefined): void {
    const tables = this.store.statisticsTables;
    const { seconds, before } = this;
    const done = restarts.map((_, worker) => this.budget.doneBy(worker));
    // Once the clock has stopped, the rate to keep is the whole session's.
    const since = this.stoppedAt === undefined ? this.lastSave : { seconds: 0, done: [] };
    const span = seconds - since.seconds;
    const rates = done.map((count, worker) => (span > 0 ? (count - (since.done[worker] ?? 0)) / span : 0));
    this.execsPerSec = rates.reduce((sum, rate) => sum + rate, 0);
    const advanced = seconds > this.lastSave.seconds;
    this.lastSave = { seconds, done };

    const totals = { execs: this.execs, execsPerSec: this.execsPerSec, runSeconds: before.runSeconds + seconds };
    tables.saveTotals({
      ...totals,
      stepLimitHits: before.stepLimitHits + this.stepLimitHits,
      favouredCount: this.most("favoured"),
      lastFindAt: this.lastFindAt,
      coverage: this.coverage,
      edgesFound: this.edges,
      hub: hub ? { ...hub, syncSeconds: this.syncSeconds } : null,
    });
    for (const [index, execs] of done.entries()) {
      const lastSeen = this.lastSeen[index];
      tables.saveWorker({ index, execs, execsPerSec: rates[index], restarts: restarts[index], lastSeen });
    }
    for (const gain of this.unsavedYields.values()) if (gain.execs > 0 || gain.finds > 0) tables.addYield(gain);
    this.unsavedYields.clear();
    if (!advanced) return;
    const { corpusCount: corpus, edgesFound: edges } = this.store.campaign() as CampaignState;
    tables.addPoint({ ...totals, time: Date.now(), edges, corpus, crashes: this.store.crashes().length });
  }

  private addYields(kind: YieldRow["kind"], yields: readonly Yield[], sign: 1 | -1): void {
    for (const { name, executions, finds } of yields) {
      const gain = this.unsavedYields.get(`${kind} ${name}`) ?? { kind, name, execs: 0, finds: 0 };
      gain.execs += sign * executions;
      gain.finds += sign * finds;
      this.unsavedYields.set(`${kind} ${name}`, gain);
    }
  }
}
