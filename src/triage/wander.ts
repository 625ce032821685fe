import { Choice, type Pending, type Scheduler } from "../schedule/scheduler.js";
import { Random } from "../util/random.js";

/** A random walk whose seed also decides how often it switches and how often it strays from the ordinary. */
export class WanderingScheduler implements Scheduler {
  readonly scripted = false;
  private readonly random: Random;
  private readonly stepsPerSwitch: number;
  private readonly choicesPerStray: number;

  constructor(
    seed: number,
    readonly interrupts: number,
    readonly sequential = false,
  ) {
    this.random = new Random(Math.imul(seed + 1, 0x9e3779b1));
    this.stepsPerSwitch = 2 << this.random.below(5);
    this.choicesPerStray = 1 + this.random.below(4);
  }

  keeps(): boolean {
    return !this.random.oneIn(this.stepsPerSwitch);
  }

  pick(candidates: readonly Pending[], count: number): Pending {
    return candidates[this.random.below(count)];
  }

  choose(choice: Choice, count: number): number {
    return choice === Choice.Value || this.random.oneIn(this.choicesPerStray) ? this.random.below(count) : 0;
  }

  spawned(): void {}
  yielded(): void {}
}
