import type { Aim, Aims, Parent } from "../aims.js";
import type { Input } from "../input.js";
import type { Lab, Result } from "../lab.js";
import { Allowance } from "../pace.js";
import type { Attempt, Tactic } from "./tactic.js";

const AIMS_OF_A_VISIT = 16;

/** Runs an input again for its trace, then tries a handful of the aims that it has not had yet. */
export class Revisit implements Tactic {
  readonly weight = 16;
  private waiting: Aim[] = [];
  private readonly allowance: Allowance;
  private tracing: Input | undefined;
  private parent: Parent | undefined;
  private lastTried: Input | undefined;

  constructor(
    private readonly lab: Lab,
    private readonly aims: Aims,
  ) {
    this.allowance = new Allowance(lab.pace, 1 / 32, 200_000);
  }

  get ready(): boolean {
    return this.waiting.length > 0 || (this.allowance.isLeft && this.lab.corpus.entries.length > 0);
  }

  next(): Attempt | undefined {
    const aim = this.waiting.pop();
    if (aim) {
      const attempt = this.aims.take(aim);
      this.lastTried = attempt.input;
      return attempt;
    }
    const { lab } = this;
    const { corpus, random } = lab;
    const entry = corpus.drawParent();
    corpus.charge((entry.cost * AIMS_OF_A_VISIT) / 2);
    // An entry has only so many aims, and no coverage marks some ways: so also walk on, or start afresh.
    const way = random.below(4);
    if (way === 0 && this.lastTried) this.tracing = this.lastTried;
    else if (way !== 1 && entry.input.schedule.strategy === "guided") this.tracing = entry.input;
    else this.tracing = { program: entry.input.program, schedule: lab.freshSchedule(entry.steps) };
    this.parent = this.tracing === entry.input ? entry : undefined;
    return { input: this.tracing, origin: "trace", showsChoices: true };
  }

  ran({ steps }: Result): void {
    if (!this.tracing) return;
    const { aims } = this;
    const { trace, random } = this.lab;
    // Moving the frontier on reaches the later laps of loops.
    const earliest = random.oneIn(6) ? 0 : trace.frontier;
    const frontier = earliest + (random.oneIn(2) ? random.below(trace.length - earliest) : 0);
    const wanted = { count: AIMS_OF_A_VISIT, below: Number.POSITIVE_INFINITY, frontier, spread: 4 };
    this.waiting = aims.find(this.parent ?? aims.passingParent(this.tracing, steps), wanted).reverse();
    this.allowance.use(aims.work);
    this.tracing = undefined;
  }
}
