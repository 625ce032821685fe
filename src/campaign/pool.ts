import { UserError } from "../model/errors.js";
import { deriveSeed } from "../util/random.js";
import type { Budget } from "./budget.js";
import type { Failure, Report, WorkerSetup } from "./protocol.js";
import { unanswered, WorkerHandle } from "./worker-handle.js";

/** So many failures in a row with no execution between them mean that no worker can do better. */
const MAX_FRUITLESS_RESTARTS = 5;

export interface PoolListener {
  /** Brings a new worker up to date. */
  prime(worker: WorkerHandle): Promise<unknown>;
  report(index: number, report: Report): void;
  /** Returns whether anything was learnt that may spare the next worker. */
  failure(index: number, failure: Failure): boolean;
  fatal(error: unknown): void;
}

/** A session's worker threads. One that dies or sticks is replaced. */
export class Pool {
  readonly restarts: number[];
  private readonly workers: WorkerHandle[] = [];
  private readonly primed: Promise<unknown>[] = [];
  private fuzzing = false;
  private fruitless = { restarts: 0, at: 0 };

  constructor(
    private readonly setup: Omit<WorkerSetup, "index" | "budget">,
    private readonly budget: Budget,
    private readonly listener: PoolListener,
  ) {
    this.restarts = new Array(budget.workers).fill(0);
  }

  /** Resolves when every worker has run what the campaign holds. */
  async start(): Promise<void> {
    for (let index = 0; index < this.budget.workers; index++) this.spawn(index);
    for (let index = 0; index < this.budget.workers; index++) {
      for (let awaited: unknown; awaited !== this.primed[index]; await awaited) awaited = this.primed[index];
    }
  }

  fuzz(): void {
    this.fuzzing = true;
    for (const worker of this.workers) worker.tell("fuzz");
  }

  /** Every worker but one. */
  others(except = -1): WorkerHandle[] {
    return this.workers.filter((_, index) => index !== except);
  }

  /** The same one each time, so that what it is given adds up. */
  get first(): WorkerHandle {
    return this.workers[0];
  }

  leastBusy(): WorkerHandle {
    return this.workers.reduce((best, worker) => (worker.backlog < best.backlog ? worker : best));
  }

  async flush(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.ask("flush").catch(unanswered)));
  }

  async terminate(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private spawn(index: number): void {
    const seed = deriveSeed(this.setup.seed, index, this.restarts[index]);
    const worker = new WorkerHandle(
      { ...this.setup, index, seed, budget: this.budget.memory },
      {
        report: (report) => this.guarded(() => this.listener.report(index, report)),
        failure: (failure) => this.guarded(() => this.replace(index, failure)),
      },
    );
    this.workers[index] = worker;
    this.primed[index] = this.listener.prime(worker).catch(unanswered).catch(this.listener.fatal);
    if (this.fuzzing) worker.tell("fuzz");
  }

  private replace(index: number, failure: Failure): void {
    if (failure.fatal) throw new UserError(failure.reason);
    this.budget.settle(index, 0);
    const learnt = this.listener.failure(index, failure);
    if (learnt || this.budget.done() > this.fruitless.at) this.fruitless = { restarts: 0, at: this.budget.done() };
    if (++this.fruitless.restarts > MAX_FRUITLESS_RESTARTS * this.budget.workers) {
      throw new UserError(`workers keep failing before they can run anything: ${failure.reason}`);
    }
    this.restarts[index]++;
    this.spawn(index);
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.listener.fatal(error);
    }
  }
}
