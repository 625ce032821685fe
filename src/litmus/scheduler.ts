import { Choice, Op, type Pending, type Scheduler, ThreadKind } from "../schedule/scheduler.js";
import { IntList } from "../util/int-list.js";
import type { Random } from "../util/random.js";

/** A thread's later steps share genes with its earlier ones. */
const STEPS = 32;
const GENES_PER_STEP = 2;
const MAX_KEPT = 4096;

/**
 * Searches for a small program's outcomes. A plan gives each step of each thread a priority and an
 * answer to its choice. Outcomes lie close together, one load or one swap apart, so plans that showed
 * something new are kept and mutated; that reaches the corners that random plans almost never do.
 */
export class OutcomeSearch implements Scheduler {
  readonly interrupts = 0;
  readonly scripted = false;
  private readonly plan: Int32Array;
  private readonly kept: Int32Array[] = [];
  /** By thread: the most steps it has been seen to take. */
  private readonly lengths: Int32Array;
  /** Thread numbers to rows of the plan, in the order of their creation. */
  private readonly rows: number[] = [];
  private spawnCount = 0;
  /** The genes of the last execution's steps, in the order in which they ran. */
  private readonly ran = new IntList();

  constructor(
    private readonly testIndex: number,
    private readonly threadCount: number,
    private readonly random: Random,
  ) {
    this.plan = new Int32Array(threadCount * STEPS * GENES_PER_STEP);
    this.lengths = new Int32Array(threadCount).fill(1);
  }

  /** Makes the plan for the next execution. */
  nextPlan(): void {
    const { plan, random, kept } = this;
    this.spawnCount = this.ran.length = 0;
    if (kept.length === 0 || random.oneIn(4)) {
      const runLength = 1 << random.below(4);
      for (let row = 0; row < this.threadCount; row++) this.redraw(row, STEPS, runLength);
      return;
    }
    plan.set(kept[random.below(kept.length)]);
    if (this.threadCount > 3 && random.oneIn(3)) {
      this.postponeSome();
      if (random.oneIn(2)) return;
    }
    do this.mutate(random.below(this.threadCount));
    while (!random.oneIn(3));
  }

  /** Keeps the last plan, and returns the number to `replacePlan` it by. */
  keepPlan(): number {
    this.spreadPriorities();
    if (this.kept.length === MAX_KEPT) return this.random.below(MAX_KEPT);
    return this.kept.push(this.plan.slice()) - 1;
  }

  /** The last plan did as well as a kept one. Taking its place lets the search drift between equal plans. */
  replacePlan(kept: number): void {
    this.spreadPriorities();
    this.kept[kept].set(this.plan);
  }

  keeps(thread: Pending): boolean {
    return thread.kind === ThreadKind.Task;
  }

  pick(candidates: readonly Pending[], count: number): Pending {
    let best = candidates[0];
    let highest = -(2 ** 31);
    for (let i = 0; i < count; i++) {
      const thread = candidates[i];
      if (thread.kind !== ThreadKind.Spawned || thread.op === Op.Start) return thread;
      const priority = this.plan[this.gene(thread)];
      if (priority <= highest) continue;
      highest = priority;
      best = thread;
    }
    this.ran.push(this.gene(best));
    return best;
  }

  choose(choice: Choice, count: number, thread: Pending): number {
    if (choice === Choice.Value) return thread.kind === ThreadKind.Task ? this.testIndex : this.random.below(count);
    if (thread.kind !== ThreadKind.Spawned || (choice !== Choice.Read && choice !== Choice.Write)) return 0;
    return (this.plan[this.gene(thread) + 1] >>> 8) % count;
  }

  spawned(thread: Pending): void {
    if (thread.kind === ThreadKind.Spawned) this.rows[thread.id] = this.spawnCount++;
  }

  yielded(): void {}

  /**
   * Spaces priorities evenly along the order that they gave, so that a redrawn step lands anywhere in it
   * with equal odds. Otherwise each link of a chain of threads would leave half the room for the next.
   */
  private spreadPriorities(): void {
    const { items, length } = this.ran;
    for (let i = 0; i < length; i++) this.plan[items[i]] = 2 ** 31 - ((i + 1) * 2 ** 32) / (length + 1);
  }

  /** Runs some threads after all the others, each group in its old order. That joins two chains end to end. */
  private postponeSome(): void {
    const { plan, random } = this;
    for (let row = 0; row < this.threadCount; row++) {
      const shift = random.oneIn(2) ? 2 ** 30 : -(2 ** 30);
      for (let step = row * STEPS; step < (row + 1) * STEPS; step++)
        plan[step * GENES_PER_STEP] = (plan[step * GENES_PER_STEP] >> 1) + shift;
    }
  }

  private mutate(row: number): void {
    const { random } = this;
    const length = Math.min(this.lengths[row], STEPS);
    if (random.oneIn(3)) this.redraw(row, length, 1 << random.below(5));
    else this.plan[row * STEPS * GENES_PER_STEP + random.below(length * GENES_PER_STEP)] = random.int32();
  }

  /** Steps that share a priority run together, which long chains of threads need. `runLength` is how many do on average. */
  private redraw(row: number, steps: number, runLength: number): void {
    const { plan, random } = this;
    let priority = random.int32();
    for (let gene = row * STEPS * GENES_PER_STEP; gene < (row * STEPS + steps) * GENES_PER_STEP; ) {
      if (random.oneIn(runLength)) priority = random.int32();
      plan[gene++] = priority;
      plan[gene++] = random.int32();
    }
  }

  private gene(thread: Pending): number {
    const row = this.rows[thread.id];
    if (thread.steps >= this.lengths[row]) this.lengths[row] = thread.steps + 1;
    return (row * STEPS + (thread.steps % STEPS)) * GENES_PER_STEP;
  }
}
