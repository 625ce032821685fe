import type { SavedRun } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import { type ParseOptions, parseProgram } from "../program/index.js";
import { DECISION_SIZE } from "../schedule/decisions.js";
import { ReplayScheduler } from "../schedule/replay.js";
import { CALM } from "../schedule/schedule.js";
import { Bandit } from "./bandit.js";
import { Tier } from "./features.js";
import { decodeInput, type Input, readProgram } from "./input.js";
import { Lab, type Result } from "./lab.js";
import { OVERHEAD_STEPS } from "./pace.js";
import { tacticsFor } from "./tactics/index.js";
import type { Attempt, Tactic } from "./tactics/tactic.js";
import type { FuzzerOptions, FuzzStatistics, Harvest, Slice } from "./types.js";
import { Yields } from "./yields.js";

/** What reaching something new is worth to the tactic that did it, by `Tier`. */
const REWARDS = [1, 0.2, 0.3, 0.02, 0];
const SIGHTING_REWARD = 2;
/** A parent whose child ran into a known bug is charged as for this many children. */
const FAILURE_CHARGE = 4;

/** One worker's whole loop: synchronous and deterministic, with no I/O, clock or threads. */
export class Fuzzer {
  /** Counted executions so far. */
  executions = 0;
  private steps = 0;
  private cutOffs = 0;
  private readonly lab: Lab;
  private readonly tactics: Tactic[];
  private readonly bandit: Bandit;
  private readonly yields: Yields;
  private current: Input = { program: { setup: [], tasks: [] }, schedule: CALM };

  /** Runs `SNARL_INIT`. Throws a UserError for a bad description. */
  constructor(module: TargetModule, options: FuzzerOptions) {
    this.lab = new Lab(module, options);
    this.tactics = tacticsFor(this.lab);
    this.bandit = new Bandit(this.tactics, this.lab.uses("bandit"));
    this.yields = new Yields(this.lab.syscalls);
  }

  /** Returns how many executions it ran. Also returns right after a new sighting. Slicing changes nothing. */
  run({ executions, steps = Number.POSITIVE_INFINITY }: Slice): number {
    const { journal } = this.lab;
    const [first, sightings] = [this.executions, journal.sightings.length];
    for (let spent = 0; this.executions - first < executions && spent < steps; ) {
      spent += this.step() + OVERHEAD_STEPS;
      if (journal.sightings.length > sightings) break;
    }
    return this.executions - first;
  }

  /** Makes the next machine for this module cheaper. This fuzzer must not run again. */
  close(): void {
    this.lab.runner.executor.close();
  }

  harvest(): Harvest {
    return this.lab.journal.harvest();
  }

  statistics(): FuzzStatistics {
    const { corpus, features } = this.lab;
    const coverage = features.covered();
    return {
      executions: this.executions,
      steps: this.steps,
      cutOffs: this.cutOffs,
      corpus: corpus.entries.length - corpus.chainEntries,
      favoured: corpus.countFavoured(),
      edges: coverage.filter((buckets) => buckets !== 0).length,
      interleavings: features.pairs,
      coverage,
      ...this.yields.report(),
    };
  }

  /** Runs a `CorpusEntry.input` of any build, uncounted. False if it is malformed. */
  importInput(text: string): boolean {
    const input = decodeInput(text, this.lab.module, this.lab.syscalls);
    if (input) this.execute({ input, origin: "import" }, true);
    return input !== undefined;
  }

  /** Replays the run behind a lock fact of this build, uncounted. False if it is malformed. */
  importRun(run: SavedRun): boolean {
    const { syscalls, runner, journal } = this.lab;
    const program = run.decisions.length % DECISION_SIZE === 0 ? readProgram(run.program, syscalls) : undefined;
    if (!program) return false;
    const { executor } = runner;
    const sightings = journal.sightings.length;
    this.current = { program, schedule: CALM };
    executor.stepLimit = this.lab.options.run.maxSteps;
    const outcome = executor.run(program, new ReplayScheduler(run.decisions));
    const source = { origin: "import", execution: this.executions, imported: true };
    journal.note(program, outcome, executor.hints.lockFacts, source);
    this.announceSightings(sightings);
    return outcome.end !== "diverged";
  }

  /** Runs a seed program, uncounted, and keeps it. Throws a UserError with `file` and the line. */
  importProgram(text: string, options: ParseOptions): void {
    const { lab } = this;
    const program = parseProgram(text, lab.syscalls, options);
    this.execute({ input: { program, schedule: lab.calmSchedule() }, origin: "seed" }, true);
  }

  /** The input under way, or the last one, in the form of `CorpusEntry.input`. */
  currentInput(): string {
    return this.lab.encode(this.current);
  }

  /** One counted execution. Returns its steps. */
  private step(): number {
    const { lab, tactics, bandit } = this;
    const { pace } = lab;
    let arm: number;
    let attempt: Attempt | undefined;
    do {
      lab.corpus.forgetParent();
      arm = bandit.pull(lab.random);
      attempt = tactics[arm].next();
    } while (!attempt);

    const sightings = lab.journal.sightings.length;
    this.executions++;
    const result = this.execute(attempt, false);
    const { tier, steps, passed } = result;
    const sighted = lab.journal.sightings.length > sightings;
    const effort = (steps + OVERHEAD_STEPS) / (pace.usualSteps + OVERHEAD_STEPS);
    this.steps += steps;
    if (result.cutOff && pace.stepLimit === lab.options.run.maxSteps) this.cutOffs++;
    if (!passed || effort > 2) lab.corpus.charge(result.cost * (passed ? 1 : FAILURE_CHARGE));
    pace.record(steps, passed, sighted);
    bandit.record(arm, effort, REWARDS[tier] + (sighted ? SIGHTING_REWARD : 0));
    this.yields.count(attempt.input, attempt.origin, sighted || tier < Tier.Chain);

    const admitted = result.entry;
    tactics[arm].ran?.(result);
    if (result.entry !== admitted) this.announceEntry(result);
    return steps;
  }

  private execute(attempt: Attempt, imported: boolean): Result {
    const { lab } = this;
    const { input, origin } = attempt;
    const sightings = lab.journal.sightings.length;
    this.current = input;
    lab.runner.executor.stepLimit = imported ? lab.options.run.maxSteps : lab.pace.stepLimit;
    const source = { origin, execution: this.executions, imported };
    const result = lab.execute(attempt, source, origin === "seed");
    this.announceEntry(result);
    if (lab.features.needsAnalysis || lab.interleavings?.hasNewChoice || lab.runner.guided.wasImpatient) {
      for (const tactic of this.tactics) tactic.intrigued?.(input);
    }
    this.announceSightings(sightings);
    return result;
  }

  private announceEntry({ entry, tier }: Result): void {
    if (entry) for (const tactic of this.tactics) tactic.admitted?.(entry, tier !== Tier.None || entry.pinned);
  }

  private announceSightings(from: number): void {
    const { sightings } = this.lab.journal;
    for (let i = from; i < sightings.length; i++) {
      for (const tactic of this.tactics) tactic.sighted?.(sightings[i], this.current);
    }
  }
}
