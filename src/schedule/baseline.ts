import { Random } from "../util/random.js";
import { Choice, type Pending, type Scheduler } from "./scheduler.js";

/** How rarely an execution strays from the ordinary answers; each draws one of these. */
const STRAY_ODDS = [2, 4, 16, 64];
const PATIENCE_ODDS = 8;
const MAX_INTERRUPTS = 4;

/**
 * What the unguided strategies share. Their papers cover only who runs, so every other choice
 * is made at random, in the same way for all of them.
 */
export abstract class BaselineScheduler implements Scheduler {
  interrupts = 0;
  readonly scripted = false;
  protected readonly random = new Random();
  private strayOdds = 2;

  /** Call before each execution. `length` estimates its steps, for strategies that need to know. */
  reset(seed: number, _length: number): this {
    this.random.reseed(seed);
    this.interrupts = this.random.below(MAX_INTERRUPTS + 1);
    this.strayOdds = this.random.pick(STRAY_ODDS);
    return this;
  }

  choose(choice: Choice, count: number): number {
    if (choice === Choice.Value || choice === Choice.Waiter) return this.random.below(count);
    const strays = this.random.oneIn(choice === Choice.Patience ? PATIENCE_ODDS : this.strayOdds);
    return strays ? 1 + this.random.below(count - 1) : 0;
  }

  abstract keeps(thread: Pending): boolean;
  abstract pick(candidates: readonly Pending[], count: number, previous: Pending): Pending;
  spawned(_thread: Pending): void {}
  yielded(_thread: Pending): void {}
}
