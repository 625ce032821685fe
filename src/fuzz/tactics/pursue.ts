import type { Aim, Aims } from "../aims.js";
import type { Entry } from "../corpus.js";
import type { Lab } from "../lab.js";
import type { Attempt, Tactic } from "./tactic.js";

/** By `Tier`: an entry that reached a new branch is worth aims that were tried from others already. */
const TIER_DOUBT = [-1.5, 0, 0, 0.5];
/** An aim that ranks worse than this is left to `Revisit`. */
const WORST_RANK = 6;
const RANKS_TO_A_QUEUE = 0.25;
const AIMS_OF_AN_ENTRY = 32;
const MAX_QUEUED = 2048;

/** Tries the aims of new entries, best first across all of them: a search that favours what was never tried. */
export class Pursue implements Tactic {
  readonly weight: number;
  /** By rank, each oldest first. */
  private readonly queues: Aim[][] = [];
  private queued = 0;

  constructor(
    private readonly lab: Lab,
    private readonly aims: Aims,
  ) {
    this.weight = lab.variesPrograms ? 24 : 96;
  }

  get ready(): boolean {
    return this.queued > 0;
  }

  admitted(entry: Entry): void {
    const below = WORST_RANK - TIER_DOUBT[entry.tier];
    const wanted = { count: AIMS_OF_AN_ENTRY, below, frontier: this.lab.trace.frontier, spread: 0.2 };
    for (const aim of this.aims.find(entry, wanted)) this.enqueue(aim, this.queueOf(aim));
  }

  next(): Attempt | undefined {
    for (let index = 0; index < this.queues.length; index++) {
      for (let aim = this.queues[index].shift(); aim; aim = this.queues[index].shift()) {
        this.queued--;
        // Its rank can only have got worse while it waited.
        const now = this.queueOf(aim);
        if (now <= index) return { input: this.aims.take(aim), origin: aim.name };
        this.enqueue(aim, now);
      }
    }
    return undefined;
  }

  private queueOf({ parent, key, pair, doubt }: Aim): number {
    const rank = this.aims.rank(parent, key, pair, doubt) + TIER_DOUBT[parent.tier];
    return rank < WORST_RANK ? Math.floor((rank - TIER_DOUBT[0]) / RANKS_TO_A_QUEUE) : Number.POSITIVE_INFINITY;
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
