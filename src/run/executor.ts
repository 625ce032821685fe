import type { Hints } from "../detect/detector.js";
import { DETECTORS, STEERING_DETECTORS } from "../detect/index.js";
import { type Audience, gather } from "../machine/events.js";
import { History } from "../machine/history.js";
import { type End, Machine } from "../machine/machine.js";
import type { Observer } from "../machine/observer.js";
import type { MachineView } from "../machine/view.js";
import { MODELS } from "../memory/index.js";
import type { Finding } from "../model/finding.js";
import type { DetectorName, RunOptions } from "../model/options.js";
import type { Program } from "../model/program.js";
import type { LockFact } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import type { Scheduler } from "../schedule/scheduler.js";

/** `profile` adds the profilers and the steering detectors; `explain` keeps what a full report needs. */
export type Mode = "plain" | "profile" | "explain";

export interface Extras {
  /** See every execution. */
  observers?: (machine: MachineView) => Observer[];
  profilers?: (machine: MachineView) => Observer[];
}

/** What the last execution did. The next one overwrites it. */
export class Outcome {
  end: End = "finished";

  constructor(private readonly machine: Machine) {}

  get findings(): Finding[] {
    return this.machine.findings.list;
  }

  get steps(): number {
    return this.machine.steps;
  }

  /** Where a replay that `diverged` stopped fitting. */
  get divergence(): string {
    return this.machine.driver.divergence;
  }

  decisions(): number[] {
    return this.machine.dispatcher.log.toArray();
  }

  traceHash(): string {
    return this.machine.trace.toString();
  }
}

/** A machine with its memory model and detectors, ready to run a module's programs. */
export class Executor {
  readonly hints: Hints = { lockFacts: [], suspects: [] };
  /** The coverage counters of the last execution. */
  readonly counters: Uint8Array;
  /** The step at which each finding of the last explained run was made. */
  readonly findingSteps = new Map<Finding, number>();
  /** Cuts executions short before `maxSteps`, with no verdict on why they were long. */
  stepLimit: number;
  private readonly core: Machine;
  private readonly history: History;
  private readonly audiences: Record<Mode, Audience>;
  private readonly outcome: Outcome;
  /** `SNARL_INIT`'s facts, which the first execution hands on. */
  private initialFacts: LockFact[] | undefined;

  constructor(module: TargetModule, options: RunOptions, extras: Extras = {}) {
    const detectors = (machine: MachineView, names: readonly DetectorName[], reports: boolean): Observer[] =>
      names.flatMap((name) => {
        const Detector = DETECTORS[name];
        return Detector ? [new Detector({ machine, hints: this.hints, reports })] : [];
      });
    let reporting: Observer[] = [];
    const machine = new Machine(module, options, MODELS[options.model], (view) => {
      reporting = detectors(view, options.detect, true);
      return gather(reporting);
    });
    const always = [...reporting, ...(extras.observers?.(machine) ?? [])];
    const steering = STEERING_DETECTORS.filter((name) => !options.detect.includes(name));
    const profilers = extras.profilers ? [...detectors(machine, steering, false), ...extras.profilers(machine)] : [];
    this.history = new History(machine);
    this.audiences = {
      plain: extras.observers ? gather(always) : machine.audience,
      profile: gather([...always, ...profilers]),
      explain: gather([this.history, ...always]),
    };
    machine.history = this.history;
    machine.initialize(gather([this.history, ...always, ...profilers]));
    this.initialFacts = [...this.hints.lockFacts];
    const { address, locations } = module.info.counters;
    this.counters = machine.ram.bytes.subarray(address, address + ((locations.length + 7) & ~7));
    this.core = machine;
    this.stepLimit = options.maxSteps;
    this.outcome = new Outcome(machine);
  }

  get machine(): MachineView {
    return this.core;
  }

  /** Makes the next executor of this module cheaper. This one must not run again. */
  close(): void {
    this.core.close();
  }

  /** What follows owes nothing to earlier executions. Far cheaper than a new machine. */
  forget(): void {
    this.audiences.profile.events.forget();
    this.core.findings.forget();
  }

  run(program: Program, scheduler: Scheduler, mode: Mode = "plain"): Outcome {
    const { core, hints, outcome } = this;
    if (hints.lockFacts.length > 0) hints.lockFacts.length = 0;
    if (hints.suspects.length > 0) hints.suspects.length = 0;
    if (this.initialFacts) hints.lockFacts.push(...this.initialFacts);
    this.initialFacts = undefined;
    this.counters.fill(0);
    core.stepLimit = this.stepLimit;
    if (mode === "explain") outcome.end = this.explain(program, scheduler);
    else {
      core.history = undefined;
      outcome.end = core.run(program, scheduler, mode === "plain" ? this.audiences.plain : this.audiences.profile);
    }
    return outcome;
  }

  private explain(program: Program, scheduler: Scheduler): End {
    const { core, history, findingSteps } = this;
    findingSteps.clear();
    core.history = history;
    core.findings.onAdded = (finding) => findingSteps.set(finding, core.steps);
    const end = core.run(program, scheduler, this.audiences.explain);
    core.findings.onAdded = undefined;
    for (const [finding, step] of findingSteps) history.annotate(finding, step);
    return end;
  }
}
