import { type Fence, Order } from "../../../src/module/abi.js";
import type { Random } from "../../../src/util/random.js";
import type { ModelDriver } from "./model-driver.js";
import { MAX_EVENTS } from "./relation.js";

export type Action =
  | "load"
  | "store"
  | "update"
  | "failed-update"
  | "fence"
  | "lock"
  | "unlock"
  | "enter-reader"
  | "leave-reader"
  | "grace-period";

export interface Event {
  cpu: number;
  kind: "read" | "write" | "fence" | "enter-reader" | "leave-reader" | "grace-period";
  /** Negative for a lock, and for an event that accesses nothing. */
  location: number;
  order: Order;
  fence?: Fence;
  /** Part of an atomic operation or of a locked instruction. */
  atomic?: boolean;
  /** The write that a read read, or -1 for the initial value. */
  source?: number;
  /** The reads that its address, and its value, depend on. */
  addressFrom?: number;
  valueFrom?: number;
}

export interface Execution {
  events: Event[];
  /** By location: its writes in coherence order. */
  coherence: Map<number, number[]>;
  /** How many accesses the model said were passed. */
  reorderings: number;
}

/** What executions are made of. An entry that is listed twice is twice as likely. */
export interface Vocabulary {
  actions: readonly Action[];
  fences: readonly Fence[];
  loads: readonly Order[];
  stores: readonly Order[];
  updates: readonly Order[];
}

const NOWHERE = -100;
const FILLER = 0x10000;

/** Makes up a program while running it on a model, and records what happened as a graph of events. */
export class RandomExecution implements Execution {
  readonly events: Event[] = [];
  readonly coherence = new Map<number, number[]>();
  reorderings = 0;
  /** The model claimed a race, which ended the execution. */
  raced = false;
  private readonly cpuCount: number;
  private readonly addresses: number[];
  private readonly dependencies = new Map<number, number>();
  private readonly holders = new Map<number, number>();
  private readonly readers = new Set<number>();
  /** By CPU in a grace period: the readers that it waits for. */
  private readonly awaited = new Map<number, Set<number>>();

  constructor(
    private readonly driver: ModelDriver,
    private readonly random: Random,
    private readonly vocabulary: Vocabulary,
  ) {
    this.cpuCount = 2 + random.below(3);
    // Neighbours in one cell, and cells that share a hash bucket.
    this.addresses = [0x100, 0x104, 0x8100, 0x200].slice(0, 2 + random.below(3));
    driver.reset();
    driver.choose = (count) => (random.oneIn(4) ? 0 : 1 + random.below(count - 1));
    const isCrowded = random.oneIn(16);
    let cpu = 0;
    for (let tries = 0; tries < 200 && this.events.length < MAX_EVENTS - 5 && !this.raced; tries++) {
      if (random.oneIn(2)) cpu = random.below(this.cpuCount);
      if (isCrowded) for (let i = random.below(40); i > 0; i--) driver.store(this.cpuCount, FILLER + i * 8, 1);
      if (this.canRun(cpu)) this.perform(cpu, random.pick(vocabulary.actions));
    }
    for (const reader of [...this.readers]) this.perform(reader, "leave-reader");
  }

  /** The same program, had the access that raced passed nothing. */
  inOrder(): Execution {
    const last = this.events.findLastIndex((event) => event.location !== NOWHERE);
    const { location, kind } = this.events[last];
    const others = this.writesTo(location).filter((write) => write !== last);
    if (kind === "write") return { ...this, coherence: new Map(this.coherence).set(location, [...others, last]) };
    return { ...this, events: this.events.with(last, { ...this.events[last], source: others.at(-1) ?? -1 }) };
  }

  private canRun(cpu: number): boolean {
    const awaited = this.awaited.get(cpu);
    if (awaited?.size === 0) {
      this.awaited.delete(cpu);
      this.driver.model.endGracePeriod(cpu);
      this.mark(cpu, "grace-period");
    }
    return !this.awaited.has(cpu);
  }

  private perform(cpu: number, action: Action): void {
    const { model } = this.driver;
    const lock = this.random.below(2);
    if (action === "fence") {
      const fence = this.random.pick(this.vocabulary.fences);
      model.fence(cpu, fence);
      this.events.push({ cpu, kind: "fence", location: NOWHERE, order: Order.Once, fence });
    } else if (action === "lock" && !this.holders.has(lock)) {
      this.holders.set(lock, cpu);
      model.lock(cpu, lock);
      const location = -1 - lock;
      const source = this.writesTo(location).at(-1) ?? -1;
      this.events.push({ cpu, kind: "read", location, order: Order.Acquire, atomic: true, source });
      this.addWrite({ cpu, kind: "write", location, order: Order.Once, atomic: true }, 0);
    } else if (action === "unlock" && this.holders.get(lock) === cpu) {
      this.holders.delete(lock);
      model.unlock(cpu, lock);
      this.addWrite({ cpu, kind: "write", location: -1 - lock, order: Order.Release }, 0);
    } else if (action === "enter-reader" && !this.readers.has(cpu)) {
      this.readers.add(cpu);
      model.enterReader(cpu);
      this.mark(cpu, action);
    } else if (action === "leave-reader" && this.readers.delete(cpu)) {
      for (const awaited of this.awaited.values()) awaited.delete(cpu);
      model.leaveReader(cpu);
      this.mark(cpu, action);
    } else if (action === "grace-period" && !this.readers.has(cpu)) {
      this.awaited.set(cpu, new Set(this.readers));
      model.startGracePeriod(cpu);
    } else if (["load", "store", "update", "failed-update"].includes(action)) this.access(cpu, action);
  }

  private access(cpu: number, action: Action): void {
    const { driver, random, vocabulary, events } = this;
    const location = random.pick(this.addresses);
    const [addressFrom, valueFrom] = [this.someRead(cpu), this.someRead(cpu)];
    const orders = action === "store" ? vocabulary.stores : action === "update" ? vocabulary.updates : vocabulary.loads;
    const picked = random.pick(orders);
    const order = action === "failed-update" && picked === Order.Plain ? Order.Once : picked;
    const [dependency, valueDependency] = [addressFrom, valueFrom].map(
      (read) => this.dependencies.get(read ?? -1) ?? 0,
    );
    const options = { order, dependency, valueDependency };
    const shared = { cpu, location, order, addressFrom, atomic: action.endsWith("update") };
    // A write's value is its event's number plus one.
    if (action === "store") driver.store(cpu, location, events.length + 1, options);
    else {
      const result =
        action === "update"
          ? driver.update(cpu, location, events.length + 2, options)
          : driver[action === "load" ? "load" : "failedUpdate"](cpu, location, options);
      this.dependencies.set(events.length, result.valueDependency);
      events.push({ ...shared, kind: "read", source: result.value - 1 });
    }
    const { passed } = driver;
    if (action === "store" || action === "update")
      this.addWrite({ ...shared, kind: "write", valueFrom }, passed.filter((past) => !past.isLoad).length);
    this.reorderings += passed.length;
    this.raced = passed.some((past) => past.order === Order.Plain || order === Order.Plain);
    if (driver.ram.read(location, 4) !== (this.writesTo(location).at(-1) ?? -1) + 1)
      throw new Error("memory does not hold the last write in coherence order");
  }

  private someRead(cpu: number): number | undefined {
    const reads = [...this.dependencies.keys()].filter((read) => this.events[read].cpu === cpu);
    return reads.length > 0 && this.random.oneIn(2) ? this.random.pick(reads.slice(-2)) : undefined;
  }

  private addWrite(event: Event, passed: number): void {
    const writes = this.writesTo(event.location);
    writes.splice(writes.length - passed, 0, this.events.push(event) - 1);
  }

  private writesTo(location: number): number[] {
    if (!this.coherence.has(location)) this.coherence.set(location, []);
    return this.coherence.get(location) ?? [];
  }

  private mark(cpu: number, kind: Event["kind"]): void {
    this.events.push({ cpu, kind, location: NOWHERE, order: Order.Once });
  }
}
