import { generateProgram } from "../../program/generate.js";
import type { Lab } from "../lab.js";
import type { Attempt, Tactic } from "./tactic.js";

/** New programs. It is also where a campaign with no corpus starts. */
export class Generate implements Tactic {
  readonly weight = 3;

  constructor(private readonly lab: Lab) {}

  get ready(): boolean {
    return this.lab.variesPrograms || this.lab.corpus.entries.length === 0;
  }

  next(): Attempt {
    const { lab } = this;
    const program = generateProgram(lab.draft);
    if (lab.corpus.entries.length > 0) return { input: { program, schedule: lab.freshSchedule() }, origin: "generate" };
    // Code is mostly tested with threads running in the order of their creation, so begin with the opposite.
    const schedule = lab.calmSchedule();
    if (lab.isGuided) Object.assign(schedule, { order: "newest", interrupts: Number(lab.hasSources) });
    return { input: { program, schedule }, origin: "generate" };
  }
}
