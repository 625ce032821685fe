import { isSuppressed, type Suppression } from "../detect/suppressions.js";
import type { Evidence } from "../model/finding.js";
import type { ModelName } from "../model/options.js";
import type { Reproducer } from "../model/records.js";
import { findingId } from "../run/finding-id.js";
import { type CrashKey, type CrashRow, crashSummary, type Store } from "../store/index.js";
import { CrashFiles } from "./crash-files.js";
import type { Pool } from "./pool.js";
import type { ConfirmedSighting } from "./protocol.js";
import type { CampaignEvent } from "./settings.js";
import { Unanswered, unanswered } from "./worker-handle.js";

export interface KeeperSetup {
  store: Store;
  build: string;
  model: ModelName;
  folder: string;
  suppressions: Suppression[];
  /** Executions before this session. */
  execsBefore: number;
  emit(event: CampaignEvent): void;
  fatal(error: unknown): void;
}

/** Turns sightings into crashes: one entry for one bug, saved before it is announced, then minimised. */
export class CrashKeeper {
  /** Every finding that is accounted for, with the crash that it counts towards. */
  private readonly findings = new Map<string, { crash: string; evidence: Evidence }>();
  private readonly crashOfCause = new Map<string, string>();
  private readonly unsavedHits = new Map<string, number>();
  /** For each crash, the reproducer that is being minimised. */
  private readonly shrinking = new Map<string, Reproducer>();
  private readonly files: CrashFiles;
  private readonly jobs = new Set<Promise<void>>();
  private closed = false;

  constructor(
    private readonly setup: KeeperSetup,
    private readonly pool: Pool,
  ) {
    this.files = new CrashFiles(setup.store, setup.folder);
  }

  /** Takes up the saved crashes, and writes any file that a kill or a move has left missing. */
  restore(): void {
    const { store, suppressions } = this.setup;
    for (const row of this.current()) {
      const suppressed = suppressions.length > 0 && isSuppressed(store.reproducer(row).finding, suppressions);
      store.crashTable.refile(row, this.files.pathOf(row.id), suppressed);
      if (suppressed) continue;
      this.remember(row.id, row.evidence, row.causes);
      this.files.restore(row);
    }
  }

  known(): [string, Evidence][] {
    return [...this.findings].map(([id, { evidence }]) => [id, evidence]);
  }

  /** `counted`: the execution that showed it is also among the worker's hits. */
  sighted({ id, title, execution, reproducer, problem }: ConfirmedSighting, counted: boolean): void {
    if (problem) this.setup.emit({ type: "warning", text: `"${title}" is not reported: ${problem}` });
    if (!reproducer) return;
    const { causes, evidence } = reproducer.finding;
    const crash = this.findings.get(id)?.crash ?? causes.map((cause) => this.crashOfCause.get(cause)).find(Boolean);
    if (crash === undefined && counted) this.unsavedHits.set(id, -1);
    if (crash === undefined || crash === id) this.offer(id, reproducer, this.setup.execsBefore + execution, null);
    else this.findings.set(id, { crash, evidence });
    if (crash !== undefined) {
      this.setup.store.crashTable.fold(this.key(crash), id, causes);
      this.claimCauses(crash, causes);
      this.files.relink(this.key(crash));
    }
    for (const worker of this.pool.others()) worker.tell("know", [[id, evidence]]);
  }

  /** Whether a crash that claims this would be news, so that it is worth replaying. */
  wants(claimed: Reproducer): boolean {
    const saved = this.saved(findingId(claimed.finding));
    return !saved || this.improves(claimed, saved);
  }

  /** A replayed crash from another node. It is never folded by cause: every node must end with the same set. */
  adopt(reproducer: Reproducer, execs: number, node: string): void {
    this.offer(findingId(reproducer.finding), reproducer, execs, node);
  }

  hit(hits: Record<string, number>): void {
    for (const [id, count] of Object.entries(hits)) {
      const crash = this.findings.get(id)?.crash;
      if (crash) this.unsavedHits.set(crash, (this.unsavedHits.get(crash) ?? 0) + count);
    }
  }

  saveHits(): void {
    for (const [id, count] of this.unsavedHits) this.setup.store.crashTable.addHits(this.key(id), Math.max(0, count));
    this.unsavedHits.clear();
  }

  /** Finishes what an earlier invocation had no time for. */
  resumeMinimizing(): void {
    const { store } = this.setup;
    for (const row of store.crashes()) {
      if (!row.minimized && !this.shrinking.has(row.id)) this.shrink(row.id, store.reproducer(row));
    }
  }

  /** Tries each bug of earlier builds on this one, unless it has shown already. */
  async retestOld(stopped: () => boolean): Promise<void> {
    const { store, model, emit } = this.setup;
    const old = store.allCrashes().filter((row) => row.model === model && row.status === "untested");
    for (const row of new Map(old.map((each) => [each.id, each])).values()) {
      if (stopped()) return;
      const status = this.saved(row.id) ? "still-fails" : await this.retest(row).catch(unanswered);
      if (!status) continue;
      store.crashTable.markRetested(row, status);
      const verdict = status === "still-fails" ? "still fails" : "is not reproduced";
      emit({ type: "notice", text: `${row.id} of an earlier build ${verdict}: ${row.title}` });
    }
  }

  get minimizing(): number {
    return this.jobs.size;
  }

  async minimized(): Promise<void> {
    while (this.jobs.size > 0) await Promise.all(this.jobs);
  }

  close(): void {
    this.closed = true;
  }

  private async retest(row: CrashRow): Promise<"still-fails" | "not-reproduced"> {
    const { status, reproducer } = await this.pool.first.ask("retest", this.setup.store.reproducer(row));
    if (!reproducer) return status;
    this.sighted({ id: findingId(reproducer.finding), title: row.title, execution: 0, reproducer }, false);
    return status;
  }

  private offer(id: string, reproducer: Reproducer, execs: number, node: string | null): void {
    const { store, suppressions, emit } = this.setup;
    const { finding } = reproducer;
    const saved = this.saved(id);
    if (saved && !this.improves(reproducer, saved)) return;
    const suppressed = isSuppressed(finding, suppressions);
    store.durably(() => {
      const crash = { ...this.key(id), reproducer, firstExec: Math.max(1, execs), file: this.files.pathOf(id), node };
      if (saved) store.crashTable.replaceReproducer(saved, reproducer);
      else store.crashTable.add({ ...crash, suppressed });
      if (node === null) store.hubTables.enqueue("crash", id);
    });
    if (suppressed) return;
    this.remember(id, finding.evidence, saved ? [] : finding.causes);
    this.files.write(this.key(id));
    if (saved?.evidence !== finding.evidence) {
      emit({ type: "crash", crash: crashSummary(this.saved(id) as CrashRow), finding, upgraded: saved !== undefined });
    }
    this.shrinking.delete(id);
    // The node that found it minimises it for all.
    if (!reproducer.minimized && node === null) this.shrink(id, reproducer);
  }

  private improves({ finding, minimized }: Reproducer, saved: CrashRow): boolean {
    return finding.evidence === saved.evidence ? minimized && !saved.minimized : finding.evidence === "witnessed";
  }

  private shrink(id: string, reproducer: Reproducer): void {
    const { store, emit, fatal } = this.setup;
    this.shrinking.set(id, reproducer);
    const job: Promise<void> = this.pool
      .leastBusy()
      .ask("minimize", reproducer)
      .then((smaller) => {
        if (this.shrinking.get(id) !== reproducer) return;
        store.durably(() => {
          store.crashTable.replaceReproducer(this.key(id), smaller);
          store.hubTables.enqueue("crash", id);
        });
        this.files.write(this.key(id));
      })
      .catch((error) => {
        if (!(error instanceof Unanswered)) fatal(error);
        else if (!this.closed) emit({ type: "warning", text: `${id} is saved but not minimised: ${error.message}` });
      })
      .finally(() => {
        this.jobs.delete(job);
        if (this.shrinking.get(id) === reproducer) this.shrinking.delete(id);
      });
    this.jobs.add(job);
  }

  private remember(id: string, evidence: Evidence, causes: readonly string[]): void {
    this.findings.set(id, { crash: id, evidence });
    this.claimCauses(id, causes);
  }

  private claimCauses(id: string, causes: readonly string[]): void {
    for (const cause of causes) if (!this.crashOfCause.has(cause)) this.crashOfCause.set(cause, id);
  }

  private current(): CrashRow[] {
    return this.setup.store.allCrashes().filter((row) => row.status === "current");
  }

  private saved(id: string): CrashRow | undefined {
    return this.setup.store.crash(id, this.key(id));
  }

  private key(id: string): CrashKey {
    return { build: this.setup.build, model: this.setup.model, id };
  }
}
