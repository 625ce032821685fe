/** A growing list of 32-bit integers that is emptied without being freed. */
export class IntList {
  items = new Int32Array(256);
  length = 0;

  /** Makes room for `count` more, which hold anything, and returns the index of the first. */
  extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.items.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.items);
      this.items = larger;
    }
    return start;
  }

  push(value: number): void {
    const at = this.extend(1);
    this.items[at] = value;
  }

  /** Becomes `length` zeros. */
  zero(length: number): Int32Array {
    this.length = 0;
    this.extend(length);
    return this.items.fill(0, 0, length);
  }
}
