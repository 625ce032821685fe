import { isSuppressed } from "../detect/suppressions.js";
import { Fuzzer, type Sighting } from "../fuzz/index.js";
import type { Evidence } from "../model/finding.js";
import type { Reproducer } from "../model/records.js";
import { confirm, minimize, type RetestResult, retest } from "../triage/index.js";
import { Budget } from "./budget.js";
import type { ConfirmedSighting, Imports, Report, Source, WorkerApi, WorkerSetup } from "./protocol.js";
import { withTimeLimit } from "./time-limit.js";
import { verifyReproducer } from "./verify.js";

/** Long enough to make what happens between slices negligible, short enough to stop promptly. */
const SLICE_MS = 100;
/** Minimising gets a quarter of a worker's time, however many crashes are waiting. */
const SEARCH_PER_MINIMIZING = 3;
const REPORT_EVERY_MS = 500;
/** How hard a campaign looks for an earlier build's bug before it goes on with its own search. */
const RETEST_RUNS = 2000;

interface Minimization {
  steps: Generator<void, Reproducer>;
  resolve(reproducer: Reproducer): void;
  reject(error: unknown): void;
}

/**
 * Takes turns between slices of the search, slices of minimisation and the main thread's requests.
 * The clock only sizes the slices, which changes nothing that either computes.
 */
export class WorkerLoop implements WorkerApi {
  private readonly fuzzer: Fuzzer;
  private readonly budget: Budget;
  private readonly known = new Map<string, Evidence>();
  private readonly minimizations: Minimization[] = [];
  private unreportedHits: Record<string, number> = {};
  private slice = { executions: 16, steps: 10_000 };
  private settled = 0;
  private fuzzing = false;
  private scheduled = false;
  private owedToSearch = 0;
  private reportedAt = 0;
  private hubMilliseconds = 0;
  private importing: string | undefined;

  constructor(
    private readonly setup: WorkerSetup,
    private readonly send: (report: Report) => void,
  ) {
    const { module, options, strategy, seed, suppressions } = setup;
    const ignores = suppressions.length > 0 ? this.isSuppressed : undefined;
    this.budget = new Budget(setup.budget);
    this.fuzzer = this.limited(() => new Fuzzer(module, { run: options, strategy, seed, ignores }));
  }

  load({ source, inputs = [], runs = [], seeds = [] }: Imports): number {
    const start = performance.now();
    let malformed = 0;
    const each = <T>(items: T[], accept: (item: T) => unknown): void => {
      // What the hub sent is acknowledged by the answer, so none of it may be skipped.
      for (let at = 0; at < items.length && (source === "hub" || !this.budget.stopped); ) {
        this.forOneSlice(() => {
          const item = items[at++];
          this.importing = typeof item === "string" ? item : undefined;
          if (accept(item) === false) malformed++;
          return at < items.length;
        });
      }
      this.importing = undefined;
    };
    each(inputs, (input) => this.fuzzer.importInput(input));
    each(runs, (run) => this.fuzzer.importRun(run));
    each(seeds, ({ text, file }) => this.fuzzer.importProgram(text, { file, dropUnknown: true }));
    if (source === "hub") this.hubMilliseconds += performance.now() - start;
    this.report(source, source !== "sibling");
    return malformed;
  }

  know(findings: [string, Evidence][]): void {
    for (const [id, evidence] of findings) this.known.set(id, evidence);
  }

  fuzz(): void {
    this.fuzzing = true;
    this.schedule();
  }

  flush(): void {
    this.report("search", true);
  }

  minimize(reproducer: Reproducer): Promise<Reproducer> {
    return new Promise((resolve, reject) => {
      this.minimizations.push({ steps: minimize(this.setup.module, reproducer), resolve, reject });
      this.schedule();
    });
  }

  verify(reproducer: Reproducer): Reproducer | undefined {
    const start = performance.now();
    const verified = this.limited(() => verifyReproducer(this.setup.module, reproducer));
    this.hubMilliseconds += performance.now() - start;
    return verified;
  }

  retest(reproducer: Reproducer): RetestResult {
    return this.limited(() => retest(this.setup.module, reproducer, RETEST_RUNS));
  }

  /** After a failure: hands over what the slice had found, and returns the input that it was running. */
  salvage(): string {
    let input = this.importing ?? "";
    try {
      input ||= this.fuzzer.currentInput();
      this.settle();
      this.report("search", true);
    } catch {
      // The failure has left the fuzzer in no state to answer.
    }
    return input;
  }

  private readonly isSuppressed = (finding: Sighting["finding"]): boolean =>
    isSuppressed(finding, this.setup.suppressions);

  private limited<T>(action: () => T): T {
    return withTimeLimit(this.setup.timeoutSeconds, action);
  }

  /** Repeats `step` while it returns true. A time limit costs a thread, so one covers them all. */
  private forOneSlice(step: () => boolean): void {
    const end = performance.now() + SLICE_MS;
    this.limited(() => {
      while (step() && performance.now() < end);
    });
  }

  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setImmediate(() => {
      this.scheduled = false;
      const start = performance.now();
      const searches = this.fuzzing && (this.minimizations.length === 0 || this.owedToSearch > 0);
      if (searches) this.fuzzSlice();
      else if (this.minimizations.length > 0) this.minimizeSlice();
      const spent = performance.now() - start;
      this.owedToSearch = searches ? Math.max(0, this.owedToSearch - spent) : SEARCH_PER_MINIMIZING * spent;
      if (this.fuzzing || this.minimizations.length > 0) this.schedule();
    });
  }

  private fuzzSlice(): void {
    const executions = this.budget.stopped ? 0 : this.budget.claim(this.setup.index, this.slice.executions);
    if (executions === 0) {
      this.fuzzing = false;
      this.flush();
      return;
    }
    const start = performance.now();
    const ran = this.limited(() => this.fuzzer.run({ executions, steps: this.slice.steps }));
    this.settle();
    const pace = Math.min(2, SLICE_MS / (performance.now() - start));
    const steps = Math.max(1000, Math.ceil(this.slice.steps * (ran < executions || pace < 1 ? pace : 1)));
    this.slice = { executions: 2 * ran + 16, steps: Math.min(steps, 1 << 24) };
    this.report("search", start - this.reportedAt > REPORT_EVERY_MS);
  }

  private settle(): void {
    this.budget.settle(this.setup.index, this.fuzzer.executions - this.settled);
    this.settled = this.fuzzer.executions;
  }

  private minimizeSlice(): void {
    const job = this.minimizations[0];
    try {
      this.forOneSlice(() => {
        const step = job.steps.next();
        if (step.done) this.minimizations.shift()?.resolve(step.value);
        return !step.done;
      });
    } catch (error) {
      this.minimizations.shift()?.reject(error);
    }
  }

  private report(source: Source, always: boolean): void {
    const { entries, retired, lockFacts, sightings, hits } = this.fuzzer.harvest();
    for (const [id, count] of Object.entries(hits)) this.unreportedHits[id] = (this.unreportedHits[id] ?? 0) + count;
    const news = source === "sibling" ? [] : entries;
    if (!always && news.length + retired.length + lockFacts.length + sightings.length === 0) return;
    this.send({
      type: "report",
      source,
      entries: news,
      retired,
      lockFacts,
      sightings: sightings.flatMap((sighting) => this.confirm(sighting)),
      hits: this.unreportedHits,
      statistics: this.fuzzer.statistics(),
      hubMilliseconds: this.hubMilliseconds,
    });
    this.hubMilliseconds = 0;
    this.unreportedHits = {};
    this.reportedAt = performance.now();
  }

  private confirm({ id, finding, runs, execution }: Sighting): ConfirmedSighting[] {
    const { module, options, stopOnFirst } = this.setup;
    const sinceThen = this.fuzzer.executions - execution;
    const sighting: ConfirmedSighting = { id, title: finding.title, execution: this.budget.done() - sinceThen };
    const known = this.known.get(id);
    if (known !== "witnessed" && known !== finding.evidence) {
      try {
        sighting.reproducer = this.limited(() => confirm(module, options, runs, finding));
        if (!sighting.reproducer) sighting.problem = "its run did not show it again";
      } catch (error) {
        sighting.problem = String(error);
      }
    }
    if (sighting.reproducer && this.isSuppressed(sighting.reproducer.finding)) return [];
    if (stopOnFirst && !sighting.problem) this.budget.stop();
    return [sighting];
  }
}
