import xor128 from "seedrandom/lib/xor128.js";

/** A 32-bit seed from any text, such as a campaign's seed and a worker's number. */
export function deriveSeed(...parts: (string | number)[]): number {
  return xor128(parts.join("/")).int32();
}

/** Mulberry32. Seeding is one store, which matters because every execution seeds one. */
export class Random {
  private state = 0;

  constructor(seed = 0) {
    this.reseed(seed);
  }

  reseed(seed: number): void {
    this.state = seed | 0;
  }

  int32(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return mixed ^ (mixed >>> 14);
  }

  fraction(): number {
    return (this.int32() >>> 0) / 0x100000000;
  }

  /** Uniform in [0, count). */
  below(count: number): number {
    return (this.fraction() * count) | 0;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}
