const FIRST_INTERVAL = 4;
const LONGEST_INTERVAL = 4096;
const YIELD_INTERVAL = 1100;

function bitOf(site: number, address: number): number {
  return 1 << (Math.imul(site + address, 0x9e3779b1) >>> 27);
}

/**
 * Notices that a thread is going round a loop, in the manner of Brent's cycle finding: one operation
 * is the anchor, a lap ends when it comes again, and laps are compared by a sum over their
 * operations and the values that decide their branches. Equal laps are only a suspicion; `Spins`
 * turns them into proof.
 */
export class LoopWatch {
  /** Laps in a row that equalled the one before. */
  equalLaps = 0;
  lapLength = 0;
  /** The last lap changed memory for good, as a counter does. */
  lapDrifted = false;
  /** The last lap changed something that others can see, if only for a moment. */
  lapWrote = false;
  lapYielded = false;
  /** Its registers and stack repeat too. */
  proven = false;
  stateHash = 0;
  /** Makes the next operation the anchor, and keeps the count of laps. */
  slides = false;
  /** Laps since anything but other proven loops changed, and the count of changes that this is measured from. */
  futileLaps = 0;
  changesSeen = 0;
  /** The machine's step at the last look, and the thread's own step at which its proven loop is to yield. */
  inspectedAt = 0;
  yieldsAtStep = 0;

  /** Sleeps in a row that found the thread exactly as the one before. */
  idleSleeps = 0;
  sumAtSleep = 0;
  lapAtSleep = 0;
  hashAtSleep = 0;

  sum = 0;
  /** A sum over its stores that is unchanged when they cancel out. */
  drift = 0;
  wrote = false;

  private site = -1;
  private address = 0;
  private anchorYields = false;
  private yielded = false;
  private since = 0;
  private interval = 0;
  private anchors = 0;
  private unequalLaps = 0;
  private sumAtAnchor = 0;
  private driftAtAnchor = 0;
  private lastLap = 0;
  private mask = 0;
  private lapMask = 0;

  reset(): void {
    this.site = -1;
    this.since = this.interval = this.anchors = this.sum = this.drift = 0;
    this.equalLaps = this.idleSleeps = this.sumAtSleep = this.lapAtSleep = this.hashAtSleep = 0;
    this.proven = this.slides = this.anchorYields = false;
  }

  /** Called at each operation. True when it ends a lap that equals the one before. */
  advance(site: number, address: number): boolean {
    this.sum = (this.sum + Math.imul(address + site + 1, 0x2c1b3c6d ^ (site << 1))) | 0;
    if (site === this.site && address === this.address) return this.endLap();
    if (this.equalLaps > 0) {
      if (this.slides) return this.slideTo(site, address);
      this.mask |= bitOf(site, address);
      if (this.since + 1 >= this.lapLength) this.leave();
    }
    if (++this.since > this.interval) {
      this.anchors++;
      // The ruler sequence gives short and long loops an equal share of the time.
      this.anchorAt(site, address, Math.min(FIRST_INTERVAL * (this.anchors & -this.anchors), LONGEST_INTERVAL));
    }
    return false;
  }

  /** A value that decides where the thread goes next. */
  saw(value: number): void {
    this.sum = (this.sum + Math.imul(value, 0x297a2d39)) | 0;
  }

  /** A yield marks a waiting loop, so it makes the best anchor. */
  yieldsAt(site: number): void {
    if (!this.anchorYields || (site !== this.site && this.since > 256)) {
      this.anchorAt(site, 0, YIELD_INTERVAL);
      this.anchorYields = true;
    }
    this.yielded = true;
  }

  /** Whether the operation seems to belong to the loop that the thread is in. */
  repeats(site: number, address: number): boolean {
    return this.equalLaps > 0 && (this.lapMask & bitOf(site, address)) !== 0;
  }

  private endLap(): boolean {
    const lap = (this.sum - this.sumAtAnchor) | 0;
    const isEqual = lap === this.lastLap;
    this.lapDrifted = this.drift !== this.driftAtAnchor;
    this.lapWrote = this.wrote;
    this.lapYielded = this.yielded;
    this.lapLength = this.since + 1;
    // The first equal lap was not mapped, so all of the next one counts as the loop.
    this.lapMask = this.equalLaps > 0 ? this.mask | bitOf(this.site, this.address) : -1;
    this.beginLap(lap);
    if (isEqual) {
      this.equalLaps++;
    } else {
      this.leave();
      // An anchor that comes twice in a loop, or in one that makes progress, must not stay for ever.
      if (++this.unequalLaps > 3) {
        this.site = -1;
        this.interval = this.anchors & 3;
      }
    }
    return isEqual;
  }

  private slideTo(site: number, address: number): boolean {
    this.site = site;
    this.address = address;
    this.slides = false;
    this.beginLap(this.lastLap);
    return false;
  }

  private anchorAt(site: number, address: number, interval: number): void {
    this.site = site;
    this.address = address;
    this.interval = interval;
    this.anchorYields = false;
    this.unequalLaps = 0;
    this.beginLap(0);
    this.leave();
  }

  private beginLap(lastLap: number): void {
    this.lastLap = lastLap;
    this.sumAtAnchor = this.sum;
    this.driftAtAnchor = this.drift;
    this.since = this.mask = 0;
    this.wrote = this.yielded = false;
  }

  private leave(): void {
    this.equalLaps = 0;
    this.proven = this.slides = false;
  }
}
