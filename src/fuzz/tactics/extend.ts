import type { Call } from "../../model/program.js";
import { SETUP } from "../../program/lanes.js";
import type { Schedule } from "../../schedule/schedule.js";
import type { Aim, Aims } from "../aims.js";
import type { Entry } from "../corpus.js";
import { Kinship, type Relative } from "../kinship.js";
import type { Lab, Result } from "../lab.js";
import type { Milestone } from "../milestones.js";
import type { Student } from "./study.js";
import { type Attempt, Backlog, type Tactic } from "./tactic.js";

/** What to run beside a milestone: a relative, the same call again or mirrored, or the call that prepared it. */
type Partner = Relative | "itself" | "mirror" | "predecessor";

interface Job {
  milestone: Milestone;
  partners: Partner[];
}

const PARTNERS = 12;
/** So many of them come before any other milestone's lesser ones. */
const CLOSE_PARTNERS = 4;
const MAX_RIVALS = 8;
const AIMS_OF_A_DUEL = 4;

/**
 * Builds on each milestone at once: with its lead as the set-up, it runs beside each related call in turn.
 * That takes the next step of a protocol, and sets calls against each other in the state just reached.
 */
export class Extend implements Student {
  readonly weight = 40;
  readonly milestones: Milestone[] = [];
  readonly kinship: Kinship;
  private readonly urgent = new Backlog<Job>(1 << 14);
  private readonly lesser = new Backlog<Job>(1 << 14);
  private waiting: Aim[] = [];
  private duel: Attempt | undefined;

  constructor(
    private readonly lab: Lab,
    private readonly aims: Aims | undefined,
  ) {
    this.kinship = new Kinship(lab.syscalls, lab.random);
  }

  get ready(): boolean {
    return this.urgent.size + this.lesser.size + this.waiting.length > 0;
  }

  study(_entry: Entry, milestones: readonly Milestone[]): void {
    const { lab, urgent, lesser } = this;
    for (const milestone of milestones) {
      this.milestones.push(milestone);
      this.kinship.add(milestone);
      const relatives = this.kinship.relatives(milestone, PARTNERS);
      for (let rank = relatives.length - 1; rank >= 0; rank--) {
        (rank < CLOSE_PARTNERS ? urgent : lesser).push({ milestone, partners: [relatives[rank]] });
      }
      if (milestone.lead.length > 0) {
        // Two that wait for what a third provides.
        lesser.push({ milestone, partners: ["itself", "predecessor"] });
        urgent.push({ milestone, partners: ["predecessor"] });
      }
      if (lab.draft.mirror(milestone.call)) urgent.push({ milestone, partners: ["mirror"] });
      urgent.push({ milestone, partners: ["itself"] });
    }
  }

  next(): Attempt | undefined {
    const aim = this.waiting.pop();
    if (aim) return this.aims?.take(aim);
    const { milestone, partners } = (this.urgent.pop() ?? this.lesser.pop()) as Job;
    const schedule = this.lab.calmSchedule();
    schedule.order = partners.length > 1 ? "newest" : "oldest";
    if (this.lab.hasSources) schedule.interrupts = 2;
    const attempt = this.attempt(milestone, partners, schedule, "extend");
    attempt.showsChoices = true;
    if (typeof partners[0] === "string") this.duel = attempt;
    return attempt;
  }

  /** The orders of a duel have mostly been tried before, but never in this state. */
  ran({ entry, steps }: Result): void {
    const { duel, aims } = this;
    this.duel = undefined;
    if (!duel || !aims) return;
    const wanted = { count: AIMS_OF_A_DUEL, below: 3, frontier: 0, spread: 1, anew: true };
    this.waiting = aims.find(entry ?? aims.passingParent(duel.input, steps), wanted).reverse();
  }

  attempt({ call, lead }: Milestone, partners: Partner[], schedule: Schedule, origin: string): Attempt {
    const { draft, random } = this.lab;
    const { lanes } = draft.open({ setup: lead, tasks: [[call]] });
    // Only what the set-up makes can be passed to another task.
    if (call.result >= 0 && typeof partners[0] !== "string") lanes[SETUP].push(...(lanes.pop() as Call[]));
    for (const partner of partners) {
      if (partner === "predecessor") lanes.splice(1, 0, lanes[SETUP].splice(-1));
      else if (partner === "itself") lanes.push(draft.copy([call]));
      else if (partner === "mirror") lanes.push(draft.copy([draft.mirror(call) ?? call]));
      else {
        const at = { lane: lanes.push([]) - 1, index: 0 };
        draft.insertBeside(call, partner.syscall, at, random.oneIn(5) ? undefined : partner.example);
      }
    }
    return { input: { program: draft.close(), schedule }, origin };
  }
}

/** Goes back to the milestones, the rarer ones more often, with other partners and any schedule. */
export class Recombine implements Tactic {
  readonly weight = 12;
  private readonly relatives = new Map<Milestone, Relative[]>();

  constructor(
    private readonly lab: Lab,
    private readonly extend: Extend,
  ) {}

  get ready(): boolean {
    return this.extend.milestones.length > 0;
  }

  next(): Attempt {
    const { lab, extend } = this;
    const { random, features } = lab;
    const { milestones } = extend;
    let milestone = random.pick(milestones);
    for (let rivals = random.below(MAX_RIVALS); rivals > 0; rivals--) {
      const rival = random.pick(milestones);
      if (features.effortOnBranch(rival.counter) < features.effortOnBranch(milestone.counter)) milestone = rival;
    }
    let relatives = this.relatives.get(milestone);
    if (!relatives || random.oneIn(16)) {
      relatives = extend.kinship.relatives(milestone, 2 * PARTNERS);
      this.relatives.set(milestone, relatives);
    }
    const partners: Partner[] = [];
    do {
      if (random.oneIn(4)) partners.push(random.pick(["itself", "mirror", "predecessor"] as const));
      else partners.push(relatives[random.below(1 + random.below(relatives.length + 1)) % relatives.length]);
    } while (partners.length < 4 && random.oneIn(2));
    return extend.attempt(milestone, partners, lab.freshSchedule(), "recombine");
  }
}
