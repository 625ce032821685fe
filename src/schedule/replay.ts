import { ChoiceTags, DECISION_SIZE, interruptsOf, isSequential, Switch } from "./decisions.js";
import type { Choice, Pending, Scheduler } from "./scheduler.js";

/** The execution no longer fits its record. */
export class Divergence extends Error {}

/** Follows a `DecisionLog` exactly, for one execution, and throws `Divergence` where it cannot. */
export class ReplayScheduler implements Scheduler {
  readonly scripted = true;
  readonly interrupts: number;
  readonly sequential: boolean;
  private readonly tags = new ChoiceTags();
  private at: number;

  constructor(private readonly decisions: readonly number[]) {
    this.interrupts = interruptsOf(decisions);
    this.sequential = isSequential(decisions);
    this.at = decisions[0] === Switch.Header ? DECISION_SIZE : 0;
  }

  /** Says which decision the execution never came to, if any. */
  get leftOver(): string | undefined {
    if (this.at >= this.decisions.length) return undefined;
    const [, thread, step] = this.decisions.slice(this.at);
    return `${this.position()}: the execution ended before thread ${thread} reached its step ${step}`;
  }

  keeps(thread: Pending): boolean {
    return !this.isDue(Switch.Preemption, thread);
  }

  pick(candidates: readonly Pending[], count: number, previous: Pending): Pending {
    const isDue = this.isDue(Switch.Preemption, previous) || this.isDue(Switch.Handover, previous);
    const wanted = isDue ? this.decisions[this.at + 3] : previous.id;
    for (let i = 0; i < count; i++) {
      if (candidates[i].id !== wanted) continue;
      if (isDue) this.at += DECISION_SIZE;
      return candidates[i];
    }
    throw new Divergence(
      `${this.position()}: after step ${previous.steps} of thread ${previous.id}, thread ${wanted} cannot run`,
    );
  }

  choose(choice: Choice, count: number, thread: Pending): number {
    if (!this.isDue(this.tags.next(choice, thread), thread)) return 0;
    const value = this.decisions[this.at + 3];
    if (!(value > 0 && value < count)) {
      throw new Divergence(
        `${this.position()}: at step ${thread.steps} of thread ${thread.id} there is no alternative ${value}`,
      );
    }
    this.at += DECISION_SIZE;
    return value;
  }

  spawned(): void {}
  yielded(): void {}

  private isDue(tag: number, thread: Pending): boolean {
    const { decisions, at } = this;
    return (
      at < decisions.length &&
      decisions[at] === tag &&
      decisions[at + 1] === thread.id &&
      decisions[at + 2] === thread.steps
    );
  }

  private position(): string {
    return `decision ${this.at / DECISION_SIZE + 1} of ${this.decisions.length / DECISION_SIZE}`;
  }
}
