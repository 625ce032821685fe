import type { Finding } from "../model/finding.js";
import type { RunOptions } from "../model/options.js";
import type { Program } from "../model/program.js";
import type { TargetModule } from "../module/module.js";
import { Executor, type Outcome } from "../run/executor.js";
import { ReplayScheduler } from "../schedule/replay.js";
import type { Scheduler } from "../schedule/scheduler.js";
import { PathLog, type Paths } from "./paths.js";
import { isSameBug } from "./replay.js";

/** What an execution counts for against the budget besides its steps. */
const EXECUTION_COST = 100;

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
  private readonly executor: Executor;

  constructor(
    module: TargetModule,
    options: RunOptions,
    private readonly finding: Finding,
    public budget: number,
  ) {
    this.executor = new Executor(module, options, { observers: () => [this.log] });
  }

  close(): void {
    this.executor.close();
  }

  /** Where the threads went in the last execution, whether or not it showed the bug. */
  get lastPaths(): Paths {
    return this.log.paths;
  }

  run(program: Program, scheduler: Scheduler): Witness | undefined {
    // A lock graph remembers, and a prediction must not rest on an earlier trial.
    if (this.finding.evidence === "predicted") this.executor.forget();
    for (const earlier of this.before) this.execute(earlier.program, new ReplayScheduler(earlier.decisions));
    let outcome = this.execute(program, scheduler);
    if (this.after.length === 0 && !this.shows(outcome)) return undefined;
    const witness = { program, decisions: outcome.decisions(), paths: this.log.paths };
    for (const later of this.after) outcome = this.execute(later.program, new ReplayScheduler(later.decisions));
    return this.shows(outcome) ? witness : undefined;
  }

  private shows({ findings }: Outcome): boolean {
    return findings.some((other) => isSameBug(other, this.finding) && other.title === this.finding.title);
  }

  private execute(program: Program, scheduler: Scheduler): Outcome {
    const outcome = this.executor.run(program, scheduler);
    this.budget -= outcome.steps + EXECUTION_COST;
    return outcome;
  }
}
