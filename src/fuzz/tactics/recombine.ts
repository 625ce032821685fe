import { changeArgument } from "../../program/mutators/change-argument.js";
import type { Aims } from "../aims.js";
import type { Relative } from "../kinship.js";
import type { Lab, Result } from "../lab.js";
import type { Milestone } from "../milestones.js";
import { Allowance } from "../pace.js";
import { type Partner, preparationsOf, stage } from "../stage.js";
import { Duels } from "./duels.js";
import type { Extend } from "./extend.js";
import type { Attempt, Tactic } from "./tactic.js";

const MAX_RIVALS = 12;
const RELATIVES = 16;
const OWN_PARTNERS = ["itself", "mirror", "predecessor"] as const;

/** Goes back to the milestones, the rarer ones more often, with other partners, values and schedules. */
export class Recombine implements Tactic {
  readonly weight = 32;
  private readonly relatives = new Map<Milestone, Relative[]>();
  private readonly duels: Duels;
  private readonly allowance: Allowance;

  constructor(
    private readonly lab: Lab,
    private readonly extend: Extend,
    aims: Aims | undefined,
  ) {
    this.duels = new Duels(aims, 3);
    this.allowance = new Allowance(lab.pace, 1 / 32, 0);
  }

  get ready(): boolean {
    return this.extend.milestones.length > 0;
  }

  next(): Attempt | undefined {
    const { lab, duels } = this;
    const { random, draft } = lab;
    if (duels.ready) return duels.next();
    const milestone = this.drawMilestone();
    stage(draft, milestone, this.drawPartners(milestone));
    if (random.oneIn(3)) changeArgument.mutate(draft, lab.donor);
    const isDuel = this.allowance.isLeft && random.oneIn(3);
    const schedule = lab.freshSchedule();
    if (isDuel) schedule.switchOdds = schedule.reorderOdds = 0;
    if (random.oneIn(3)) schedule.order = "oldest";
    const input = { program: draft.close(), schedule };
    if (isDuel) duels.begin(input);
    return { input, origin: "recombine", showsChoices: isDuel };
  }

  ran(result: Result): void {
    this.allowance.use(this.duels.ran(result));
  }

  private drawMilestone(): Milestone {
    const { random, features } = this.lab;
    const { milestones } = this.extend;
    let rarest = random.pick(milestones);
    for (let rivals = random.below(MAX_RIVALS); rivals > 0; rivals--) {
      const rival = random.pick(milestones);
      if (features.effortOnBranch(rival.counter) < features.effortOnBranch(rarest.counter)) rarest = rival;
    }
    // Or one whose branch is seldom reached again would stay the rarest for ever.
    features.chargeBranch(rarest.counter, this.lab.pace.usualSteps);
    return rarest;
  }

  private drawPartners(milestone: Milestone): Partner[] {
    const { random } = this.lab;
    let relatives = this.relatives.get(milestone);
    if (!relatives || random.oneIn(32)) {
      relatives = this.extend.kinship.relatives(milestone, RELATIVES);
      this.relatives.set(milestone, relatives);
    }
    const partners: Partner[] = [];
    do {
      const kind = random.below(4);
      const preparations = kind === 1 ? preparationsOf(milestone) : [];
      if (kind === 0) partners.push(random.pick(OWN_PARTNERS));
      else if (preparations.length > 0) partners.push(random.pick(preparations));
      else partners.push(relatives[Math.floor(random.fraction() ** 2 * relatives.length)]);
    } while (partners.length < 4 && random.oneIn(3));
    return partners;
  }
}
