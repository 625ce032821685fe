import { BaselineScheduler } from "./baseline.js";
import { Op, type Pending, ThreadKind } from "./scheduler.js";

const DEPTH = 3;

/**
 * Probabilistic concurrency testing (Burckhardt et al., ASPLOS 2010), at depth 3: the thread with
 * the highest priority runs, and at two random steps the running one drops below all the rest.
 * Beyond the paper, a thread that spins drops too, and each interrupt or tick is a new thread.
 */
export class PctScheduler extends BaselineScheduler {
  /** Steps so far at which there was a choice: the `length` for later executions. */
  choicePoints = 0;
  private readonly priorities: number[] = [];
  private readonly changePoints = new Int32Array(DEPTH - 1);
  private lowest = 0;
  private contested = false;
  /** The last step may have let another thread run. */
  private unsettled = true;

  override reset(seed: number, length: number): this {
    super.reset(seed, length);
    for (let i = 0; i < DEPTH - 1; i++) this.changePoints[i] = 1 + this.random.below(length);
    this.priorities.length = 0;
    this.choicePoints = 0;
    this.lowest = 0;
    this.contested = false;
    this.unsettled = true;
    return this;
  }

  keeps(thread: Pending): boolean {
    if (this.unsettled) return false;
    this.perform(thread);
    return true;
  }

  pick(candidates: readonly Pending[], count: number): Pending {
    let best = candidates[0];
    let highest = Number.NEGATIVE_INFINITY;
    for (let i = 0; i < count; i++) {
      const { id } = candidates[i];
      this.priorities[id] ??= this.random.fraction();
      if (this.priorities[id] <= highest) continue;
      highest = this.priorities[id];
      best = candidates[i];
    }
    this.contested = count > 1;
    if (best.kind === ThreadKind.Clock) this.spawned(best);
    this.perform(best);
    return best;
  }

  override spawned(thread: Pending): void {
    this.priorities[thread.id] = this.random.fraction();
    this.unsettled = true;
  }

  override yielded(thread: Pending): void {
    this.priorities[thread.id] = --this.lowest;
    this.unsettled = true;
  }

  private perform(thread: Pending): void {
    // A store may end another thread's spin, so only loads are sure to change nobody's state.
    this.unsettled = thread.op !== Op.Load;
    if (this.contested && this.changePoints.includes(++this.choicePoints)) this.yielded(thread);
  }
}
