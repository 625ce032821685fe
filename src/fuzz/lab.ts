import type { Program } from "../model/program.js";
import type { TargetModule } from "../module/module.js";
import { Draft } from "../program/draft.js";
import { describeSyscalls, type Syscalls } from "../program/index.js";
import { sizeOfProgram } from "../program/lanes.js";
import { Values } from "../program/values.js";
import type { Outcome } from "../run/executor.js";
import { CALM, type Schedule, withWishes } from "../schedule/schedule.js";
import type { Trace } from "../schedule/trace.js";
import { Random } from "../util/random.js";
import { Corpus, type Entry } from "./corpus.js";
import { Features, Tier } from "./features.js";
import { encodeInput, type Input } from "./input.js";
import { Interleavings } from "./interleavings.js";
import { Journal, type Source } from "./journal.js";
import { Milestones } from "./milestones.js";
import { OVERHEAD_STEPS, Pace } from "./pace.js";
import { Profile } from "./profile.js";
import { Runner, type Trial } from "./runner.js";
import type { FuzzerOptions, Guidance } from "./types.js";

/** What came of an execution. The object is reused. */
export interface Result {
  tier: Tier;
  steps: number;
  /** Its steps, and as many more as its start, its calls and reordering are worth. */
  cost: number;
  /** It ran to its end. */
  passed: boolean;
  cutOff: boolean;
  /** It is in the corpus now. */
  entry: Entry | undefined;
}

/** What a call costs besides its steps, in steps. */
const CALL_STEPS = 6;

/** Everything that tactics share: the machine, what has been learnt from it, and the means of making inputs. */
export class Lab {
  readonly syscalls: Syscalls;
  readonly random: Random;
  readonly draft: Draft;
  readonly runner: Runner;
  readonly trace: Trace;
  readonly features: Features;
  readonly corpus: Corpus;
  readonly journal: Journal;
  readonly pace: Pace;
  readonly isGuided: boolean;
  readonly variesPrograms: boolean;
  /** The target has interrupt handlers or devices. */
  readonly hasSources: boolean;
  /** Of the last profiled execution. */
  profile!: Profile;
  milestones!: Milestones;
  readonly result: Result = { tier: Tier.None, steps: 0, cost: 0, passed: true, cutOff: false, entry: undefined };
  readonly interleavings: Interleavings | undefined;
  private readonly countsChains: boolean;
  private outcome!: Outcome;
  private input!: Input;
  private source!: Source;

  constructor(
    readonly module: TargetModule,
    readonly options: FuzzerOptions,
  ) {
    const { info } = module;
    this.syscalls = describeSyscalls(info);
    this.isGuided = options.strategy === "guided";
    this.variesPrograms = this.syscalls.length > 0 && !options.keepsPrograms;
    this.hasSources = info.entries.some(({ kind }) => kind === "irq" || kind === "device");
    this.countsChains = this.uses("chains");
    this.pace = new Pace(options.run.maxSteps);
    this.random = new Random(options.seed);
    const dictionary = this.uses("comparisons") ? info.dictionary : { integers: [], strings: [] };
    this.draft = new Draft(this.syscalls, this.random, new Values(this.random, dictionary));
    this.runner = new Runner(module, options.run, (machine) => {
      this.profile = new Profile(machine);
      this.milestones = new Milestones(machine);
      return this.syscalls.length > 0 ? [this.profile, this.milestones] : [];
    });
    this.trace = this.runner.guided.trace;
    this.features = new Features(this.runner.executor.counters.subarray(0, info.counters.locations.length));
    this.journal = new Journal(this.syscalls, (input) => this.encode(input), options.ignores);
    this.corpus = new Corpus(this.features, this.random, this.uses("rarity"), (entry) => this.journal.dropped(entry));
    if (this.uses("interleavings"))
      this.interleavings = new Interleavings(
        this.features,
        this.runner.executor.machine.symbols.bits,
        options.run.maxThreads,
      );
  }

  uses(guidance: Guidance): boolean {
    return this.isGuided && !this.options.without?.includes(guidance);
  }

  encode(input: Input): string {
    return encodeInput(input, this.module, this.syscalls);
  }

  /** Runs an input, notes what it showed, and keeps it if it reached something new or is `pinned`. */
  execute(trial: Trial, source: Source, pinned = false): Result {
    const { features, result, runner } = this;
    const { input } = trial;
    this.input = input;
    this.source = source;
    const outcome = runner.run(trial);
    this.outcome = outcome;
    result.steps = outcome.steps;
    result.passed = outcome.end === "finished";
    result.cutOff = outcome.end === "limit";
    result.entry = undefined;
    result.cost =
      result.steps + OVERHEAD_STEPS + CALL_STEPS * sizeOfProgram(input.program) + input.schedule.wishes.length;
    if (input.schedule.reorderOdds !== 0) result.cost += result.steps >> 1;
    features.begin(result.passed, result.cost);
    features.addBranches(runner.counterWords);
    this.interleavings?.scan(this.trace, this.countsChains && (trial.climbs === true || !this.variesPrograms));
    const { lockFacts } = runner.executor.hints;
    const eventful = lockFacts.length > 0 || outcome.findings.length > 0;
    const newFacts = eventful && this.journal.note(input.program, outcome, lockFacts, source);
    result.tier = newFacts ? Tier.Branch : features.tier;
    const mustKeep = pinned || newFacts || this.corpus.entries.length === 0;
    if (mustKeep || features.isBargain) this.keep(Math.min(result.tier, Tier.Pair), mustKeep);
    else if (result.tier !== Tier.None) this.keep(result.tier);
    return result;
  }

  /** Puts the input that has just run into the corpus, less the wishes that had no effect. */
  keep(tier: Tier, pinned = false): Entry | undefined {
    const { result } = this;
    const { program, schedule } = this.input;
    const { fired } = this.runner.guided.wishes;
    // A wish that raises an interrupt leaves its mark on the execution even if it never takes hold.
    const wishes = schedule.wishes.filter((wish, i) => (fired >>> i) & 1 || (wish.kind === "hold" && wish.raises));
    const input =
      wishes.length < schedule.wishes.length ? { program, schedule: withWishes(schedule, wishes) } : this.input;
    const entry = this.corpus.add(input, {
      tier,
      steps: result.steps,
      cost: result.cost,
      passed: result.passed,
      pinned,
    });
    if (entry.place < 0) return undefined;
    if (tier !== Tier.Chain) this.journal.added(entry, this.outcome, this.source);
    result.entry = entry;
    return entry;
  }

  /** A schedule with no wishes. Most switch rarely or never: switches cost time, and wishes aim them better. */
  freshSchedule(steps = this.pace.usualSteps): Schedule {
    const { random, options } = this;
    const schedule = withWishes(CALM, CALM.wishes);
    schedule.strategy = options.strategy;
    schedule.seed = random.int32();
    if (!this.isGuided) {
      schedule.length = this.runner.length;
      return schedule;
    }
    const temper = random.below(8);
    if (temper < 2) schedule.switchOdds = 2 << random.below(3);
    else if (temper < 5) schedule.switchOdds = 2 + Math.floor(steps / (1 + random.below(6)));
    if (options.run.model !== "sc" && random.oneIn(4)) schedule.reorderOdds = 2 << random.below(4);
    if (random.oneIn(3)) schedule.upsetOdds = 2 << random.below(4);
    if (this.hasSources && !random.oneIn(3)) schedule.interrupts = 1 + random.below(random.oneIn(8) ? 16 : 2);
    return schedule;
  }

  /** A schedule in which nothing happens but what wishes will ask for. */
  calmSchedule(): Schedule {
    if (!this.isGuided) return this.freshSchedule();
    const schedule = withWishes(CALM, CALM.wishes);
    schedule.seed = this.random.int32();
    return schedule;
  }

  /** The parent's schedule if a child of this strategy can have it, else a new one. */
  inheritedSchedule({ input, steps }: Entry): Schedule {
    return this.isGuided && input.schedule.strategy === "guided" ? input.schedule : this.freshSchedule(steps);
  }

  /** Another parent's program, for crossover. */
  readonly donor = (): Program => this.random.pick(this.corpus.entries).input.program;
}
