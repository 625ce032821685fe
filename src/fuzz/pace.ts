/** An execution is long if it takes this many times the usual steps, and at least `LONG_STEPS`. */
const LONG_FACTOR = 16;
const LONG_STEPS = 20_000;
/** Long executions that find nothing may take one step for every so many of the others'. */
const SHORT_STEPS_FOR_A_LONG = 4;
/** What starting an execution costs, in steps. */
export const OVERHEAD_STEPS = 32;

/**
 * Keeps a slow known bug, such as a livelock, from eating the campaign. Fruitless long executions
 * run up a debt, and until ordinary ones have paid it off, executions are cut short early.
 */
export class Pace {
  /** A moving average, over executions that ran to their end. */
  usualSteps = 0;
  /** Steps so far, with the overhead of each execution. */
  spent = 0;
  private debt = 0;
  private finished = 0;

  constructor(private readonly maxSteps: number) {}

  get stepLimit(): number {
    return this.debt > 0 ? Math.min(this.longSteps, this.maxSteps) : this.maxSteps;
  }

  /** How many times longer than usual an execution of so many steps is; at least 1. */
  slowness(steps: number): number {
    return Math.max(1, (steps + OVERHEAD_STEPS) / (this.usualSteps + OVERHEAD_STEPS));
  }

  record(steps: number, passed: boolean, fruitful: boolean): void {
    this.spent += steps + OVERHEAD_STEPS;
    if (steps < this.longSteps) this.debt = Math.max(this.debt - (steps + OVERHEAD_STEPS) / SHORT_STEPS_FOR_A_LONG, 0);
    // One that was cut short pays too, or a target whose every execution is long would never run to its end.
    else if (this.debt > 0) this.debt -= steps / SHORT_STEPS_FOR_A_LONG;
    else if (!fruitful && !passed) this.debt += steps;
    if (passed) this.usualSteps += (steps - this.usualSteps) / Math.min(++this.finished, 256);
  }

  private get longSteps(): number {
    return Math.max(LONG_STEPS, Math.ceil(this.usualSteps * LONG_FACTOR));
  }
}

/** Bounds some analysis to a share of the campaign's effort, after a head start that short campaigns never use up. */
export class Allowance {
  private used = 0;

  constructor(
    private readonly pace: Pace,
    private readonly share: number,
    private readonly headStart: number,
  ) {}

  get isLeft(): boolean {
    return this.used < this.headStart + this.pace.spent * this.share;
  }

  use(steps: number): void {
    this.used += steps;
  }
}
