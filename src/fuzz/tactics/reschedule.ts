import { type Schedule, type Wish, withWishes } from "../../schedule/schedule.js";
import type { Random } from "../../util/random.js";
import type { Lab } from "../lab.js";
import type { Attempt, Tactic } from "./tactic.js";

/** Runs a parent's program under a new schedule, or under its own with a small change. */
export class Reschedule implements Tactic {
  readonly weight: number;

  constructor(private readonly lab: Lab) {
    this.weight = lab.isGuided ? 8 : 24;
  }

  get ready(): boolean {
    return this.lab.corpus.entries.length > 0;
  }

  next(): Attempt {
    const { lab } = this;
    const { input, steps } = lab.corpus.drawParent();
    const { program } = input;
    const fresh = lab.freshSchedule(steps);
    if (!lab.isGuided || input.schedule.wishes.length === 0 || lab.random.oneIn(2)) {
      return { input: { program, schedule: fresh }, origin: "reseed" };
    }
    return { input: { program, schedule: vary(input.schedule, fresh, lab.random) }, origin: "vary-wishes" };
  }
}

function vary(schedule: Schedule, fresh: Schedule, random: Random): Schedule {
  if (random.oneIn(3)) return withWishes(fresh, schedule.wishes);
  const index = random.below(schedule.wishes.length);
  if (random.oneIn(4)) return withWishes(schedule, schedule.wishes.toSpliced(index, 1));
  return withWishes(schedule, schedule.wishes.with(index, varyWish({ ...schedule.wishes[index] }, random)));
}

function varyWish(wish: Wish, random: Random): Wish {
  const nudge = (count: number): number => (count === 0 || random.oneIn(2) ? count + 1 : count - 1);
  const change = random.below(4);
  if (change === 0) wish.skip = nudge(wish.skip);
  else if (change === 1) wish.all = !wish.all;
  else if (wish.kind === "answer") wish.answer = 1 + nudge(wish.answer - 1);
  else if (change === 2) wish.visits = 1 + nudge(wish.visits - 1);
  else wish.resumes = !wish.resumes;
  return wish;
}
