import type { HoldView, LockView, MachineView, ThreadView } from "../../machine/view.js";
import { HARDIRQ, type LockEdgeRecord, SOFTIRQ } from "../../model/detector-detail.js";
import type { Finding } from "../../model/finding.js";
import type { LockFact } from "../../model/records.js";
import { LockFlag } from "../../module/abi.js";
import { ThreadKind } from "../../schedule/scheduler.js";
import type { Hints } from "../detector.js";
import { cycleFinding } from "./cycle-finding.js";
import { type Edge, FROM_SHARED_HOLDER, KIND_NAMES, LockGraph, TO_RECURSIVE_READER } from "./graph.js";
import { edgeKind, isLocal, MAX_DEPTH, orderName, stackOfHold, subclassOf } from "./holds.js";

/**
 * Interrupts are nodes too. A lock taken in one is an edge out of it (the lock is irq-safe), and a lock
 * held while it is enabled an edge into it (irq-unsafe), so both irq rules are the search for a cycle.
 */
const HARDIRQ_NODE = 0;
const SOFTIRQ_NODE = 1;
const INTERRUPT_NAMES = [HARDIRQ, SOFTIRQ];
const INTERRUPT_WORDS = ["hardirq", "softirq"];
const FIRST_CLASS_NODE = 2;
const SUBCLASSES = LockFlag.SubclassMask + 1;

/** Slots in the cache of edges. A collision costs only a look-up in the graph. */
const CACHE_BITS = 11;

/** Sleeping locks have no irq state: near an interrupt they are reported as a sleep. */
const HAS_IRQ_STATE = LockFlag.Spin | LockFlag.Annotation;

interface Fact {
  key: string;
  /** Facts are numbered as they are learnt. */
  number: number;
  fromInit: boolean;
  record: LockEdgeRecord;
  /** The known cycles that it is part of. */
  cycles: Cycle[];
  /** The last execution that reported all of them. */
  shownIn: number;
}

/** A lock that is asked for, or the interrupt that may arrive. */
interface Wanted {
  name: string;
  reads: boolean;
}

interface Cycle {
  number: number;
  fromInit: boolean;
  reportedIn: number;
  describe: () => Finding;
}

const nodeOf = (lock: LockView, flags: number): number =>
  FIRST_CLASS_NODE + lock.classId * SUBCLASSES + subclassOf(flags);

const isClassed = ({ lock, flags }: HoldView): boolean => (flags & LockFlag.NoOrder) === 0 && !isLocal(lock, flags);

/**
 * The graph of lock classes, which lasts as long as the machine. A cycle is reported in every
 * execution that shows one of its edges, so it does not matter in which order the edges are learnt.
 */
export class ClassOrder {
  private graph = new LockGraph<Fact>();
  private readonly initialEdges: Edge<Fact>[] = [];
  /** New edges of the event under way. All are added before any search, so that shortcuts are known. */
  private readonly fresh: Edge<Fact>[] = [];
  private readonly cache = new Array<Edge<Fact> | undefined>(1 << CACHE_BITS).fill(undefined);
  private readonly cyclesByEdges = new Map<string, Cycle>();
  private factCount = 0;
  private execution = 0;

  constructor(
    private readonly machine: MachineView,
    private readonly hints: Hints,
  ) {}

  begin(): void {
    this.execution++;
  }

  /** Keeps only what `SNARL_INIT` showed. */
  forget(): void {
    this.graph = new LockGraph();
    this.cache.fill(undefined);
    this.factCount = this.initialEdges.length;
    for (const { from, to, kind, data } of this.initialEdges) {
      data.cycles = data.cycles.filter((cycle) => cycle.fromInit);
      this.graph.add(from, to, kind, data);
    }
    for (const [identity, cycle] of this.cyclesByEdges) if (!cycle.fromInit) this.cyclesByEdges.delete(identity);
  }

  /** The thread is about to wait, for as long as it takes, for a lock that has a class. */
  attempt(thread: ThreadView, lock: LockView, flags: number): void {
    const { holds, holdCount, kind: context } = thread;
    const to = nodeOf(lock, flags);
    for (let i = Math.max(0, holdCount - MAX_DEPTH); i < holdCount; i++) {
      const hold = holds[i];
      if (!isClassed(hold)) continue;
      const kind = edgeKind(hold.flags, flags);
      if (hold.lock.address === lock.address && !mayPassItself(hold.flags, flags)) continue;
      const from = nodeOf(hold.lock, hold.flags);
      if (!this.show(from, to, kind)) this.learn(thread, from, to, kind, hold, this.wanted(lock, flags));
    }
    if ((context === ThreadKind.Hardirq || context === ThreadKind.Softirq) && flags & HAS_IRQ_STATE) {
      const from = context === ThreadKind.Hardirq ? HARDIRQ_NODE : SOFTIRQ_NODE;
      const kind = flags & LockFlag.Shared ? TO_RECURSIVE_READER : 0;
      if (!this.show(from, to, kind)) this.learn(thread, from, to, kind, undefined, this.wanted(lock, flags));
    }
    if (this.fresh.length > 0) this.search();
  }

  /** Notes which interrupts may arrive while the thread has this hold. None can during `SNARL_INIT`. */
  expose(thread: ThreadView, hold: HoldView): void {
    if (thread.irqsOff || (hold.flags & HAS_IRQ_STATE) === 0 || !isClassed(hold) || this.machine.initializing) return;
    const from = nodeOf(hold.lock, hold.flags);
    const kind = hold.flags & LockFlag.Shared ? FROM_SHARED_HOLDER : 0;
    const softirqsOn = thread.softirqsOff === 0 && thread.kind < ThreadKind.Softirq;
    for (let to = HARDIRQ_NODE; to <= (softirqsOn ? SOFTIRQ_NODE : HARDIRQ_NODE); to++) {
      if (!this.show(from, to, kind))
        this.learn(thread, from, to, kind, hold, { name: INTERRUPT_NAMES[to], reads: false });
    }
    if (this.fresh.length > 0) this.search();
  }

  /** False if the edge is new. */
  private show(from: number, to: number, kind: number): boolean {
    const slot = Math.imul((from << 16) ^ (to << 2) ^ kind, 0x9e3779b1) >>> (32 - CACHE_BITS);
    let edge = this.cache[slot];
    if (edge === undefined || edge.from !== from || edge.to !== to || edge.kind !== kind) {
      edge = this.graph.get(from, to, kind);
      if (edge === undefined) return false;
      this.cache[slot] = edge;
    }
    if (edge.data.shownIn !== this.execution) this.reportCyclesOf(edge.data);
    return true;
  }

  private reportCyclesOf(fact: Fact): void {
    fact.shownIn = this.execution;
    for (let i = 0; i < fact.cycles.length; i++) this.report(fact.cycles[i]);
  }

  private wanted(lock: LockView, flags: number): Wanted {
    return { name: orderName(this.machine, lock, flags), reads: (flags & LockFlag.Shared) !== 0 };
  }

  private learn(
    thread: ThreadView,
    from: number,
    to: number,
    kind: number,
    hold: HoldView | undefined,
    wanted: Wanted,
  ): void {
    const { machine } = this;
    const record: LockEdgeRecord = {
      from: hold ? orderName(machine, hold.lock, hold.flags) : INTERRUPT_NAMES[from],
      to: wanted.name,
      kind: KIND_NAMES[kind],
      reads: wanted.reads,
      heldAt: hold ? stackOfHold(machine, hold) : [],
      thread: machine.describeThread(thread),
    };
    const key = `${this.keyOf(from)} -${record.kind}-> ${this.keyOf(to)}`;
    const fromInit = machine.initializing;
    const fact = { key, number: this.factCount++, fromInit, record, cycles: [], shownIn: -1 };
    const edge = this.graph.add(from, to, kind, fact);
    this.fresh.push(edge);
    if (fromInit) this.initialEdges.push(edge);

    const sites = { fromSite: hold?.blame ?? thread.blame, toSite: thread.blame };
    const common = { key, local: false, ...sites, syscall: thread.syscall, stack: record.thread.stack };
    this.hints.lockFacts.push({ ...common, ...factLabel(from, to, record) });
  }

  private keyOf(node: number): string {
    if (node < FIRST_CLASS_NODE) return INTERRUPT_NAMES[node];
    const index = node - FIRST_CLASS_NODE;
    return `${this.machine.lockClasses[Math.floor(index / SUBCLASSES)].key}/${index % SUBCLASSES}`;
  }

  private search(): void {
    for (const edge of this.fresh.splice(0)) {
      for (const edges of this.graph.cyclesThrough(edge)) this.addCycle(edges.map((each) => each.data));
    }
  }

  private addCycle(facts: Fact[]): void {
    const oldestFirst = facts.toSorted((a, b) => a.number - b.number);
    const identity = oldestFirst.map((fact) => fact.number).join();
    if (this.cyclesByEdges.has(identity)) return;
    const needs = oldestFirst.filter((fact) => !fact.fromInit).map((fact) => fact.key);
    const records = facts.map((fact) => fact.record);
    const describe = (): Finding => ({ ...cycleFinding(records, "predicted"), needs });
    const cycle = { number: this.cyclesByEdges.size, fromInit: needs.length === 0, reportedIn: -1, describe };
    this.cyclesByEdges.set(identity, cycle);
    for (const fact of facts) fact.cycles.push(cycle);
    this.report(cycle);
  }

  private report(cycle: Cycle): void {
    if (cycle.reportedIn === this.execution) return;
    cycle.reportedIn = this.execution;
    this.machine.report("lockdep cycle", cycle.number, cycle.describe);
  }
}

/** Whether taking a lock that the thread holds can succeed. If not, the machine reports the real deadlock. */
function mayPassItself(heldFlags: number, wantedFlags: number): boolean {
  return (heldFlags & wantedFlags & LockFlag.Shared) !== 0 || (wantedFlags & LockFlag.Annotation) !== 0;
}

/** Outside this detector, an edge at an interrupt is a fact about one class. */
function factLabel(from: number, to: number, record: LockEdgeRecord): Pick<LockFact, "from" | "to" | "kind"> {
  const read = record.kind === "EN" ? "" : "-read";
  if (from < FIRST_CLASS_NODE) return { from: record.to, to: "", kind: `${INTERRUPT_WORDS[from]}-safe${read}` };
  if (to < FIRST_CLASS_NODE) return { from: record.from, to: "", kind: `${INTERRUPT_WORDS[to]}-unsafe${read}` };
  return { from: record.from, to: record.to, kind: record.kind };
}
