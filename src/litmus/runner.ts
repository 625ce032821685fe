import type { Observer } from "../machine/observer.js";
import type { ThreadView } from "../machine/view.js";
import { DEFAULT_RUN_OPTIONS, type ModelName } from "../model/options.js";
import { EMPTY_PROGRAM } from "../model/program.js";
import type { TargetModule } from "../module/module.js";
import { Executor } from "../run/executor.js";
import { Op } from "../schedule/scheduler.js";
import { deriveSeed, Random } from "../util/random.js";
import { holds } from "./proposition.js";
import { OutcomeSearch } from "./scheduler.js";
import { type LitmusTest, type Place, placeText, type Value } from "./test.js";
import { layoutOf, memoryName, WORDS_PER_PLACE } from "./translate.js";

export interface LitmusOptions {
  model: ModelName;
  seed: number;
  /** With none, a test runs until it has long stopped showing anything new. */
  runs?: number;
}

export interface StateCount {
  /** As herd7 spells it, such as `0:r0=1; [x]=2;`. */
  state: string;
  count: number;
  /** The final condition holds in it. */
  satisfies: boolean;
}

export interface LitmusResult {
  /** In the order of their text. */
  states: StateCount[];
  race: boolean;
  runs: number;
  /** Executions with no final state: they deadlocked, never ended or dereferenced a number. */
  unfinished: number;
}

const MAX_STEPS = 5000;
/** By default a test stops after this many executions with nothing new, plus some for each behaviour seen. */
const PATIENCE = 1500;
const PATIENCE_PER_BEHAVIOUR = 150;
const MAX_DEFAULT_RUNS = 1_000_000;

const mix = (hash: number, value: number): number => {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
};

/** Hashes what each thread read, whatever the order of the threads. Steps in a loop count as one. */
class ReadHash implements Observer {
  value = 0;

  begin(): void {
    this.value = 0;
  }

  access(thread: ThreadView): void {
    if (thread.op !== Op.Store && thread.steps < 32)
      this.value += mix(mix(mix(1, thread.id), thread.steps), thread.value);
  }
}

/** Runs the tests of a module from `buildLitmus` on the machine that fuzzes. */
export class LitmusRunner {
  private readonly executor: Executor;
  private readonly reads = new ReadHash();

  constructor(
    private readonly module: TargetModule,
    private readonly tests: readonly LitmusTest[],
    private readonly options: LitmusOptions,
  ) {
    const runOptions = {
      ...DEFAULT_RUN_OPTIONS,
      model: options.model,
      detect: ["kcsan" as const],
      maxSteps: MAX_STEPS,
      spuriousWakeups: false,
    };
    this.executor = new Executor(module, runOptions, { observers: () => [this.reads] });
  }

  run(index: number): LitmusResult {
    const test = this.tests[index];
    const { runs, seed } = this.options;
    const memory = new FinalMemory(test, this.addressOf(memoryName(index)), this.executor.machine.ram.words);
    const search = new OutcomeSearch(index, test.threads.length, new Random(deriveSeed(seed, "litmus")));
    const result: LitmusResult = { states: [], race: false, runs: 0, unfinished: 0 };
    const plans = new Map<number, number>();
    for (let end = runs ?? PATIENCE; result.runs < end; result.runs++) {
      search.nextPlan();
      const outcome = this.executor.run(EMPTY_PROGRAM, search);
      const races = outcome.findings.filter((finding) => finding.kind === "data-race").length;
      if (outcome.end !== "finished" || outcome.findings.length > races) result.unfinished++;
      else if (memory.count() && races > 0) result.race = true;

      const behaviour = mix(this.reads.value, memory.hash());
      const plan = plans.get(behaviour);
      if (plan !== undefined) search.replacePlan(plan);
      else {
        plans.set(behaviour, search.keepPlan());
        end = runs ?? Math.min(result.runs + PATIENCE + PATIENCE_PER_BEHAVIOUR * plans.size, MAX_DEFAULT_RUNS);
      }
    }
    result.states = memory.states();
    return result;
  }

  private addressOf(name: string): number {
    const global = this.module.info.globals.find((each) => each.name === name);
    if (!global) throw new Error(`the litmus module has no ${name}`);
    return global.address;
  }
}

/** Counts the states that executions of one test leave in memory. */
class FinalMemory {
  private readonly layout: Place[];
  private readonly byText = new Map<string, StateCount>();
  /** By the whole of the test's memory. Null for what the filter rejects. */
  private readonly byContent = new Map<string, StateCount | null>();
  private readonly words: Int32Array;

  constructor(
    private readonly test: LitmusTest,
    private readonly address: number,
    ram: Int32Array,
  ) {
    this.layout = layoutOf(test);
    this.words = ram.subarray(address / 4, address / 4 + this.layout.length * WORDS_PER_PLACE);
  }

  hash(): number {
    let hash = 1;
    for (let at = 0; at < this.words.length; at += WORDS_PER_PLACE) hash = mix(hash, this.words[at]) + 1;
    return hash;
  }

  /** Counts the present state, and returns false if the filter rejects it. */
  count(): boolean {
    const { buffer, byteOffset, byteLength } = this.words;
    const content = Buffer.from(buffer, byteOffset, byteLength).toString("latin1");
    if (!this.byContent.has(content)) this.byContent.set(content, this.classify());
    const entry = this.byContent.get(content);
    if (entry) entry.count++;
    return entry !== null;
  }

  states(): StateCount[] {
    return [...this.byText.values()].sort((a, b) => (a.state < b.state ? -1 : 1));
  }

  private classify(): StateCount | null {
    const { filter, condition, shown } = this.test;
    const valueAt = (place: Place): Value => this.valueAt(place);
    if (filter && !holds(filter, valueAt)) return null;
    const state = shown.map((place) => `${placeText(place)}=${valueAt(place)};`).join(" ");
    const entry = this.byText.get(state) ?? { state, count: 0, satisfies: holds(condition, valueAt) };
    this.byText.set(state, entry);
    return entry;
  }

  private valueAt({ thread, name }: Place): Value {
    const position = this.layout.findIndex((place) => place.thread === thread && place.name === name);
    const word = this.words[position * WORDS_PER_PLACE];
    const pointee: Place | undefined = this.layout[(word - this.address) / (4 * WORDS_PER_PLACE)];
    return pointee?.thread === -1 ? pointee.name : word;
  }
}
