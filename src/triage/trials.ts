import type { Finding } from "../model/finding.js";
import type { RunOptions } from "../model/options.js";
import type { Program } from "../model/program.js";
import type { TargetModule } from "../module/module.js";
import { Executor, type Outcome } from "../run/executor.js";
import { ReplayScheduler } from "../schedule/replay.js";
import type { Scheduler } from "../schedule/scheduler.js";
import { PathLog, type Paths } from "./paths.js";
import { isSameBug } from "./replay.js";

/** What an execution, and a new machine, count for against the budget besides their steps. */
const EXECUTION_COST = 100;
const MACHINE_COST = 30_000;

/** An execution that showed the bug. */
export interface Witness {
  program: Program;
  decisions: number[];
  paths: Paths;
}

/** Runs candidates for the minimiser, within a budget of steps, and says whether they show the same bug. */
export class Trials {
  /** Runs to make before and after each candidate, for a bug that rests on several. */
  before: Witness[] = [];
  after: Witness[] = [];
  private readonly log = new PathLog();
  private shared: Executor | undefined = undefined;

  constructor(
    private readonly module: TargetModule,
    private readonly options: RunOptions,
    private readonly finding: Finding,
    public budget: number,
  ) {}

  /** A lock graph remembers earlier executions, so each trial of a prediction from it needs a new machine. */
  get isCostly(): boolean {
    return this.finding.evidence === "predicted" && (this.finding.needs?.length ?? 0) > 0;
  }

  /** Where the threads went in the last execution, whether or not it showed the bug. */
  get lastPaths(): Paths {
    return this.log.paths;
  }

  run(program: Program, scheduler: Scheduler): Witness | undefined {
    const executor = this.executor();
    for (const earlier of this.before) this.execute(executor, earlier.program, new ReplayScheduler(earlier.decisions));
    let outcome = this.execute(executor, program, scheduler);
    if (this.after.length === 0 && !this.shows(outcome)) return undefined;
    const witness = { program, decisions: outcome.decisions(), paths: this.log.paths };
    for (const later of this.after)
      outcome = this.execute(executor, later.program, new ReplayScheduler(later.decisions));
    return this.shows(outcome) ? witness : undefined;
  }

  private shows({ findings }: Outcome): boolean {
    return findings.some((other) => isSameBug(other, this.finding) && other.title === this.finding.title);
  }

  private execute(executor: Executor, program: Program, scheduler: Scheduler): Outcome {
    const outcome = executor.run(program, scheduler);
    this.budget -= outcome.steps + EXECUTION_COST;
    return outcome;
  }

  private executor(): Executor {
    if (!this.shared || this.isCostly) {
      this.budget -= MACHINE_COST;
      this.shared = new Executor(this.module, this.options, { observers: () => [this.log] });
    }
    return this.shared;
  }
}
