import { BaselineScheduler } from "./baseline.js";
import type { Pending } from "./scheduler.js";

/** A random walk: at every step, each thread that can run is equally likely to. */
export class RandomScheduler extends BaselineScheduler {
  keeps(): boolean {
    return false;
  }

  pick(candidates: readonly Pending[], count: number): Pending {
    return candidates[this.random.below(count)];
  }
}
