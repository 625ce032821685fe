import type { ThreadView } from "../machine/view.js";
import type { DetectorContext } from "./detector.js";
import { kindOf, MARKED } from "./race/access-kind.js";
import { Watcher } from "./race/watcher.js";

/** One site in this many has a breakpoint in each execution. */
const SITE_RATE = 8;
const SALTS = 1 << 16;
const STALL_STEPS = 64;

/**
 * DataCollider (Erickson et al., OSDI 2010). Breakpoints go on a random set of code sites, so a cold
 * site is watched as often as a hot one. A breakpoint fires once, and stalls its thread on a watchpoint.
 * Departs from the paper in pruning no race as benign: `data_race()` and suppressions say which are.
 */
export class Collider extends Watcher {
  /** Chooses this execution's sites; -1 until the first access. */
  private salt = -1;
  private execution = 0;
  /** By site: the last execution in which its breakpoint fired. */
  private readonly firedIn: Float64Array;
  private readonly sampled: boolean[] = [];

  constructor({ machine }: DetectorContext) {
    super(machine, "collider", { valueChangeOnly: false, plainWritesAtomic: false });
    this.firedIn = new Float64Array(machine.symbols.bits.length);
  }

  override begin(): void {
    super.begin();
    this.salt = -1;
    this.execution++;
  }

  approach(thread: ThreadView): void {
    const { blame } = thread;
    this.sampled[thread.id] = false;
    if (thread.unchecked || this.machine.initializing || kindOf(thread) & MARKED) return;
    if (this.salt < 0) this.salt = this.machine.sample(SALTS);
    if (this.firedIn[blame] === this.execution || mix(blame * SALTS + this.salt) % SITE_RATE !== 0) return;
    this.firedIn[blame] = this.execution;
    this.sampled[thread.id] = true;
    this.machine.stall(thread, STALL_STEPS);
  }

  paused(thread: ThreadView): void {
    if (this.sampled[thread.id]) this.watch(thread);
  }
}

function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x45d9f3b);
  return Math.imul(once ^ (once >>> 16), 0x45d9f3b) >>> 16;
}
