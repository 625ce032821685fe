import type { Program } from "../../model/program.js";
import type { LockFact } from "../../model/records.js";
import { changeArgument } from "../../program/mutators/change-argument.js";
import { splicePrograms } from "../../program/splice.js";
import { type Hold, hold, MAX_WISHES, withWishes } from "../../schedule/schedule.js";
import type { Input } from "../input.js";
import type { Lab } from "../lab.js";
import type { Sighting } from "../types.js";
import { patienceFor } from "../wishing.js";
import type { Attempt, Tactic } from "./tactic.js";

interface Cycle {
  id: string;
  edges: { fact: LockFact; program: Program }[];
  /** The input that closed it. */
  input: Input;
  tries: number;
}

/** A cycle gets this many tries at full pace; after that ever fewer, since it may be one that cannot happen. */
const EAGER_TRIES = 64;

/** Drives a predicted lock-order cycle towards a real deadlock. */
export class Provoke implements Tactic {
  readonly weight = 16;
  private cycles: Cycle[] = [];
  private turn = 0;

  constructor(private readonly lab: Lab) {}

  get ready(): boolean {
    return this.cycles.length > 0;
  }

  sighted({ id, finding }: Sighting, input: Input): void {
    const { journal, runner } = this.lab;
    this.cycles = this.cycles.filter((cycle) => !journal.isWitnessed(cycle.id));
    if (finding.evidence !== "predicted") return;
    // A cycle among locks that are their own classes lies within the one execution.
    const edges = finding.needs
      ? finding.needs.flatMap((key) => journal.facts.get(key) ?? [])
      : runner.executor.hints.lockFacts.filter(({ local }) => local).map((fact) => ({ fact, program: input.program }));
    if (edges.length > 0 && finding.kind !== "data-race") this.cycles.push({ id, edges, input, tries: 0 });
  }

  next(): Attempt | undefined {
    const { lab } = this;
    const { random } = lab;
    const cycle = this.cycles[this.turn++ % this.cycles.length];
    if (!random.oneIn(1 + Math.floor(cycle.tries / EAGER_TRIES) ** 2)) return undefined;
    cycle.tries++;
    const schedule = random.oneIn(4) ? lab.freshSchedule() : lab.calmSchedule();
    // An edge that was seen in no syscall is an interrupt's, a timer's or a thread's.
    if (lab.hasSources && cycle.edges.some(({ fact }) => fact.syscall < 0)) schedule.interrupts = random.below(3);
    const wishes = cycle.edges.slice(0, MAX_WISHES).flatMap(({ fact }) => this.holdsFor(fact, cycle));
    return { input: { program: this.programFor(cycle), schedule: withWishes(schedule, wishes) }, origin: "provoke" };
  }

  private programFor({ edges, input, tries }: Cycle): Program {
    const { draft, random, syscalls, donor } = this.lab;
    if (syscalls.length === 0 || (edges[0].fact.local && random.oneIn(2))) return input.program;
    // A class nested in itself takes two calls to deadlock, with their arguments the other way round.
    const parts = edges.length === 1 ? [edges[0], edges[0]] : edges;
    const excerpts = parts.map(({ fact, program }) => ({ program, syscall: fact.syscall }));
    const program = splicePrograms(draft, random.oneIn(2) ? excerpts : excerpts.reverse());
    if (edges.length > 1 && (tries < 8 || random.oneIn(2))) return program;
    draft.open(program);
    do changeArgument.mutate(draft, donor);
    while (random.oneIn(2));
    return draft.close();
  }

  /** Stops a thread that has the edge's first lock just before it asks for the second. */
  private holdsFor(fact: LockFact, cycle: Cycle): Hold[] {
    const { random, pace } = this.lab;
    if (fact.to === "" || fact.toSite < 0 || (cycle.tries > 2 && random.oneIn(2 * cycle.edges.length + 2))) return [];
    const wish = hold(fact.toSite, patienceFor(4 * pace.usualSteps));
    // A timer's or a work item's own lock is taken without a step, so nobody would be seen to pass it.
    if (fact.fromSite !== fact.toSite && fact.syscall >= 0 && (cycle.tries === 1 || random.oneIn(2)))
      wish.after = fact.fromSite;
    wish.all = cycle.edges.length === 1 || random.oneIn(2);
    if (cycle.tries > 2 && random.oneIn(4)) wish.skip = 1 + random.below(3);
    return [wish];
  }
}
