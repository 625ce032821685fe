import { DATA_BASE, Fence, Order, Register, Rmw, SiteBits } from "../module/abi.js";
import { Op, ThreadKind } from "../schedule/scheduler.js";
import type { Machine } from "./machine.js";
import type { Thread } from "./thread.js";

/** As KCSAN_SEQLOCK_REGION_MAX in Linux. */
const SPECULATIVE_READS = 1000;

function truncate(value: number, size: number): number {
  return size >= 4 ? value : value & ((1 << (size * 8)) - 1);
}

function combine(operation: Rmw, old: number, operand: number): number {
  switch (operation) {
    case Rmw.Add:
      return (old + operand) | 0;
    case Rmw.Subtract:
      return (old - operand) | 0;
    case Rmw.And:
      return old & operand;
    case Rmw.Or:
      return old | operand;
    case Rmw.Xor:
      return old ^ operand;
    case Rmw.Nand:
      return ~(old & operand);
    default:
      return operand;
  }
}

function carry(operation: Rmw, old: number, operand: number): number {
  if (operation === Rmw.Add) return (old + operand) >>> 0 < old >>> 0 ? 1 : 0;
  return operation === Rmw.Subtract && old >>> 0 < operand >>> 0 ? -1 : 0;
}

/** Loads, stores, atomics and copies: the hot path. Each returns 0 at once if its thread was suspended. */
export class Accesses {
  private readonly bits: Int32Array;
  private readonly words: Int32Array;

  constructor(private readonly machine: Machine) {
    this.bits = machine.symbols.bits;
    this.words = machine.ram.words;
  }

  load(address: number, dependency: number, site: number): number {
    const { machine } = this;
    const bits = this.bits[site];
    const thread = machine.current;
    if (!this.reach(thread, Op.Load, address, bits & SiteBits.SizeMask, bits, site)) return 0;
    thread.dependency = dependency;
    machine.model.load(thread);
    this.performed(thread);
    return this.deliver(thread, thread.value, thread.high, bits);
  }

  store(address: number, low: number, high: number, dependency: number, valueDependency: number, site: number): void {
    const bits = this.bits[site];
    const thread = this.machine.current;
    // For a report that finds it stopped here.
    thread.value = low;
    thread.high = high;
    if (!this.reach(thread, Op.Store, address, bits & SiteBits.SizeMask, bits, site)) return;
    thread.dependency = dependency;
    thread.valueDependency = valueDependency;
    this.readOld(thread);
    this.setValue(thread, low, high);
    this.machine.model.store(thread);
    this.performed(thread);
  }

  rmw(address: number, low: number, high: number, dependency: number, site: number): number {
    const bits = this.bits[site];
    const thread = this.machine.current;
    if (!this.reach(thread, Op.Update, address, bits & SiteBits.SizeMask, bits, site)) return 0;
    const operation: Rmw = (bits >> SiteBits.RmwShift) & SiteBits.FieldMask;
    this.readOld(thread);
    const newHigh = (combine(operation, thread.oldHigh, high) + carry(operation, thread.oldValue, low)) | 0;
    return this.update(thread, combine(operation, thread.oldValue, low), newHigh, dependency, bits);
  }

  cmpxchg(
    address: number,
    expectedLow: number,
    expectedHigh: number,
    low: number,
    high: number,
    dependency: number,
    site: number,
  ): number {
    const bits = this.bits[site];
    const size = bits & SiteBits.SizeMask;
    const thread = this.machine.current;
    if (!this.reach(thread, Op.Update, address, size, bits, site)) return 0;
    this.readOld(thread);
    if (thread.oldValue === truncate(expectedLow, size) && (size < 8 || thread.oldHigh === expectedHigh)) {
      return this.update(thread, low, high, dependency, bits);
    }
    thread.op = Op.Load;
    thread.order = (bits >> SiteBits.FailureOrderShift) & SiteBits.FieldMask;
    thread.dependency = dependency;
    thread.value = thread.oldValue;
    thread.high = thread.oldHigh;
    this.machine.model.failedUpdate(thread);
    this.performed(thread);
    return this.deliver(thread, thread.oldValue, thread.oldHigh, bits);
  }

  copyIn(address: number, size: number, dependency: number, site: number): void {
    const { machine } = this;
    const bits = this.bits[site];
    const thread = machine.current;
    if (size === 0) return;
    if ((bits & SiteBits.Private) !== 0) {
      this.check(address, size, site);
      machine.ram.readRange(address, size, this.bufferFor(thread, size));
      thread.copiedDependency = dependency;
    } else {
      if (!this.reach(thread, Op.LoadRange, address, size, bits, site)) return;
      thread.dependency = dependency;
      const buffer = this.bufferFor(thread, size);
      machine.model.loadRange(thread, buffer);
      thread.copiedDependency = thread.valueDependency;
      let digest = 0;
      for (let i = 0; i < size; i++) digest = (Math.imul(digest, 31) + buffer[i]) | 0;
      machine.trace.add(digest, size);
      thread.loop.saw(digest);
      this.performed(thread);
    }
    this.words[Register.Dependency >> 2] = thread.copiedDependency;
  }

  copyOut(address: number, size: number, dependency: number, site: number): void {
    const thread = this.machine.current;
    if (size === 0 || !this.reachRangeStore(thread, address, size, site)) return;
    this.storeRange(thread, address, size, dependency, site);
    this.words[Register.Dependency >> 2] = thread.copiedDependency;
  }

  fill(address: number, byte: number, size: number, dependency: number, site: number): void {
    const thread = this.machine.current;
    if (size === 0 || !this.reachRangeStore(thread, address, size, site)) return;
    const buffer = this.bufferFor(thread, size);
    if (size > 64) buffer.fill(byte, 0, size);
    else for (let i = 0; i < size; i++) buffer[i] = byte;
    thread.copiedDependency = 0;
    this.storeRange(thread, address, size, dependency, site);
  }

  fence(fence: Fence, site: number): void {
    const { machine } = this;
    // A full barrier ends what others can see out of order, so they must get a chance just before it.
    if ((fence === Fence.Full || fence >= Fence.AfterAtomic) && !machine.reach(Op.Other, 0, site)) return;
    const thread = machine.locate(site);
    machine.model.fence(thread.cpu, fence);
    machine.events.fence(thread, fence);
  }

  assertExclusive(address: number, size: number, flags: number, mask: number, site: number): void {
    const thread = this.machine.current;
    thread.flags = flags;
    thread.value = mask;
    if (this.reach(thread, Op.Assert, address, size, Order.Plain, site)) this.performed(thread);
  }

  speculate(delta: number): void {
    const thread = this.machine.current;
    thread.speculation = Math.max(thread.speculation + delta, 0);
    if (delta > 0) thread.speculativeReads = SPECULATIVE_READS;
  }

  /** The step of a free, which conflicts with every access to the block. */
  free(address: number, size: number, site: number): boolean {
    const thread = this.machine.current;
    return this.reach(thread, Op.Free, address, size, this.bits[site] & SiteBits.Unchecked, site);
  }

  performed(thread: Thread): void {
    if (thread.kind !== ThreadKind.Device) this.machine.events.access(thread);
    else this.machine.events.deviceAccess(thread);
  }

  /** Faults unless target code may touch the range. */
  check(address: number, size: number, site: number): void {
    const { machine } = this;
    if (address >= DATA_BASE && size >= 0 && address + size <= machine.heap.limit) return;
    const owner = machine.layout.ownerOf(address, size);
    if (owner < 0 || owner >= machine.threadCount) machine.failures.badAddress(address, size, site);
  }

  private reach(thread: Thread, op: Op, address: number, size: number, bits: number, site: number): boolean {
    const { machine } = this;
    if (thread.suspended) {
      machine.guest.resumed(thread);
    } else {
      this.check(address, size, site);
      machine.arrive(thread, op, address, size, site);
      thread.order = (bits >> SiteBits.OrderShift) & SiteBits.FieldMask;
      thread.unchecked = (bits & SiteBits.Unchecked) !== 0 || thread.ignoresRaces > 0;
      if (thread.speculation > 0 && (op === Op.Load || op === Op.LoadRange)) {
        thread.unchecked = true;
        if (--thread.speculativeReads === 0) thread.speculation = 0;
      }
      if (thread.kind !== ThreadKind.Device) machine.events.approach(thread);
      if (!machine.proceeds(thread)) return false;
    }
    machine.count(thread);
    // A device's own accesses take effect in order, as a bus makes them.
    if (thread.kind === ThreadKind.Device) machine.model.fence(thread.cpu, Fence.Full);
    return true;
  }

  private readOld(thread: Thread): void {
    const { ram } = this.machine;
    thread.oldValue = ram.read(thread.address, thread.size);
    thread.oldHigh = ram.readHigh(thread.address, thread.size);
  }

  private setValue(thread: Thread, low: number, high: number): void {
    thread.value = truncate(low, thread.size);
    thread.high = thread.size === 8 ? high : 0;
    if (thread.value === thread.oldValue && thread.high === thread.oldHigh) return;
    const difference = (thread.value - thread.oldValue + Math.imul(thread.high - thread.oldHigh, 0x7feb352d)) | 0;
    thread.loop.drift = (thread.loop.drift + Math.imul(difference, Math.imul(thread.address, 0x9e3779b2) | 1)) | 0;
    this.machine.spins.changed(thread);
  }

  private update(thread: Thread, low: number, high: number, dependency: number, bits: number): number {
    thread.dependency = dependency;
    thread.valueDependency = 0;
    this.setValue(thread, low, high);
    this.machine.model.update(thread);
    this.performed(thread);
    return this.deliver(thread, thread.oldValue, thread.oldHigh, bits);
  }

  private deliver(thread: Thread, low: number, high: number, bits: number): number {
    this.words[Register.High >> 2] = high;
    this.words[Register.Dependency >> 2] = thread.valueDependency;
    this.machine.trace.add(low, high);
    if ((bits & SiteBits.Control) !== 0) {
      thread.loop.saw(low ^ Math.imul(high, 31));
      thread.recent.add(thread.address, thread.size, low, thread.blame);
    }
    return low;
  }

  private reachRangeStore(thread: Thread, address: number, size: number, site: number): boolean {
    const bits = this.bits[site];
    if ((bits & SiteBits.Private) === 0) return this.reach(thread, Op.StoreRange, address, size, bits, site);
    this.check(address, size, site);
    return true;
  }

  private storeRange(thread: Thread, address: number, size: number, dependency: number, site: number): void {
    const { machine } = this;
    const { copied } = thread;
    if ((this.bits[site] & SiteBits.Private) !== 0) {
      machine.ram.writeRange(address, size, copied);
      return;
    }
    const { bytes } = machine.ram;
    let same = 0;
    while (same < size && bytes[address + same] === copied[same]) same++;
    if (same < size) {
      thread.loop.drift = (thread.loop.drift + 1) | 0;
      machine.spins.changed(thread);
    }
    thread.dependency = dependency;
    thread.valueDependency = thread.copiedDependency;
    machine.model.storeRange(thread, copied);
    this.performed(thread);
  }

  private bufferFor(thread: Thread, size: number): Uint8Array {
    if (thread.copied.length < size) thread.copied = new Uint8Array(size);
    return thread.copied;
  }
}
