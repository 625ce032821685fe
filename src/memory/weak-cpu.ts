import { NEVER, SLOT_MASK, type StoreHistory, WINDOW } from "./history.js";
import { lowestMember, StoreSet } from "./store-set.js";

const DEPENDENCY_SLOTS = 32;
const REMEMBERED_BARRIERS = 8;

/** What a release leaves behind for an acquire: the stores it covers, and when it happened. */
export class Message {
  time = 0;
  readonly stores = new StoreSet();
}

/** One CPU under `weak`: when its next accesses may take effect, and which stores have reached it by when. */
export class WeakCpu {
  /** No later access takes effect before this time. Acquires and barriers raise it. */
  floor = 0;
  /** The same for stores alone. */
  storeFloor = 0;
  /** What `floor` rises to at the next load. A read barrier does not order a plain store straight after it. */
  readBarrier = 0;
  /** The latest time of any of its loads, and of any of its stores. */
  lastLoad = 0;
  lastStore = 0;
  /** The latest time of an access that passed a store. Nothing may turn out to have arrived before it. */
  lastPassing = 0;
  /** When that access really ran. */
  lastPassingRan = 0;

  /** `smp_mb__before_atomic` is waiting for its atomic operation. */
  fenceBeforeAtomic = false;
  /** There is an atomic operation for `smp_mb__after_atomic` to act on. */
  hasUnfencedAtomic = false;

  /** Other CPUs' stores that have reached it. */
  readonly arrived = new StoreSet();
  /** Those that it has read, and by coherence can never pass again. */
  readonly read = new StoreSet();
  /** Its own stores and all that they carry: what a write barrier orders. */
  readonly written = new StoreSet();
  /** What its next store carries. */
  readonly published = new StoreSet();
  /** The last store that holds a copy of `published`, or 0 if that has changed since. */
  publishedIn = 0;
  readonly lastUnlock = new Message();

  /** By store. A time before the store's own is left from an older one, and means "before `floor`". */
  private readonly arrivals = new Int32Array(WINDOW);
  private readonly dependencies = new Int32Array(DEPENDENCY_SLOTS);
  private lastSlot = 0;
  /** The times of its last barriers and releases, as a ring. */
  private readonly barriers = new Int32Array(REMEMBERED_BARRIERS);
  private newestBarrier = 0;

  constructor(private readonly history: StoreHistory) {}

  /** Times and sets from earlier executions lie behind the horizon, and need no clearing. */
  reset(): void {
    this.fenceBeforeAtomic = false;
    this.hasUnfencedAtomic = false;
    this.lastSlot = 0;
  }

  /** When another CPU's store reached this one. */
  arrival(store: number): number {
    if (!this.arrived.has(store)) return NEVER;
    const time = this.arrivals[store & SLOT_MASK];
    return time >= this.history.time(store) ? time : 0;
  }

  receive(store: number, time: number): void {
    if (time >= this.arrival(store)) return;
    this.arrivals[store & SLOT_MASK] = time;
    this.arrived.add(store);
  }

  receiveAll(stores: StoreSet, time: number): void {
    const { horizon } = this.history;
    // Nothing has arrived later than the last load, so from then on only new stores matter.
    const onlyNew = time >= this.lastLoad;
    for (let block = stores.firstBlock(horizon); block <= stores.last; block++) {
      let members = stores.block(block) & ~(onlyNew ? this.arrived.block(block) : 0);
      for (; members !== 0; members &= members - 1) this.receive(lowestMember(block, members), time);
    }
  }

  beginLoad(): void {
    if (this.readBarrier > this.floor) this.floor = this.readBarrier;
  }

  acquire(message: Message): void {
    const { horizon } = this.history;
    this.beginLoad();
    if (message.time <= this.floor && !message.stores.reaches(horizon)) return;
    const time = Math.max(message.time, this.lastPassing, this.floor);
    if (time >= this.lastLoad) this.arrived.addAll(message.stores, horizon);
    else this.receiveAll(message.stores, time);
    this.floor = time;
    this.lastLoad = Math.max(this.lastLoad, time);
  }

  noteBarrier(time: number): void {
    this.newestBarrier = (this.newestBarrier + 1) & (REMEMBERED_BARRIERS - 1);
    this.barriers[this.newestBarrier] = time;
  }

  /** A plain load that ran at `ran` may take effect at any time before this: its next barrier of any kind. */
  plainLoadBound(ran: number): number {
    // An access that went back in time could have taken the load with it.
    if (this.lastPassingRan > ran) return 0;
    let bound = NEVER;
    for (let age = 0; age < REMEMBERED_BARRIERS; age++) {
      const time = this.barriers[(this.newestBarrier - age) & (REMEMBERED_BARRIERS - 1)];
      if (time <= ran) return bound;
      bound = time;
    }
    return ran + 1;
  }

  /** Makes `written` all that a release covers: its own stores and, cumulatively, those that reached it. */
  gather(time: number): StoreSet {
    this.written.addAll(this.arrived, this.history.horizon);
    this.noteBarrier(time);
    return this.written;
  }

  release(message: Message, time: number): void {
    message.stores.addAll(this.gather(time), this.history.horizon);
    message.time = time;
  }

  /** From now on its stores carry these. */
  publish(stores: StoreSet): void {
    const { horizon } = this.history;
    if (!stores.reaches(horizon)) return;
    this.published.addAll(stores, horizon);
    this.publishedIn = 0;
  }

  /** After a full barrier, time alone orders all that came before. */
  restart(time: number): void {
    this.floor = this.lastLoad = time;
    this.fenceBeforeAtomic = this.hasUnfencedAtomic = false;
    this.arrived.clear();
    this.written.clear();
    this.published.clear();
    this.lastUnlock.stores.clear();
    this.publishedIn = 0;
  }

  /** The earliest time for an access that depends on these loads. */
  after(dependency: number): number {
    let time = this.floor;
    for (let bits = dependency; bits !== 0; bits &= bits - 1)
      time = Math.max(time, this.dependencies[31 - Math.clz32(bits & -bits)]);
    return time;
  }

  /** The dependency of a load at `time`. A slot's time only grows, so reusing one orders more, never less. */
  dependencyOn(time: number): number {
    if (time <= this.floor) return 0;
    const { dependencies } = this;
    if (dependencies[this.lastSlot] !== time) {
      this.lastSlot = (this.lastSlot + 1) & (DEPENDENCY_SLOTS - 1);
      dependencies[this.lastSlot] = Math.max(dependencies[this.lastSlot], time);
    }
    return 1 << this.lastSlot;
  }
}
