import type { Aim, Aims } from "../aims.js";
import type { Entry } from "../corpus.js";
import type { Lab } from "../lab.js";
import { Allowance } from "../pace.js";
import type { Attempt, Tactic } from "./tactic.js";

const AIMS_OF_A_VISIT = 16;

/** Runs a parent again for its trace, then tries a handful of the aims that it has not had yet. */
export class Revisit implements Tactic {
  readonly weight = 16;
  private waiting: Aim[] = [];
  private readonly allowance: Allowance;
  private tracing: Entry | undefined;

  constructor(
    private readonly lab: Lab,
    private readonly aims: Aims,
  ) {
    this.allowance = new Allowance(lab.pace, 1 / 32, 200_000);
  }

  get ready(): boolean {
    return this.waiting.length > 0 || (this.allowance.isLeft && this.lab.corpus.entries.length > 0);
  }

  next(): Attempt | undefined {
    const aim = this.waiting.pop();
    if (aim) return this.aims.take(aim);
    const { corpus } = this.lab;
    const parent = corpus.drawParent();
    if (parent.input.schedule.strategy !== "guided") return undefined;
    corpus.charge((parent.cost * AIMS_OF_A_VISIT) / 2);
    this.tracing = parent;
    return { input: parent.input, origin: "trace" };
  }

  ran(): void {
    if (!this.tracing) return;
    const { trace, random } = this.lab;
    const frontier = random.oneIn(3) ? random.below(trace.length) : trace.frontier;
    const wanted = { count: AIMS_OF_A_VISIT, below: Number.POSITIVE_INFINITY, frontier, spread: 4 };
    this.waiting = this.aims.find(this.tracing, wanted).reverse();
    this.allowance.use(this.aims.work);
    this.tracing = undefined;
  }
}
