import type { Aim, Aims } from "../aims.js";
import type { Input } from "../input.js";
import type { Result } from "../lab.js";
import type { Attempt } from "./tactic.js";

const AIMS_OF_A_DUEL = 5;

/** Tries the best few aims of an execution even if they have all been tried before, since they never were in its state. */
export class Duels {
  private waiting: Aim[] = [];
  private input: Input | undefined;

  constructor(
    private readonly aims: Aims | undefined,
    private readonly spread: number,
  ) {}

  get ready(): boolean {
    return this.waiting.length > 0;
  }

  /** The input is about to run. */
  begin(input: Input): void {
    this.input = input;
  }

  /** Returns the work that it took, in steps. */
  ran({ entry, steps }: Result): number {
    const { input, aims, spread } = this;
    this.input = undefined;
    if (!input || !aims) return 0;
    const wanted = { count: AIMS_OF_A_DUEL, below: 3, frontier: 0, spread, anew: true };
    this.waiting = aims.find(entry ?? aims.passingParent(input, steps), wanted).reverse();
    return aims.work;
  }

  next(): Attempt | undefined {
    return this.aims?.take(this.waiting.pop() as Aim);
  }
}
