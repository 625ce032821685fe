import type { Call } from "../../model/program.js";
import { SETUP } from "../../program/lanes.js";
import type { Syscall } from "../../program/types.js";
import type { Schedule } from "../../schedule/schedule.js";
import type { Aim, Aims } from "../aims.js";
import type { Entry } from "../corpus.js";
import type { Lab, Result } from "../lab.js";
import type { Milestone } from "../milestones.js";
import type { Student } from "./study.js";
import { type Attempt, Backlog, type Tactic } from "./tactic.js";

/** What to run beside a milestone: a syscall, the same call again, or the call that prepared it. */
type Partner = Syscall | "itself" | "predecessor";

const PARTNERS = 12;
const MAX_RIVALS = 8;
const AIMS_OF_A_DUEL = 4;

/**
 * Builds on each milestone at once: with its lead as the set-up, it runs beside each related call in turn.
 * That takes the next step of a protocol, and sets calls against each other in the state just reached.
 */
export class Extend implements Student {
  readonly weight = 40;
  readonly milestones: Milestone[] = [];
  /** By syscall: its milestones, whose arguments got somewhere. */
  private readonly examples: Call[][];
  /** By syscall: the memory that it has been seen to touch. */
  private readonly footprints: Set<number | string>[];
  private readonly backlog = new Backlog<[Milestone, Partner]>(1 << 14);
  private waiting: Aim[] = [];
  private duel: Attempt | undefined;

  constructor(
    private readonly lab: Lab,
    private readonly aims: Aims | undefined,
  ) {
    this.examples = lab.syscalls.map(() => []);
    this.footprints = lab.syscalls.map(() => new Set());
  }

  get ready(): boolean {
    return this.backlog.size + this.waiting.length > 0;
  }

  study(_entry: Entry, milestones: readonly Milestone[]): void {
    const { lab, backlog } = this;
    for (const { syscall, location } of lab.profile.touches) this.footprints[syscall].add(location);
    for (const milestone of milestones) {
      this.milestones.push(milestone);
      this.examples[milestone.call.syscall].push(milestone.call);
      for (const partner of this.relatives(milestone, PARTNERS).reverse()) backlog.push([milestone, partner]);
      if (milestone.lead.length > 0) backlog.push([milestone, "predecessor"]);
      backlog.push([milestone, "itself"]);
    }
  }

  next(): Attempt | undefined {
    const aim = this.waiting.pop();
    if (aim) return this.aims?.take(aim);
    const [milestone, partner] = this.backlog.pop() as [Milestone, Partner];
    const schedule = this.lab.calmSchedule();
    schedule.order = "oldest";
    const attempt = this.attempt(milestone, [partner], schedule, "extend");
    attempt.showsChoices = true;
    if (typeof partner === "string") this.duel = attempt;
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

  /** The syscalls most likely to bear on the milestone, the likeliest first. */
  relatives({ call, lead }: Milestone, count: number): Syscall[] {
    const { syscalls, random } = this.lab;
    const own = syscalls[call.syscall];
    const footprint = [...this.footprints[own.index]];
    const kinds = [own.produces, ...own.resources.map(({ type }) => type.name)];
    const closeness = ({ index, resources }: Syscall): number =>
      footprint.filter((location) => this.footprints[index].has(location)).length / (footprint.length + 1) +
      Number(resources.some(({ type }) => kinds.includes(type.name))) / 2 +
      Number(lead.some(({ syscall }) => syscall === index)) / 8 +
      // People declare the calls of one subsystem together.
      1 / (2 + Math.abs(index - own.index)) +
      random.fraction() / 4;
    const scores = syscalls.map(closeness);
    return syscalls.toSorted((a, b) => scores[b.index] - scores[a.index]).slice(0, count);
  }

  attempt({ call, lead }: Milestone, partners: Partner[], schedule: Schedule, origin: string): Attempt {
    const { draft, random } = this.lab;
    const { lanes } = draft.open({ setup: lead, tasks: [[call]] });
    // Only what the set-up makes can be passed to another task.
    if (call.result >= 0 && typeof partners[0] !== "string") lanes[SETUP].push(...(lanes.pop() as Call[]));
    for (const partner of partners) {
      if (partner === "predecessor") lanes.splice(1, 0, lanes[SETUP].splice(-1));
      else if (partner === "itself") lanes.push(draft.copy([call]));
      else {
        const examples = this.examples[partner.index];
        const example = random.oneIn(4) ? undefined : random.oneIn(2) ? examples.at(-1) : random.pick(examples);
        draft.insertBeside(call, partner, { lane: lanes.push([]) - 1, index: 0 }, example);
      }
    }
    return { input: { program: draft.close(), schedule }, origin };
  }
}

/** Goes back to the milestones, the rarer ones more often, with other partners and any schedule. */
export class Recombine implements Tactic {
  readonly weight = 12;
  private readonly relatives = new Map<Milestone, Syscall[]>();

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
    if (!relatives || random.oneIn(64)) {
      relatives = extend.relatives(milestone, 2 * PARTNERS);
      this.relatives.set(milestone, relatives);
    }
    const partners: Partner[] = [];
    do {
      if (random.oneIn(4)) partners.push(random.oneIn(2) ? "itself" : "predecessor");
      else partners.push(relatives[random.below(1 + random.below(relatives.length + 1)) % relatives.length]);
    } while (partners.length < 4 && random.oneIn(2));
    return extend.attempt(milestone, partners, lab.freshSchedule(), "recombine");
  }
}
