import type { Random } from "../util/random.js";

/** Draws items in proportion to weights that may change, both in logarithmic time. */
export class Lottery {
  readonly items: number[] = [];
  /** A binary tree of sums, whose leaves are the weights. */
  private sums = new Float64Array(2);

  get total(): number {
    return this.sums[1];
  }

  /** Returns the item's ticket. */
  add(item: number, weight: number): number {
    const leaves = this.sums.length / 2;
    if (this.items.length === leaves) {
      const sums = new Float64Array(leaves * 4);
      sums.set(this.sums.subarray(leaves), leaves * 2);
      for (let node = leaves * 2 - 1; node > 0; node--) sums[node] = sums[node * 2] + sums[node * 2 + 1];
      this.sums = sums;
    }
    const ticket = this.items.push(item) - 1;
    this.set(ticket, weight);
    return ticket;
  }

  weight(ticket: number): number {
    return this.sums[this.sums.length / 2 + ticket];
  }

  set(ticket: number, weight: number): void {
    const { sums } = this;
    let node = sums.length / 2 + ticket;
    sums[node] = weight;
    for (node >>= 1; node > 0; node >>= 1) sums[node] = sums[node * 2] + sums[node * 2 + 1];
  }

  /** A ticket whose weight is above zero; `total` must be. */
  draw(random: Random): number {
    const { sums } = this;
    const leaves = sums.length / 2;
    let point = random.fraction() * sums[1];
    let node = 1;
    while (node < leaves) {
      node *= 2;
      if (point >= sums[node] && sums[node + 1] > 0) point -= sums[node++];
    }
    return node - leaves;
  }
}
