/** Combines two 32-bit numbers into one whose bits all depend on both. */
export function mix(a: number, b: number): number {
  const first = Math.imul(a ^ (a >>> 15), 0x2c1b3c6d) + Math.imul(b + 1, 0x9e3779b1);
  const second = Math.imul(first ^ (first >>> 16), 0x85ebca6b);
  return second ^ (second >>> 13);
}

/** How often each thing has been tried, by its hash. Fixed in size, so a few things share a count, and old counts fade. */
export class Tally {
  private readonly counts: Uint8Array;
  private filled = 0;

  constructor(bits: number) {
    this.counts = new Uint8Array(1 << bits);
  }

  get(key: number): number {
    return this.counts[key & (this.counts.length - 1)];
  }

  /** Returns the count before. */
  add(key: number): number {
    const slot = key & (this.counts.length - 1);
    const before = this.counts[slot];
    if (before < 255) this.counts[slot]++;
    if (before === 0 && ++this.filled > this.counts.length / 4) this.fade();
    return before;
  }

  private fade(): void {
    const { counts } = this;
    this.filled = 0;
    for (let slot = 0; slot < counts.length; slot++) {
      counts[slot] >>= 1;
      if (counts[slot] > 0) this.filled++;
    }
  }
}
