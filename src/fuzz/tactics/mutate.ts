import { MUTATORS } from "../../program/mutators/index.js";
import type { Mutator } from "../../program/mutators/mutator.js";
import type { Lab } from "../lab.js";
import type { Attempt, Tactic } from "./tactic.js";

/** Changes a parent's program with one mutator, and sometimes with a few others on top. */
export class Mutate implements Tactic {
  readonly weight: number;

  constructor(
    private readonly lab: Lab,
    private readonly mutator: Mutator,
  ) {
    this.weight = mutator.weight;
  }

  get ready(): boolean {
    return this.lab.corpus.entries.length > 0;
  }

  next(): Attempt | undefined {
    const { lab, mutator } = this;
    const { random } = lab;
    const parent = lab.corpus.drawParent();
    const draft = lab.draft.open(parent.input.program);
    if (!mutator.mutate(draft, lab.donor)) return undefined;
    while (random.oneIn(4)) random.pick(MUTATORS).mutate(draft, lab.donor);
    const schedule = random.oneIn(3) ? lab.freshSchedule(parent.steps) : lab.inheritedSchedule(parent);
    return { input: { program: draft.close(), schedule }, origin: mutator.name };
  }
}
