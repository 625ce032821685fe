import type { Program } from "../../model/program.js";
import { shrinkProgram } from "../../program/index.js";
import { sizeOfProgram } from "../../program/lanes.js";
import type { Entry } from "../corpus.js";
import { Tier } from "../features.js";
import type { Lab, Result } from "../lab.js";
import { type Attempt, Backlog, type Tactic } from "./tactic.js";

const SMALL_ENOUGH = 3;
const MAX_ATTEMPTS = 48;

/** Minimises new entries: drops the tasks and calls that they do not need to reach what was new in them. */
export class Trim implements Tactic {
  readonly weight = 10;
  private readonly backlog = new Backlog<{ entry: Entry; novelties: number[] }>(1024);
  private shrinking: Generator<Attempt, unknown, void> | undefined;
  private attempt: Attempt | undefined;

  constructor(private readonly lab: Lab) {}

  get ready(): boolean {
    return this.attempt !== undefined || this.backlog.size > 0;
  }

  admitted(entry: Entry): void {
    const { features } = this.lab;
    if (entry.tier === Tier.Chain || entry.tier === Tier.Count || sizeOfProgram(entry.input.program) <= SMALL_ENOUGH)
      return;
    const novelties = features.fresh.filter((feature) => features.tierOf(feature) === entry.tier);
    if (novelties.length > 0) this.backlog.push({ entry, novelties });
  }

  next(): Attempt | undefined {
    while (!this.attempt) {
      const job = this.backlog.pop();
      if (!job) return undefined;
      if (job.entry.place < 0) continue;
      this.shrinking = this.shrink(job.entry, job.novelties);
      this.advance();
    }
    return this.attempt;
  }

  ran(): void {
    this.advance();
  }

  private advance(): void {
    const step = this.shrinking?.next();
    this.attempt = step?.done === false ? step.value : undefined;
  }

  private shrink(entry: Entry, novelties: number[]): Generator<Attempt, Program, void> {
    const { lab } = this;
    const { program, schedule } = entry.input;
    let attempts = 0;
    function* stillReaches(candidate: Program): Generator<Attempt, boolean, void> {
      if (attempts++ >= MAX_ATTEMPTS || sizeOfProgram(candidate) === 0) return false;
      yield { input: { program: candidate, schedule }, origin: "minimize" };
      const result: Result = lab.result;
      if (!result.passed || !novelties.every((feature) => lab.features.wasReached(feature))) return false;
      // Being cheaper, it takes the features over, and the longer entry goes once it has none left.
      if (!result.entry) lab.keep(entry.tier);
      return true;
    }
    return shrinkProgram(program, lab.syscalls, stillReaches, { kinds: ["drop-task", "drop-call"], rounds: 1 });
  }
}
