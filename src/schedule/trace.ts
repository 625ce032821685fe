import { type Choice, Op, type Pending, type ThreadKind } from "./scheduler.js";

/** Events besides a thread's `Op`s. */
export enum Mark {
  /** The thread exists from here on; `address` is its parent. */
  Born = 16,
  /** Plus a `Choice`; `address` is the answer and `size` how many there were. */
  Chose = 32,
}

const WORDS = 4;
const SIZE_BITS = 11;
const MAX_SIZE = (1 << SIZE_BITS) - 1;
const STORES_ZERO = 1 << 11;
const MAX_EVENTS = 1 << 17;

/** What the guided scheduler saw of one execution, in order. A very long one is cut off. */
export class Trace {
  length = 0;
  /** The first event after the last wish took effect: changing what follows keeps what the wishes achieved. */
  frontier = 0;
  private words = new Int32Array(1024 * WORDS);

  clear(): void {
    this.length = 0;
    this.frontier = 0;
  }

  add(what: number, thread: Pending, address: number, size: number): void {
    const at = this.length * WORDS;
    if (at === this.words.length && !this.grow()) return;
    const { words } = this;
    const storesZero = what === Op.Store && thread.value === 0;
    words[at] = what | (thread.kind << 8) | (storesZero ? STORES_ZERO : 0) | (thread.id << 12);
    words[at + 1] = thread.blame;
    words[at + 2] = address;
    words[at + 3] = Math.min(size, MAX_SIZE) | (thread.site << SIZE_BITS);
    this.length++;
  }

  /** An `Op`, `Mark.Born`, or `Mark.Chose` plus a `Choice`. */
  what(event: number): Op | Mark | Choice {
    return this.words[event * WORDS] & 0xff;
  }

  kind(event: number): ThreadKind {
    return (this.words[event * WORDS] >> 8) & 0x7;
  }

  thread(event: number): number {
    return this.words[event * WORDS] >> 12;
  }

  site(event: number): number {
    return this.words[event * WORDS + 1];
  }

  /** Its site, but a store of zero counts as another site: taking a pointer away is not like replacing it. */
  act(event: number): number {
    return this.site(event) ^ ((this.words[event * WORDS] & STORES_ZERO) << 19);
  }

  address(event: number): number {
    return this.words[event * WORDS + 2];
  }

  size(event: number): number {
    return this.words[event * WORDS + 3] & MAX_SIZE;
  }

  /** The instruction's own site, where `site` is the one to blame. */
  instruction(event: number): number {
    return this.words[event * WORDS + 3] >> SIZE_BITS;
  }

  private grow(): boolean {
    if (this.length === MAX_EVENTS) return false;
    const larger = new Int32Array(this.words.length * 2);
    larger.set(this.words);
    this.words = larger;
    return true;
  }
}
