import type { Observer } from "../machine/observer.js";
import type { MachineView } from "../machine/view.js";
import type { RunOptions } from "../model/options.js";
import type { TargetModule } from "../module/module.js";
import { Executor, type Outcome } from "../run/executor.js";
import { GuidedScheduler } from "../schedule/guided.js";
import { PctScheduler } from "../schedule/pct.js";
import { PosScheduler } from "../schedule/pos.js";
import { RandomScheduler } from "../schedule/random.js";
import type { Schedule } from "../schedule/schedule.js";
import type { Scheduler } from "../schedule/scheduler.js";
import type { Input } from "./input.js";

export interface Trial {
  input: Input;
  /** Runs with the profilers and the steering detectors. */
  profile?: boolean;
  /** Runs on the memory model even if it reorders nothing, which is slower, so that the trace shows where it could. */
  showsChoices?: boolean;
  /** Adds a wish to its parent, so chains of communication count as coverage. Among new programs they are endless. */
  climbs?: boolean;
}

/** Runs inputs, each under the strategy that it names. */
export class Runner {
  readonly executor: Executor;
  readonly guided: GuidedScheduler;
  /** The counters of the last run, four to a word. */
  readonly counterWords: Int32Array;
  /** The most choices of thread that `pct` has met lately, which is the `length` to give it. */
  length = 1;
  private readonly baselines = { random: new RandomScheduler(), pct: new PctScheduler(), pos: new PosScheduler() };

  constructor(module: TargetModule, options: RunOptions, profilers: (machine: MachineView) => Observer[]) {
    this.executor = new Executor(module, options, { profilers });
    this.guided = new GuidedScheduler(module.info.sites.length, options.maxThreads);
    const { counters } = this.executor;
    this.counterWords = new Int32Array(counters.buffer, counters.byteOffset, counters.length / 4);
  }

  run({ input: { program, schedule }, profile, showsChoices }: Trial): Outcome {
    const outcome = this.executor.run(
      program,
      this.schedulerFor(schedule, showsChoices),
      profile ? "profile" : "plain",
    );
    if (schedule.strategy === "pct") {
      const { choicePoints } = this.baselines.pct;
      this.length =
        program.tasks.length > 0 ? (this.length * 7 + choicePoints + 7) >> 3 : Math.max(this.length, choicePoints);
    }
    return outcome;
  }

  private schedulerFor(schedule: Schedule, showsChoices?: boolean): Scheduler {
    if (schedule.strategy === "guided") return this.guided.reset(schedule, showsChoices);
    this.guided.trace.clear();
    return this.baselines[schedule.strategy].reset(schedule.seed, schedule.length);
  }
}
