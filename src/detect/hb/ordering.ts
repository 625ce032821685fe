import type { MachineView, ThreadView } from "../../machine/view.js";
import { DATA_BASE, Fence, Order, SiteBits } from "../../module/abi.js";
import { Op } from "../../schedule/scheduler.js";
import { Shadow } from "../race/shadow.js";
import { Clock, Clocks } from "./clock.js";

const WORD_SHIFT = 2;

export class ThreadClocks {
  tick = 1;
  /** What happens before all that the thread does next. */
  readonly acquired = new Clock();
  /** That, and what its relaxed loads have seen: it takes a fence or a dependency to rely on this. */
  readonly observed = new Clock();
  /** What loads that decided a branch have seen. In Linux that orders later writes. */
  readonly controlled = new Clock();
  /** What its last release fence made ready for a relaxed store to publish. */
  readonly fenced = new Clock();
}

/**
 * Happens-before, from the machine's own ordering, atomics and fences. Where C11 and Linux differ it
 * takes the larger relation, and a location keeps all that was ever released to it, since a load may
 * read an older store. Both can only hide a race, never invent one.
 */
export class Ordering {
  private readonly threads: ThreadClocks[] = [];
  private threadCount = 0;
  private readonly objects = new Clocks();
  private readonly locations = new Clocks();
  private locationCount = 0;
  /** By word: its index in `locations`, if anything has been released to it. */
  private readonly locationAt: Shadow;

  constructor(private readonly machine: MachineView) {
    this.locationAt = new Shadow(machine.ram.bytes.length, WORD_SHIFT);
  }

  begin(): void {
    this.threadCount = this.locationCount = 0;
    this.objects.clear();
    this.locations.clear();
    this.locationAt.clear();
  }

  /** A thread that takes over another's number also takes over its clocks, and so comes after it. */
  of({ id }: ThreadView): ThreadClocks {
    for (; this.threadCount <= id; this.threadCount++) {
      if (this.threadCount === this.threads.length) this.threads.push(new ThreadClocks());
      const clocks = this.threads[this.threadCount];
      clocks.tick = 1;
      clocks.acquired.length = clocks.observed.length = clocks.controlled.length = clocks.fenced.length = 0;
    }
    return this.threads[id];
  }

  forget(address: number, size: number): void {
    this.locationAt.erase(address, size);
  }

  release(thread: ThreadView, object: number): void {
    this.publish(thread, this.objects.at(object));
  }

  acquire(thread: ThreadView, object: number): void {
    const { acquired, observed } = this.of(thread);
    const clock = this.objects.at(object);
    acquired.join(clock);
    observed.join(clock);
  }

  fence(thread: ThreadView, fence: Fence): void {
    const { acquired, observed, fenced } = this.of(thread);
    if (fence !== Fence.Write && fence !== Fence.Release) acquired.join(observed);
    if (fence !== Fence.Read && fence !== Fence.Acquire) this.publish(thread, fenced);
  }

  /** The read half of a marked access. */
  load(thread: ThreadView): void {
    const { address, size, order } = thread;
    const clocks = this.of(thread);
    // Whatever is reached through a loaded pointer depends on the load, as after rcu_dereference().
    const acquires = (order !== Order.Once && order !== Order.Release) || this.readPointer(thread);
    const controls = !this.machine.isProgram && (this.machine.symbols.bits[thread.site] & SiteBits.Control) !== 0;
    for (let word = address; word < address + size; word += 1 << WORD_SHIFT) {
      const location = this.locationAt.get(word);
      if (location === 0) continue;
      const clock = this.locations.at(location);
      clocks.observed.join(clock);
      if (acquires) clocks.acquired.join(clock);
      else if (controls) clocks.controlled.join(clock);
    }
    // Linux's fully ordered read-modify-write has a barrier on each side.
    if (order === Order.Full && thread.op === Op.Update) this.fence(thread, Fence.Full);
  }

  /** The write half of a marked access. */
  store(thread: ThreadView): void {
    const { address, size, order } = thread;
    const { fenced } = this.of(thread);
    const releases = order >= Order.Release;
    if (!releases && fenced.length === 0) return;
    for (let word = address; word < address + size; word += 1 << WORD_SHIFT) {
      if (this.locationAt.get(word) === 0) this.locationAt.set(word, ++this.locationCount);
      const clock = this.locations.at(this.locationAt.get(word));
      if (releases) this.publish(thread, clock);
      else clock.join(fenced);
    }
  }

  /** A release is cumulative: it passes on what the thread has merely observed. */
  private publish(thread: ThreadView, into: Clock): void {
    const clocks = this.of(thread);
    into.join(clocks.observed);
    into.set(thread.id, clocks.tick++);
  }

  private readPointer(thread: ThreadView): boolean {
    const value = thread.op === Op.Update ? thread.oldValue : thread.value;
    return thread.size >= 4 && value >= DATA_BASE && value < this.machine.ram.bytes.length;
  }
}
