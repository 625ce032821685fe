import { BLOCK_SHIFT, WINDOW } from "./history.js";

const WORD_MASK = (WINDOW >> BLOCK_SHIFT) - 1;
/** Further below any block than the window is wide. */
const EMPTY = -WINDOW;

/**
 * A set of stores in flight, as a bit for each place in the window. Its cost does not depend on the
 * number of CPUs. Members that have left the window drop out by themselves.
 */
export class StoreSet {
  /** The blocks of stores that `words` describes, both included. */
  private first = 0;
  last = EMPTY;
  private readonly words = new Int32Array(WORD_MASK + 1);

  clear(): void {
    this.last = EMPTY;
  }

  /** False if no member is above `horizon`; true if one may be. */
  reaches(horizon: number): boolean {
    return this.last >= (horizon + 1) >> BLOCK_SHIFT;
  }

  /** The members of one block, a bit for each. */
  block(block: number): number {
    return block <= this.last && block >= this.first ? this.words[block & WORD_MASK] : 0;
  }

  has(store: number): boolean {
    return ((this.block(store >> BLOCK_SHIFT) >>> store) & 1) !== 0;
  }

  add(store: number): void {
    this.addBlock(store >> BLOCK_SHIFT, 1 << store);
  }

  addBlock(block: number, members: number): void {
    if (block > this.last || block < this.first) this.extend(block);
    this.words[block & WORD_MASK] |= members;
  }

  /** Adds the members of `other`, at least those above `horizon`. */
  addAll(other: StoreSet, horizon: number): void {
    const first = other.firstBlock(horizon);
    for (let block = other.last; block >= first; block--) this.addBlock(block, other.words[block & WORD_MASK]);
  }

  firstBlock(horizon: number): number {
    return Math.max(this.first, (horizon + 1) >> BLOCK_SHIFT);
  }

  private extend(block: number): void {
    const { words } = this;
    if (block - this.last > WORD_MASK) {
      this.first = this.last = block;
      words[block & WORD_MASK] = 0;
      return;
    }
    while (this.last < block) words[++this.last & WORD_MASK] = 0;
    while (this.first > block) words[--this.first & WORD_MASK] = 0;
    this.first = Math.max(this.first, this.last - WORD_MASK);
  }
}

/** The lowest-numbered store among the `members` of a block. */
export function lowestMember(block: number, members: number): number {
  return (block << BLOCK_SHIFT) + 31 - Math.clz32(members & -members);
}
