import type { Aim, Aims, Parent } from "../aims.js";
import type { Entry } from "../corpus.js";
import { Tier } from "../features.js";
import type { Input } from "../input.js";
import type { Lab } from "../lab.js";
import { Allowance } from "../pace.js";
import { type Attempt, Backlog, type Tactic } from "./tactic.js";

/** By `Tier`: an entry that reached a new branch is worth aims that were tried from others already. */
const TIER_DOUBT = [-2.5, 0, 0, 0.5, 0];
/** For each doubling of the usual steps: a shorter entry will probably offer the same aim. */
const SLOWNESS_DOUBT = 3;
/** Off the doubt of an entry whose threads handed over to each other more times in a row than any before. */
const DEEPER_PROMISE = 3;
/** An aim that ranks worse than this is left to `Revisit`. */
const WORST_RANK = 9;
const RANKS_TO_A_QUEUE = 0.25;
const AIMS_OF_AN_ENTRY = 32;
const TRACE_ODDS = 8;
const MAX_QUEUED = 2048;

/** Tries the aims of new entries, best first across all of them: a search that favours what was never tried. */
export class Pursue implements Tactic {
  readonly weight: number;
  /** By rank, each oldest first. */
  private readonly queues: Aim[][] = [];
  private queued = 0;
  /** The longest chain of hand-overs so far. Short ones come by themselves. */
  private deepest = 3;
  /** Entries that ran without the memory model, so that their traces did not show what it could reorder. */
  private readonly untraced = new Backlog<Parent>(512);
  private tracing: Parent | undefined;
  private readonly allowance: Allowance;

  constructor(
    private readonly lab: Lab,
    private readonly aims: Aims,
  ) {
    this.weight = lab.variesPrograms ? 48 : 96;
    this.allowance = new Allowance(lab.pace, 1 / 24, lab.variesPrograms ? 100_000 : 1_000_000);
  }

  get ready(): boolean {
    return this.queued + this.untraced.size > 0;
  }

  admitted(entry: Entry, isNovel: boolean): void {
    const depth = this.lab.interleavings?.depth ?? 0;
    const promise = depth < this.deepest ? 0 : depth > this.deepest ? DEEPER_PROMISE : DEEPER_PROMISE / 2;
    this.deepest = Math.max(this.deepest, depth);
    if (entry.tier === Tier.Branch || (isNovel && this.isCheap(entry) && this.allowance.isLeft))
      this.analyse(entry, promise);
  }

  intrigued(input: Input): void {
    const { result, features, interleavings } = this.lab;
    const parent = result.entry ?? this.aims.passingParent(input, result.steps);
    // A pair that a long execution showed first will come up in a shorter one.
    if (features.needsAnalysis && this.isCheap(parent)) this.analyse(parent, 0);
    else if (interleavings?.hasNewChoice) this.gather(parent, 0, true);
  }

  next(): Attempt | undefined {
    const tracesFirst = this.untraced.size > 0 && this.lab.random.oneIn(TRACE_ODDS);
    for (let index = 0; index < this.queues.length && !tracesFirst; index++) {
      for (let aim = this.queues[index].shift(); aim; aim = this.queues[index].shift()) {
        this.queued--;
        // Its rank can only have got worse while it waited.
        const now = this.queueOf(aim);
        if (now <= index) return this.aims.take(aim);
        this.enqueue(aim, now);
      }
    }
    this.tracing = this.untraced.pop();
    return this.tracing && { input: this.tracing.input, origin: "trace", showsChoices: true };
  }

  ran(): void {
    if (this.tracing) this.gather(this.tracing, 0, true);
    this.tracing = undefined;
  }

  private isCheap(parent: Parent): boolean {
    return this.doubtOf(parent) < SLOWNESS_DOUBT;
  }

  private analyse(parent: Parent, promise: number): void {
    const { runner, options, features } = this.lab;
    if (features.needsAnalysis || parent.tier === Tier.Branch) {
      if (runner.guided.sequential && options.run.model !== "sc") this.untraced.push(parent);
    }
    this.gather(parent, promise, false);
    features.markAnalysed();
  }

  private gather(parent: Parent, promise: number, answersOnly: boolean): void {
    const below = WORST_RANK - this.doubtOf(parent) + promise;
    const wanted = { count: AIMS_OF_AN_ENTRY, below, frontier: this.lab.trace.frontier, spread: 0.2, answersOnly };
    for (const aim of this.aims.find(parent, wanted)) {
      aim.doubt -= promise;
      this.enqueue(aim, this.queueOf(aim));
    }
    if (parent.tier !== Tier.Branch) this.allowance.use(this.aims.work);
  }

  private queueOf({ parent, key, setting, pair, doubt }: Aim): number {
    const rank = this.aims.rank(parent, key, setting, pair, doubt) + this.doubtOf(parent);
    return rank < WORST_RANK
      ? Math.floor(Math.max(rank - TIER_DOUBT[0], 0) / RANKS_TO_A_QUEUE)
      : Number.POSITIVE_INFINITY;
  }

  private doubtOf({ tier, steps }: Parent): number {
    return TIER_DOUBT[tier] + SLOWNESS_DOUBT * Math.log2(this.lab.pace.slowness(steps));
  }

  private enqueue(aim: Aim, index: number): void {
    if (!Number.isFinite(index)) return;
    while (this.queues.length <= index) this.queues.push([]);
    const queue = this.queues[index];
    if (queue.length === MAX_QUEUED) this.queued -= queue.splice(0, MAX_QUEUED / 4).length;
    queue.push(aim);
    this.queued++;
  }
}
