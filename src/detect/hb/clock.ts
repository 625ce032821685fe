/** A vector clock, as long as the highest thread that it has heard of. */
export class Clock {
  private ticks = new Int32Array(8);
  length = 0;

  get(thread: number): number {
    return thread < this.length ? this.ticks[thread] : 0;
  }

  set(thread: number, tick: number): void {
    this.widen(thread + 1);
    this.ticks[thread] = tick;
  }

  join(other: Clock): void {
    this.widen(other.length);
    const { ticks } = this;
    const theirs = other.ticks;
    for (let i = 0; i < other.length; i++) if (theirs[i] > ticks[i]) ticks[i] = theirs[i];
  }

  private widen(length: number): void {
    if (length > this.ticks.length) {
      const larger = new Int32Array(length * 2);
      larger.set(this.ticks);
      this.ticks = larger;
    }
    while (this.length < length) this.ticks[this.length++] = 0;
  }
}

/** Clocks by small, dense number, all empty again after `clear`. */
export class Clocks {
  private readonly clocks: Clock[] = [];
  private used = 0;

  clear(): void {
    this.used = 0;
  }

  at(index: number): Clock {
    for (; this.used <= index; this.used++) {
      if (this.used === this.clocks.length) this.clocks.push(new Clock());
      this.clocks[this.used].length = 0;
    }
    return this.clocks[index];
  }
}
