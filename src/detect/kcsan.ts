import type { ThreadView } from "../machine/view.js";
import type { PastStore } from "../memory/model.js";
import type { Finding } from "../model/finding.js";
import { Order } from "../module/abi.js";
import type { DetectorContext } from "./detector.js";
import { conflicts, MARKED, WRITE } from "./race/access-kind.js";
import { pairKey, pastSide, raceFinding } from "./race/finding.js";
import { Watcher } from "./race/watcher.js";

/** How long classic mode holds a watchpoint, in others' steps. */
const STALL_STEPS = 64;

/**
 * Linux's Kernel Concurrency Sanitizer. Linux must delay a thread to watch an access; here the
 * scheduler pauses threads anyway, so every pause is a watchpoint. `kcsanSkip` restores the sampling.
 */
export class Kcsan extends Watcher {
  /** Only classic mode pays for this event. */
  declare readonly approach?: (thread: ThreadView) => void;
  private readonly skip: number;
  /** Plain accesses until the next one is watched, or -1 before the first of an execution. */
  private countdown = -1;
  /** By thread id: its present access is the one to watch. */
  private readonly sampled: boolean[] = [];

  private passer!: ThreadView;
  private passed!: PastStore;

  constructor({ machine }: DetectorContext) {
    const { kcsanSkip, kcsanValueChangeOnly, kcsanPlainWritesAtomic } = machine.options;
    super(machine, "kcsan", { valueChangeOnly: kcsanValueChangeOnly, plainWritesAtomic: kcsanPlainWritesAtomic });
    this.skip = kcsanSkip;
    if (kcsanSkip > 0) this.approach = (thread) => this.sample(thread);
  }

  override begin(): void {
    super.begin();
    this.countdown = -1;
  }

  paused(thread: ThreadView): void {
    if (this.skip === 0 || this.sampled[thread.id]) this.watch(thread);
  }

  /** Nothing ordered the two, or the memory model could not have let one pass the other. */
  reordered(thread: ThreadView, passed: PastStore): void {
    if (thread.unchecked || passed.unchecked || (this.skip > 0 && !this.sampled[thread.id])) return;
    // No watchpoint saw a value change, so that filter drops these too, as it does in Linux.
    if (this.filters.valueChangeOnly) return;
    const assumedAtomic = !passed.isLoad && this.isAssumedAtomic(passed.address, passed.size);
    if (!conflicts(this.kindOf(thread), kindOfPassed(passed) | (assumedAtomic ? MARKED : 0))) return;
    this.passer = thread;
    this.passed = passed;
    this.machine.report("kcsan reordered", pairKey(this.machine, thread.blame, passed.blame), this.describeReordering);
  }

  private readonly describeReordering = (): Finding => {
    const { machine, passer, passed } = this;
    const earlier = pastSide(machine, { ...passed, kind: kindOfPassed(passed) });
    const object = machine.describeObject(passed.address, passer.site);
    const record = machine.describeAccess(passer);
    // A load has no value yet. The finding's reorderings say what it then read.
    if (record.access === "read") delete record.value;
    const sides = [earlier, { blame: passer.blame, record }];
    return raceFinding(machine, { detector: "kcsan", how: "reordered", object }, sides);
  };

  private sample(thread: ThreadView): void {
    this.sampled[thread.id] = false;
    if (thread.unchecked || this.machine.initializing || this.kindOf(thread) & MARKED) return;
    // A random phase, or a short execution would always have the same accesses watched.
    if (this.countdown < 0) this.countdown = this.skip > 1 ? this.machine.sample(this.skip) : 0;
    if (this.countdown-- > 0) return;
    this.countdown = this.skip - 1;
    this.sampled[thread.id] = true;
    this.machine.stall(thread, STALL_STEPS);
  }
}

function kindOfPassed({ isLoad, order }: PastStore): number {
  return (isLoad ? 0 : WRITE) | (order === Order.Plain ? 0 : MARKED);
}
