import type { Entry } from "../corpus.js";
import { Tier } from "../features.js";
import type { Lab } from "../lab.js";
import type { Milestone } from "../milestones.js";
import { type Attempt, Backlog, type Tactic } from "./tactic.js";

/** A tactic that works from profiled executions. */
export interface Student extends Tactic {
  /** The entry has just run with the profilers and the steering detectors. */
  study(entry: Entry, milestones: readonly Milestone[]): void;
}

/** How rarely an old entry is profiled again, for what the students passed over the first time. */
const REVIEW_ODDS = 256;

/** Profiles each entry that reached a new branch, for the tactics that need more than a trace. */
export class Study implements Tactic {
  readonly weight = 24;
  private readonly backlog = new Backlog<Entry>(2048);
  private entry: Entry | undefined;

  constructor(
    private readonly lab: Lab,
    private readonly students: readonly Student[],
  ) {}

  get ready(): boolean {
    return this.lab.corpus.entries.length > 0;
  }

  admitted(entry: Entry): void {
    const isCheap = this.lab.pace.slowness(entry.steps) < 1.5;
    if (entry.leads || entry.pinned || (entry.tier === Tier.Count && isCheap)) this.backlog.push(entry);
  }

  next(): Attempt | undefined {
    const { corpus, random } = this.lab;
    do this.entry = this.backlog.pop();
    while (this.entry && this.entry.place < 0);
    if (!this.entry && random.oneIn(REVIEW_ODDS)) this.entry = corpus.drawParent();
    return this.entry && { input: this.entry.input, origin: "profile", profile: true };
  }

  ran(): void {
    const entry = this.entry as Entry;
    const milestones = this.lab.milestones.of(entry.input.program, this.lab.syscalls);
    for (const student of this.students) student.study(entry, milestones);
  }
}
