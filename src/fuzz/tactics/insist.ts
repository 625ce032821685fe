import { addWish, NONE, type Wish } from "../../schedule/schedule.js";
import { Choice } from "../../schedule/scheduler.js";
import type { Input } from "../input.js";
import type { Lab, Result } from "../lab.js";
import { Allowance } from "../pace.js";
import { type Attempt, Backlog, type Tactic } from "./tactic.js";

const PATIENCE: Wish = { kind: "answer", choice: Choice.Patience, site: NONE, skip: 0, all: true, answer: 1 };

/**
 * Only a patient execution can tell a lost wake-up from a late one, and by chance few are. An aim
 * may be tried just once, so one that left a sleeper in doubt is run again to a verdict.
 */
export class Insist implements Tactic {
  readonly weight = 16;
  private readonly backlog = new Backlog<Input>(256);
  private readonly allowance: Allowance;

  constructor(private readonly lab: Lab) {
    this.allowance = new Allowance(lab.pace, 1 / 32, 100_000);
  }

  get ready(): boolean {
    return this.backlog.size > 0 && this.allowance.isLeft;
  }

  intrigued(input: Input): void {
    if (this.lab.runner.guided.wasImpatient && input.schedule.wishes.length > 0) this.backlog.push(input);
  }

  next(): Attempt {
    const { program, schedule } = this.backlog.pop() as Input;
    return { input: { program, schedule: addWish(schedule, PATIENCE) }, origin: "insist" };
  }

  ran({ cost }: Result): void {
    this.allowance.use(cost);
  }
}
