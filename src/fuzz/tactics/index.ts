import { MUTATORS } from "../../program/mutators/index.js";
import { Aims } from "../aims.js";
import type { Lab } from "../lab.js";
import { Compare } from "./compare.js";
import { Extend } from "./extend.js";
import { Generate } from "./generate.js";
import { Insist } from "./insist.js";
import { Mutate } from "./mutate.js";
import { Provoke } from "./provoke.js";
import { Pursue } from "./pursue.js";
import { Recombine } from "./recombine.js";
import { Reschedule } from "./reschedule.js";
import { Revisit } from "./revisit.js";
import { type Student, Study } from "./study.js";
import { Suspects } from "./suspects.js";
import type { Tactic } from "./tactic.js";
import { Trim } from "./trim.js";

/** The tactics that suit a target and a strategy. */
export function tacticsFor(lab: Lab): Tactic[] {
  const { options } = lab;
  const tactics: Tactic[] = [new Generate(lab), new Reschedule(lab)];
  const students: Student[] = [];
  if (lab.variesPrograms) tactics.push(...MUTATORS.map((mutator) => new Mutate(lab, mutator)));
  if (lab.variesPrograms && !lab.options.without?.includes("trimming")) tactics.push(new Trim(lab));
  const aims = lab.uses("interleavings") ? new Aims(lab) : undefined;
  if (aims) tactics.push(new Pursue(lab, aims), new Revisit(lab, aims), new Insist(lab));
  if (lab.uses("milestones") && lab.variesPrograms) {
    const extend = new Extend(lab, aims);
    students.push(extend);
    tactics.push(new Recombine(lab, extend, aims));
  }
  if (lab.uses("cycles")) tactics.push(new Provoke(lab));
  if (lab.uses("comparisons") && lab.variesPrograms) students.push(new Compare(lab));
  if (lab.uses("suspects") && options.run.detect.includes("kcsan")) students.push(new Suspects(lab));
  return students.length > 0 ? [...tactics, new Study(lab, students), ...students] : tactics;
}
