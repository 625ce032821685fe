import { BaselineScheduler } from "./baseline.js";
import { Op, type Pending } from "./scheduler.js";

const UNDRAWN = -1;

/**
 * Partial order sampling (Yuan, Yang and Gu, CAV 2018): each pending operation has a random
 * priority, the highest runs, and those that conflict with it draw again.
 */
export class PosScheduler extends BaselineScheduler {
  private readonly priorities: number[] = [];

  override reset(seed: number, length: number): this {
    this.priorities.fill(UNDRAWN);
    return super.reset(seed, length);
  }

  keeps(): boolean {
    return false;
  }

  pick(candidates: readonly Pending[], count: number): Pending {
    const { priorities } = this;
    let best = candidates[0];
    for (let i = 0; i < count; i++) {
      const { id } = candidates[i];
      while (priorities.length <= id) priorities.push(UNDRAWN);
      if (priorities[id] === UNDRAWN) priorities[id] = this.random.fraction();
      if (priorities[id] > priorities[best.id]) best = candidates[i];
    }
    for (let i = 0; i < count; i++) if (conflict(best, candidates[i])) priorities[candidates[i].id] = UNDRAWN;
    priorities[best.id] = UNDRAWN;
    return best;
  }
}

function conflict(a: Pending, b: Pending): boolean {
  if (a.address === 0 || (reads(a) && reads(b))) return false;
  return a.address < b.address + Math.max(b.size, 1) && b.address < a.address + Math.max(a.size, 1);
}

/** Taking a lock counts as a read of it, and releasing it as a write. */
function reads({ op }: Pending): boolean {
  return op === Op.Load || op === Op.LoadRange || op === Op.Assert || op === Op.Lock;
}
