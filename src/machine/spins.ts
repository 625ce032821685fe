import type { Machine } from "./machine.js";
import { State, type Thread } from "./thread.js";

/** A loop whose only progress is a counter that decides nothing counts as endless after this many laps. */
const DRIFTING_LAPS = 16384;
/** A loop that repeats its reads but not its registers, as a bounded poll does, yields this often. */
const LAPS_PER_YIELD = 32;

/**
 * Sets aside threads that spin, until something changes that could end their loop. A loop is
 * proven when the thread's registers and stack repeat, so long honest work never is one.
 */
export class Spins {
  /** Counts everything that a loop could be waiting for. */
  changes = 0;
  /** The same, without what proven loops themselves did. */
  private progress = 0;
  private readonly spinning: Thread[] = [];

  constructor(private readonly machine: Machine) {}

  reset(): void {
    this.changes = this.progress = 0;
    if (this.spinning.length > 0) this.spinning.length = 0;
  }

  /** The thread has changed memory, a lock or the like. */
  changed(thread: Thread): void {
    thread.loop.wrote = true;
    this.changes++;
    if (!thread.loop.proven) this.progress++;
    if (this.spinning.length > 0) this.rouse();
  }

  /** Something outside any thread has changed. */
  disturb(): void {
    this.changes++;
    this.progress++;
    this.rouse();
  }

  /** The thread has repeated a lap. True if it must be suspended for `inspect`. */
  lapped(thread: Thread): boolean {
    const { loop } = thread;
    const laps = loop.equalLaps;
    const isWorking = loop.lapDrifted && !loop.lapYielded;
    if (loop.proven) return true;
    if (!isWorking && (loop.lapYielded || laps % LAPS_PER_YIELD === 0)) this.machine.dispatcher.yieldIn(0);
    if (loop.lapDrifted) return laps >= DRIFTING_LAPS && laps < DRIFTING_LAPS + 2 * loop.lapLength;
    // Looking is dear, so look only at two laps in a row, at each power of two.
    return (laps & (laps - 1)) === 0 || ((laps - 1) & (laps - 2)) === 0;
  }

  /** Looks at a thread that is suspended at the end of a lap, and sets it aside if running it is futile. */
  inspect(thread: Thread): void {
    const { loop } = thread;
    const { dispatcher, guest } = this.machine;
    const seen = loop.lapWrote ? this.progress : this.changes;
    const holdsLockOfLap = thread.holdCount > 0 && thread.holds[thread.holdCount - 1].step > loop.inspectedAt;
    loop.inspectedAt = this.machine.steps;
    loop.yieldsAtStep = 0;
    if (!loop.proven) {
      const hash = guest.stateHash(thread);
      const wasFirstLook = loop.lapDrifted ? loop.equalLaps % 2 === 0 : loop.equalLaps === 1;
      loop.proven = !wasFirstLook && hash === loop.stateHash;
      loop.stateHash = hash;
      // The counter is in a register at some points of the lap, so look at each in turn.
      loop.slides = loop.lapDrifted && !wasFirstLook && !loop.proven;
      if (loop.proven) this.machine.sleepers.advanced(thread);
      loop.futileLaps = 0;
    }
    loop.futileLaps = seen === loop.changesSeen ? loop.futileLaps + 1 : 0;
    loop.changesSeen = seen;
    if (!loop.proven) return;
    // Others may be waiting for a moment within a lap that writes, so it yields at every point of it in turn.
    const neededLaps = loop.lapWrote ? 4 * loop.lapLength + 32 : 1;
    if (loop.futileLaps >= neededLaps && holdsLockOfLap && loop.futileLaps < neededLaps + loop.lapLength) {
      // Set aside here, it would keep a lock that it always lets go, so it looks for a better point.
      loop.slides = true;
    } else if (loop.futileLaps >= neededLaps) {
      dispatcher.setState(thread, State.Spinning);
      this.spinning.push(thread);
    } else if (loop.lapWrote) {
      loop.yieldsAtStep = thread.steps + this.yieldPoint(thread);
      dispatcher.yieldIn(loop.yieldsAtStep - thread.steps);
    }
  }

  /** Notes whether a thread that has just gone to sleep is as it was at its last sleep, as a poller is. */
  slept(thread: Thread): void {
    const { loop } = thread;
    const lap = (loop.sum - loop.sumAtSleep) | 0;
    const hash = lap === loop.lapAtSleep ? this.machine.guest.stateHash(thread) : 0;
    loop.idleSleeps = hash !== 0 && hash === loop.hashAtSleep ? loop.idleSleeps + 1 : 0;
    loop.sumAtSleep = loop.sum;
    loop.lapAtSleep = lap;
    loop.hashAtSleep = hash;
  }

  private yieldPoint({ loop, id }: Thread): number {
    const turn = loop.futileLaps >> 1;
    return (turn <= loop.lapLength ? turn : Math.imul(turn + id * 977, 0x9e3779b1) >>> 16) % loop.lapLength;
  }

  private rouse(): void {
    const { spinning } = this;
    let kept = 0;
    for (const thread of spinning) {
      if (thread.loop.lapWrote && thread.loop.changesSeen === this.progress) spinning[kept++] = thread;
      else this.machine.dispatcher.setState(thread, State.Ready);
    }
    while (spinning.length > kept) spinning.pop();
  }
}
