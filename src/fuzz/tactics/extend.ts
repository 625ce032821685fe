import type { Aims } from "../aims.js";
import type { Entry } from "../corpus.js";
import { Kinship } from "../kinship.js";
import type { Lab, Result } from "../lab.js";
import type { Milestone } from "../milestones.js";
import { type Partner, preparationsOf, stage } from "../stage.js";
import { Duels } from "./duels.js";
import type { Student } from "./study.js";
import { type Attempt, Backlog } from "./tactic.js";

interface Job {
  milestone: Milestone;
  partners: Partner[];
  isDuel?: boolean;
}

const RELATIVES = 10;
/** So many of them come before any other milestone's lesser ones. */
const CLOSE_RELATIVES = 4;
/** How often a call of the lead comes again, each time with an argument changed. */
const OTHER_VALUES = 4;

/**
 * Builds on each milestone at once, the newest first: it runs beside each related call in turn.
 * That takes the next step of a protocol, and sets calls against each other in the state just reached.
 */
export class Extend implements Student {
  readonly weight = 40;
  readonly milestones: Milestone[] = [];
  readonly kinship: Kinship;
  private readonly urgent = new Backlog<Job>(1 << 14);
  private readonly lesser = new Backlog<Job>(1 << 14);
  private readonly duels: Duels;

  constructor(
    private readonly lab: Lab,
    aims: Aims | undefined,
  ) {
    this.kinship = new Kinship(lab.syscalls, lab.random);
    this.duels = new Duels(aims, 1);
  }

  get ready(): boolean {
    return this.urgent.size + this.lesser.size > 0 || this.duels.ready;
  }

  study(_entry: Entry, milestones: readonly Milestone[]): void {
    const { lab, urgent, lesser } = this;
    for (const milestone of milestones) {
      this.milestones.push(milestone);
      this.kinship.add(milestone);
      const relatives = this.kinship.relatives(milestone, RELATIVES);
      for (let rank = relatives.length - 1; rank >= 0; rank--) {
        (rank < CLOSE_RELATIVES ? urgent : lesser).push({ milestone, partners: [relatives[rank]] });
      }
      lesser.push({ milestone, partners: ["repeats"] });
      if (milestone.lead.length > 0) {
        lesser.push({ milestone, partners: ["encores"] });
        // Two that wait for what a third provides.
        lesser.push({ milestone, partners: ["itself", "predecessor"], isDuel: true });
        urgent.push({ milestone, partners: ["predecessor"], isDuel: true });
      }
      for (const each of preparationsOf(milestone)) {
        const job = { milestone, partners: [each], isDuel: each.late };
        for (let tries = each.late ? 1 : OTHER_VALUES; tries > 0; tries--) lesser.push(job);
      }
      if (lab.draft.mirror(milestone.call)) urgent.push({ milestone, partners: ["mirror"], isDuel: true });
      urgent.push({ milestone, partners: ["itself"], isDuel: true });
    }
  }

  next(): Attempt | undefined {
    const { lab, duels } = this;
    if (duels.ready) return duels.next();
    const { milestone, partners, isDuel } = (this.urgent.pop() ?? this.lesser.pop()) as Job;
    const schedule = lab.calmSchedule();
    const [first] = partners;
    const partnerLeads =
      typeof first === "string"
        ? partners.length > 1
        : "feeds" in first && first.feeds && milestone.during.length === 0;
    schedule.order = partnerLeads ? "newest" : "oldest";
    if (lab.hasSources) schedule.interrupts = 2;
    const input = { program: stage(lab.draft, milestone, partners).close(), schedule };
    if (isDuel) duels.begin(input);
    return { input, origin: "extend", showsChoices: true };
  }

  ran(result: Result): void {
    this.duels.ran(result);
  }
}
