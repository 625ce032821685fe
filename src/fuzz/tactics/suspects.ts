import { addWish, hold } from "../../schedule/schedule.js";
import type { Entry } from "../corpus.js";
import { mix, Tally } from "../hash.js";
import type { Lab } from "../lab.js";
import { patienceFor } from "../wishing.js";
import type { Student } from "./study.js";
import { type Attempt, Backlog } from "./tactic.js";

const MAX_TRIES = 3;

/** Stalls one access of a pair that happens-before or locksets suspect, so that the other meets its watchpoint. */
export class Suspects implements Student {
  readonly weight = 6;
  private readonly tries = new Tally(16);
  private readonly backlog = new Backlog<{ entry: Entry; site: number; until: number }>(1024);

  constructor(private readonly lab: Lab) {}

  get ready(): boolean {
    return this.backlog.size > 0;
  }

  study(entry: Entry): void {
    const { suspects } = this.lab.runner.executor.hints;
    for (let i = 0; i < suspects.length; i += 2) {
      const [earlier, later] = [suspects[i], suspects[i + 1]];
      if (this.tries.add(mix(earlier, later)) >= MAX_TRIES) continue;
      this.backlog.push({ entry, site: later, until: earlier });
      this.backlog.push({ entry, site: earlier, until: later });
    }
  }

  next(): Attempt | undefined {
    const job = this.backlog.pop();
    if (!job) return undefined;
    const { program } = job.entry.input;
    const schedule = this.lab.inheritedSchedule(job.entry);
    const wish = hold(job.site, patienceFor(job.entry.steps));
    // Every visit is watched, since the pair does not say which one raced.
    wish.all = true;
    return { input: { program, schedule: addWish(schedule, wish) }, origin: "suspect" };
  }
}
