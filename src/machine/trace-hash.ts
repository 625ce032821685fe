/** A 64-bit hash of every step and every value read. It is stored with crashes, so it must not change. */
export class TraceHash {
  private first = 0;
  private second = 0;

  reset(): void {
    this.first = 0x243f6a88;
    this.second = 0x13198a2e;
  }

  add(a: number, b: number): void {
    const first = Math.imul(this.first ^ a, 0x2c1b3c6d);
    this.first = first ^ (first >>> 15);
    this.second = (Math.imul(this.second ^ b, 0x297a2d39) + first) | 0;
  }

  toString(): string {
    return [this.first, this.second].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
  }
}
