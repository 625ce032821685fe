import type { Choice, Pending, Scheduler } from "./scheduler.js";

/** Kinds of decision besides the `Choice`s. */
export enum Switch {
  /** The thread could not go on; the value is who ran next. */
  Handover = 0,
  /** It could have. */
  Preemption = 14,
  /** Not a switch, and first if present: the step is `Scheduler.sequential`, the value `Scheduler.interrupts`. */
  Header = 15,
}

export const DECISION_SIZE = 4;
export const KIND_MASK = 15;

/** Tells apart the choices that one thread makes within one step. */
export class ChoiceTags {
  private thread = -1;
  private steps = -1;
  private ordinal = 0;

  reset(): void {
    this.thread = -1;
  }

  next(choice: Choice, thread: Pending): number {
    if (thread.id !== this.thread || thread.steps !== this.steps) {
      this.thread = thread.id;
      this.steps = thread.steps;
      this.ordinal = 0;
    }
    return choice | (this.ordinal++ << 4);
  }
}

/**
 * What was decided in an execution, as `[tag, thread, step, value]` for each switch and each choice
 * other than 0. `step` is that thread's own count, so the record owes nothing to any strategy.
 */
export class DecisionLog {
  private numbers = new Int32Array(1024);
  private length = 0;
  private readonly tags = new ChoiceTags();

  reset({ interrupts, sequential }: Scheduler): void {
    this.length = 0;
    this.tags.reset();
    if (interrupts > 0 || sequential === true) this.add(Switch.Header, 0, sequential === true ? 1 : 0, interrupts);
  }

  switched(kind: Switch, from: Pending, to: Pending): void {
    this.add(kind, from.id, from.steps, to.id);
  }

  chose(choice: Choice, thread: Pending, value: number): void {
    const tag = this.tags.next(choice, thread);
    if (value !== 0) this.add(tag, thread.id, thread.steps, value);
  }

  toArray(): number[] {
    return Array.from(this.numbers.subarray(0, this.length));
  }

  private add(tag: number, thread: number, step: number, value: number): void {
    const at = this.length;
    if (at === this.numbers.length) {
      const larger = new Int32Array(at * 2);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    this.numbers[at] = tag;
    this.numbers[at + 1] = thread;
    this.numbers[at + 2] = step;
    this.numbers[at + 3] = value;
    this.length = at + DECISION_SIZE;
  }
}

export function countDecisions(decisions: readonly number[], ...kinds: (Switch | Choice)[]): number {
  let count = 0;
  for (let at = 0; at < decisions.length; at += DECISION_SIZE) {
    if (kinds.includes(decisions[at] & KIND_MASK)) count++;
  }
  return count;
}

export function interruptsOf(decisions: readonly number[]): number {
  return decisions[0] === Switch.Header ? decisions[3] : 0;
}

export function isSequential(decisions: readonly number[]): boolean {
  return decisions[0] === Switch.Header && decisions[2] === 1;
}
