import { Order } from "../module/abi.js";
import { byteMask, CELL_SHIFT, CELL_SIZE, NEVER, SLOT_MASK, WINDOW } from "./history.js";
import type { Access, MemoryModel } from "./model.js";
import { PlainLoads } from "./plain-loads.js";
import { bytesWithin, MAX_PASSED } from "./relaxed.js";
import { StoreSet } from "./store-set.js";
import { WeakBarriers } from "./weak-barriers.js";
import type { WeakCpu } from "./weak-cpu.js";

const acquires = (order: Order): boolean => order === Order.Acquire || order >= Order.AcquireRelease;
const releases = (order: Order): boolean => order >= Order.Release;

/**
 * A sound subset of the Linux kernel memory model, after the operational reading of it in Linux's
 * `tools/memory-model/Documentation/explanation.txt`. Threads run in program order, and an access may
 * take effect in the past:
 *
 * - An access has a time, no earlier than barriers, dependencies and the store it reads allow. Every
 *   edge of LKMM's `hb`, `pb` and `rb` goes forward in time, so they have no cycle.
 * - A store arrives at each CPU separately: when that CPU reads it or a store that carries it
 *   (`cumul-fence`), or when a full barrier on a CPU that has it forces it everywhere.
 * - A load or a store may pass the stores that have not arrived by its time.
 *
 * No load reads a store that has yet to run, so there is no load buffering.
 */
export class WeakModel extends WeakBarriers implements MemoryModel {
  /** By store: the store whose entry in `cargo` it carries. Stores between two barriers share one. */
  private readonly cargoOf = new Int32Array(WINDOW);
  private readonly cargo = Array.from({ length: WINDOW }, () => new StoreSet());
  /** By store: when its address and value were known, which its own CPU's loads of it wait for. */
  private readonly ready = new Int32Array(WINDOW);
  private readonly plainLoads = new PlainLoads();
  /** The time of the stores that the load under way has read, or 0. */
  private sourceTime = 0;
  /** The atomic operation under way: when its new value is known, and what it continues. */
  private updateTime = 0;
  private readonly sequence = new StoreSet();
  private isUpdating = false;

  override store(access: Access): void {
    if (this.alone) {
      this.writeScalar(access, false);
      return;
    }
    const { address, size } = access;
    const withinCell = (address & (CELL_SIZE - 1)) + size <= CELL_SIZE;
    const later = withinCell ? this.choosePlace(access, address >>> CELL_SHIFT, byteMask(address, size)) : 0;
    this.writeScalar(access, false);
    if (later !== 0) this.history.moveBefore(this.history.last, later);
  }

  override storeRange(access: Access, from: Uint8Array): void {
    const cell = access.address >>> CELL_SHIFT;
    if (access.size > 0) this.overtakeLoad(access, cell, bytesWithin(cell, access.address, access.size), false);
    super.storeRange(access, from);
  }

  update(access: Access): void {
    const cpu = this.cpu(access.cpu);
    const isFull = access.order === Order.Full;
    if (isFull) this.fullFence(cpu);
    this.beginAtomic(cpu);
    this.sequence.clear();
    this.isUpdating = true;
    this.observeNewest(access);
    const time = this.finishLoad(cpu, access);
    // Its operand may depend on any earlier load, and the module does not say which.
    this.updateTime = Math.max(time, cpu.lastLoad);
    this.writeScalar(access, true);
    this.isUpdating = false;
    if (isFull) this.fullFence(cpu);
    access.valueDependency = cpu.dependencyOn(time);
  }

  failedUpdate(access: Access): void {
    this.beginAtomic(this.cpu(access.cpu));
    this.observeNewest(access);
    this.loaded(access);
  }

  override forget(address: number, size: number): void {
    super.forget(address, size);
    if (size > 0) this.plainLoads.forget(address >>> CELL_SHIFT, (address + size - 1) >>> CELL_SHIFT, ++this.clock);
  }

  protected passable(access: Access, newest: number, bytes: number): number {
    const { history } = this;
    if (history.cpu(newest) === access.cpu) return 0;
    const cpu = this.cpu(access.cpu);
    const time = this.earliestLoad(cpu, access);
    let count = 0;
    let limit = NEVER;
    for (let store = newest; store !== 0 && count < MAX_PASSED; count++) {
      limit = Math.min(limit, this.due(cpu, access, store));
      if (limit <= time) break;
      store = history.older(store, bytes);
      if (store !== 0 && this.readableAt(cpu, access, store) >= limit) break;
    }
    return count;
  }

  protected observe(access: Access, source: number, bytes: number, isStale: boolean): void {
    const { history } = this;
    const cpu = this.cpu(access.cpu);
    const earliest = this.earliestLoad(cpu, access);
    let time = earliest;
    let unread = bytes;
    for (let store = source; store !== 0; store = unread === 0 ? 0 : history.older(store, unread)) {
      unread &= ~history.bytes(store);
      const readAt = Math.max(earliest, this.readableAt(cpu, access, store));
      if (history.cpu(store) !== access.cpu) this.receive(cpu, store, readAt);
      if (this.isUpdating) this.continueSequence(store);
      time = Math.max(time, readAt);
    }
    this.sourceTime = Math.max(this.sourceTime, time);
    cpu.lastLoad = Math.max(cpu.lastLoad, time);
    if (isStale) this.passedAt(cpu, time);
  }

  protected loaded(access: Access): void {
    const cpu = this.cpu(access.cpu);
    access.valueDependency = cpu.dependencyOn(this.finishLoad(cpu, access));
    if (access.order !== Order.Plain || access.unchecked || this.alone) return;
    const { address, size } = access;
    const cell = address >>> CELL_SHIFT;
    const bytes = bytesWithin(cell, address, size);
    // Another CPU's load stays while it may be under way: the store of `x++` must still find it.
    if (this.plainLoads.conflicts(access.cpu, cell, bytes) && cpu.floor < this.plainLoadBound(cell, bytes)) return;
    this.plainLoads.remember(access, cell, bytes, this.clock, this.host.steps);
  }

  protected stored(access: Access, store: number): void {
    const cpu = this.cpu(access.cpu);
    const slot = store & SLOT_MASK;
    const dependency = access.dependency | access.valueDependency;
    this.ready[slot] = Math.max(dependency === 0 ? 0 : cpu.after(dependency), this.isUpdating ? this.updateTime : 0);
    if (this.isUpdating || releases(access.order)) this.loadOwnCargo(cpu, access, store);
    else {
      if (cpu.publishedIn <= this.history.horizon) cpu.publishedIn = this.loadCargo(store, cpu.published);
      this.cargoOf[slot] = cpu.publishedIn;
    }
    cpu.written.add(store);
    cpu.lastStore = this.history.time(store);
    // C11's seq_cst store reaches everyone at once, but holds back only seq_cst loads.
    if (access.order === Order.Full) this.force(cpu.written, ++this.clock);
  }

  protected storedUntracked(access: Access): void {
    this.force(this.cpu(access.cpu).published, ++this.clock);
    this.raiseAllFloors();
  }

  protected override raiseAllFloors(): void {
    super.raiseAllFloors();
    this.plainLoads.horizon = this.clock;
  }

  protected override discardState(): void {
    super.discardState();
    this.plainLoads.clear();
  }

  private earliestLoad(cpu: WeakCpu, access: Access): number {
    cpu.beginLoad();
    if (access.order === Order.Full) return this.clock;
    return access.dependency === 0 ? cpu.floor : cpu.after(access.dependency);
  }

  /** Branches are not tracked, so a marked store waits for every load before it. LKMM orders no plain store by one. */
  private earliestStore(cpu: WeakCpu, access: Access): number {
    const time = Math.max(cpu.after(access.dependency | access.valueDependency), cpu.storeFloor);
    if (access.order === Order.Plain && !access.unchecked) return time;
    if (access.order === Order.Full) return this.clock;
    return Math.max(time, cpu.lastLoad, releases(access.order) ? cpu.lastStore : 0);
  }

  /** The time from which the CPU can no longer pass the store. */
  private due(cpu: WeakCpu, access: Access, store: number): number {
    const { history } = this;
    if (history.cpu(store) === access.cpu || cpu.read.has(store)) return 0;
    return Math.min(history.deadline(store), cpu.arrival(store));
  }

  /** The earliest time at which the CPU can read the store. */
  private readableAt(cpu: WeakCpu, access: Access, store: number): number {
    const { history } = this;
    if (history.cpu(store) === access.cpu) return this.ready[store & SLOT_MASK];
    return Math.min(cpu.arrival(store), Math.max(history.time(store), cpu.lastPassing));
  }

  private receive(cpu: WeakCpu, store: number, time: number): void {
    cpu.read.add(store);
    if (cpu.arrival(store) <= time) return;
    const holder = this.cargoOf[store & SLOT_MASK];
    if (holder > this.history.horizon) cpu.receiveAll(this.cargo[holder & SLOT_MASK], time);
    cpu.receive(store, time);
  }

  private finishLoad(cpu: WeakCpu, access: Access): number {
    const time = Math.max(this.sourceTime, this.earliestLoad(cpu, access));
    this.sourceTime = 0;
    if (acquires(access.order)) cpu.floor = time;
    return time;
  }

  private passedAt(cpu: WeakCpu, time: number): void {
    cpu.lastPassing = Math.max(cpu.lastPassing, time);
    cpu.lastPassingRan = ++this.clock;
  }

  /** An atomic operation carries on what the store it read carries: a release sequence. */
  private continueSequence(source: number): void {
    const { horizon } = this.history;
    const holder = this.cargoOf[source & SLOT_MASK];
    if (holder > horizon) this.sequence.addAll(this.cargo[holder & SLOT_MASK], horizon);
    this.sequence.add(source);
  }

  private loadCargo(store: number, stores: StoreSet): number {
    const cargo = this.cargo[store & SLOT_MASK];
    cargo.clear();
    cargo.addAll(stores, this.history.horizon);
    return store;
  }

  private loadOwnCargo(cpu: WeakCpu, access: Access, store: number): void {
    const slot = store & SLOT_MASK;
    const carried = releases(access.order) ? cpu.gather(this.history.time(store)) : cpu.published;
    this.cargoOf[slot] = this.loadCargo(store, carried);
    if (!this.isUpdating) return;
    this.cargo[slot].addAll(this.sequence, this.history.horizon);
    cpu.written.addAll(this.sequence, this.history.horizon);
  }

  /** The store that this one goes directly before in coherence order, or 0 to go last. */
  private choosePlace(access: Access, cell: number, bytes: number): number {
    const { history } = this;
    const newest = history.newest(cell, bytes);
    const places = newest === 0 || history.cpu(newest) === access.cpu ? 0 : this.countPlaces(access, newest, bytes);
    let place = places === 0 ? 0 : this.host.chooseWrite(places + 1);
    if (places === 0 || place > 0) this.overtakeLoad(access, cell, bytes, place > 0);
    if (place === 0) return 0;
    const cpu = this.cpu(access.cpu);
    this.passedAt(cpu, this.earliestStore(cpu, access));
    for (let store = newest; ; store = history.older(store, bytes)) {
      this.host.reordered(history.describe(store, bytes, this.past), -1);
      if (!history.isUpdate(store) && --place === 0) return store;
    }
  }

  /** Nothing goes between an atomic operation and the store it read, or before a store to other bytes. */
  private countPlaces(access: Access, newest: number, bytes: number): number {
    const { history } = this;
    const cpu = this.cpu(access.cpu);
    const time = this.earliestStore(cpu, access);
    let places = 0;
    let store = newest;
    for (let passed = 0; store !== 0 && passed < MAX_PASSED; passed++, store = history.older(store, bytes)) {
      if (history.bytes(store) !== bytes || this.due(cpu, access, store) <= time) break;
      if (!history.isUpdate(store)) places++;
    }
    return places > 0 && history.isIntact(newest, bytes) ? places : 0;
  }

  private plainLoadBound(cell: number, bytes: number): number {
    return this.cpu(this.plainLoads.cpu(cell, bytes)).plainLoadBound(this.plainLoads.time(cell, bytes));
  }

  /** Lets the store take effect before another CPU's plain load that nothing orders before it: a race. */
  private overtakeLoad(access: Access, cell: number, bytes: number, isChosen: boolean): void {
    const { plainLoads } = this;
    if (access.unchecked || !plainLoads.conflicts(access.cpu, cell, bytes)) return;
    if (this.earliestStore(this.cpu(access.cpu), access) >= this.plainLoadBound(cell, bytes)) return;
    if (isChosen || this.host.chooseWrite(2) === 1)
      this.host.reordered(plainLoads.describe(cell, bytes, this.past), -1);
  }
}
