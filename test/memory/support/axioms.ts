import { Fence, Order } from "../../../src/module/abi.js";
import type { Event, Execution } from "./random-execution.js";
import { Relation } from "./relation.js";

/** The name of the axiom that an execution breaks, if any. */
export type Axioms = (execution: Execution) => string | undefined;

const firstBroken = (axioms: Record<string, boolean>): string | undefined =>
  Object.keys(axioms).find((name) => !axioms[name]);

/** The relations that every axiomatic model starts from, under their usual names. */
class Graph {
  readonly po: Relation;
  readonly int: Relation;
  readonly loc: Relation;
  readonly rf: Relation;
  readonly rfe: Relation;
  readonly co: Relation;
  readonly fr: Relation;
  readonly rmw: Relation;
  readonly reads: Relation;
  readonly writes: Relation;
  readonly accesses: Relation;
  readonly acquires: Relation;
  readonly releases: Relation;
  private readonly events: Event[];

  constructor({ events, coherence }: Execution) {
    this.events = events;
    const rank = (write: number): number =>
      write < 0 ? -1 : (coherence.get(events[write].location)?.indexOf(write) ?? -1);
    this.reads = this.where((event) => event.kind === "read");
    this.writes = this.where((event) => event.kind === "write");
    this.accesses = this.reads.or(this.writes);
    this.int = this.pairs((a, b) => a.cpu === b.cpu);
    this.po = this.int.and(Relation.of(events.length, (a, b) => a < b));
    this.loc = this.accesses.seq(
      this.pairs((a, b) => a.location === b.location),
      this.accesses,
    );
    this.rf = this.pairs((_, read, write) => read.source === write);
    this.rfe = this.rf.without(this.int);
    const toWrite = this.loc.seq(this.writes);
    this.co = this.writes.seq(toWrite).and(this.pairs((_a, _b, a, b) => rank(a) < rank(b)));
    this.fr = this.reads.seq(toWrite).and(this.pairs((read, _b, _a, b) => rank(read.source ?? -1) < rank(b)));
    this.rmw = this.reads.seq(
      this.pairs((_, write, a, b) => b === a + 1 && write.atomic === true),
      this.writes,
    );
    this.acquires = this.reads.and(this.where(({ order }) => order === Order.Acquire || order >= Order.AcquireRelease));
    this.releases = this.writes.and(this.where(({ order }) => order >= Order.Release));
  }

  where(test: (event: Event) => boolean): Relation {
    return this.pairs((event, _, a, b) => a === b && test(event));
  }

  pairs(test: (a: Event, b: Event, aIndex: number, bIndex: number) => boolean): Relation {
    return Relation.of(this.events.length, (a, b) => test(this.events[a], this.events[b], a, b));
  }

  fences(...kinds: Fence[]): Relation {
    return this.where(({ fence }) => fence !== undefined && kinds.includes(fence));
  }

  across(middle: Relation): Relation {
    return this.po.seq(middle, this.po);
  }

  basics(): Record<string, boolean> {
    const { po, loc, rf, co, fr, rmw } = this;
    return {
      "reads a write to its location": rf.without(this.writes.seq(loc)).isEmpty(),
      coherence: po.and(loc).or(rf, co, fr).isAcyclic(),
      atomicity: rmw.and(fr.seq(co)).isEmpty(),
    };
  }
}

/** x86-TSO (Owens, Sarkar and Sewell), with a locked instruction for each atomic operation and lock. */
export const totalStoreOrder: Axioms = (execution) => {
  const graph = new Graph(execution);
  const { po, reads, writes, accesses, rfe, co, fr } = graph;
  const locked = graph.where((event) => event.atomic === true);
  const drains = graph.fences(Fence.Full).or(graph.where((event) => event.kind === "grace-period"));
  const kept = accesses.seq(po, accesses).without(writes.seq(po, reads));
  const order = kept.or(graph.across(drains), po.seq(locked), locked.seq(po), rfe, co, fr);
  return firstBroken({ ...graph.basics(), order: order.isAcyclic() });
};

/** RC11 (Lahav and others), the repaired model of C11's atomics. */
export const c11: Axioms = (execution) => {
  const graph = new Graph(execution);
  const { po, loc, rf, co, fr, rmw, acquires, releases } = graph;
  const releasing = releases.or(graph.fences(Fence.Release, Fence.AcquireRelease, Fence.Full).seq(po, graph.writes));
  const acquiring = acquires.or(graph.reads.seq(po, graph.fences(Fence.Acquire, Fence.AcquireRelease, Fence.Full)));
  const happensBefore = po.or(releasing.seq(rf.seq(rmw).star(), rf, acquiring));
  const hb = happensBefore.seq(happensBefore.star());
  const observed = rf.or(co, fr);
  const eco = observed.seq(observed.star());
  const scFences = graph.fences(Fence.Full);
  const scAccesses = graph.accesses.and(graph.where(({ order }) => order === Order.Full));
  const scb = po.or(po.without(loc).seq(hb, po.without(loc)), hb.and(loc), co, fr);
  const base = scAccesses.or(scFences.seq(hb.optional())).seq(scb, scAccesses.or(hb.optional().seq(scFences)));
  const psc = base.or(scFences.seq(hb.or(hb.seq(eco, hb)), scFences));
  return firstBroken({ ...graph.basics(), visibility: hb.seq(eco.optional()).isIrreflexive(), sc: psc.isAcyclic() });
};

/**
 * The Linux kernel memory model, with release sequences. Every write is taken to be control-dependent
 * on every read before it, which can only forbid more.
 */
export function linux(execution: Execution): { broken: string | undefined; hasRace: boolean } {
  const graph = new Graph(execution);
  const { po, int, rf, rfe, co, fr, rmw, reads, writes, accesses } = graph;
  const plain = accesses.and(graph.where(({ order }) => order === Order.Plain));
  const marked = graph.where(({ order }) => order !== Order.Plain);
  const onLock = graph.where(({ location }) => location < 0);
  const [lockRead, lockWrite, unlock] = [reads, writes.without(graph.releases), graph.releases].map((each) =>
    each.and(onLock),
  );
  const atomic = graph.where(({ atomic, location }) => atomic === true && location >= 0);
  const grace = graph.where(({ kind }) => kind === "grace-period");
  const isFull = graph.where(({ order }) => order === Order.Full);
  const fullUpdate = isFull.seq(rmw);
  const [fullRead, fullWrite] = [fullUpdate.seq(rmw.inverse()), rmw.inverse().seq(fullUpdate)];

  const strong = graph
    .across(graph.fences(Fence.Full))
    .or(
      po.seq(fullRead, po.optional()),
      po.optional().seq(fullWrite, po),
      graph.across(graph.fences(Fence.BeforeAtomic)).seq(atomic, po.optional()),
      po.optional().seq(atomic, graph.across(graph.fences(Fence.AfterAtomic))),
      po.optional().seq(lockWrite, graph.across(graph.fences(Fence.AfterLock))),
      po.seq(unlock, co.or(po), lockWrite, graph.across(graph.fences(Fence.AfterUnlockLock))),
      po.seq(grace, po.optional()),
    );
  const beforeRelease = accesses.seq(po, graph.releases);
  const readFence = reads.seq(graph.across(graph.fences(Fence.Read)), reads);
  const writeFence = writes.seq(graph.across(graph.fences(Fence.Write)), writes);
  const handOver = po.seq(unlock, po.or(rf), lockRead, po);
  const general = strong.or(beforeRelease, graph.acquires.seq(po, accesses));
  const address = graph.pairs((_, access, read) => access.addressFrom === read);
  const dependency = address.or(graph.pairs((_, write, read) => write.valueFrom === read));
  const overwrite = co.or(fr);
  const preserved = general.or(
    readFence,
    writeFence,
    address,
    reads.seq(po, writes),
    overwrite.and(int),
    dependency.seq(marked, rf.and(int)),
    handOver.and(int),
  );
  const sequence = rf.seq(rmw).star();
  const viaRead = rfe.seq(marked).optional();
  const cumulative = marked
    .seq(viaRead.seq(strong.or(beforeRelease)).or(writeFence, handOver), marked, sequence)
    .star();
  const prop = marked.seq(overwrite.without(int).optional(), cumulative, marked, rfe.optional(), marked);
  const identity = graph.where(() => true);
  const hb = marked.seq(preserved.or(rfe, prop.without(identity).and(int)), marked);
  const pb = prop.seq(strong, hb.star(), marked);
  const rcuFence = po.seq(rcuOrder(graph, po.optional().seq(hb.star(), pb.star(), prop, po)), po.optional());
  const rb = prop.seq(rcuFence, hb.star(), pb.star(), marked);

  const executes = hb.or(pb, rb).star();
  const anyStrong = strong.or(rcuFence);
  const anyFence = general.or(readFence, writeFence, rcuFence);
  const visible = cumulative.seq(rfe.optional(), marked, anyStrong.seq(marked, executes).or(executes.and(int)));
  const beforeWrite = marked.seq(address.or(anyFence).optional());
  const beforeRead = marked.seq(address.or(general, readFence).optional());
  const reaches = anyStrong.seq(executes).or(anyFence.optional().seq(marked, sequence, visible));
  const writeWrite = anyFence.or(reaches.seq(beforeWrite));
  const writeRead = anyFence.or(reaches.seq(beforeRead));
  const readWrite = anyFence.or(general.or(readFence).optional().seq(marked, executes, beforeWrite));
  const all = graph.pairs(() => true);
  const conflict = plain.seq(all).or(all.seq(plain)).without(int);
  const orderedWrites = writeWrite.and(marked.seq(all).or(readWrite)).and(all.seq(marked).or(writeRead));
  const races = co
    .without(orderedWrites)
    .or(co.optional().seq(rf).without(writeRead).without(readWrite.inverse()), fr.without(readWrite));
  const incoherent = rf.and(readWrite.inverse()).or(fr.and(writeRead.inverse()), co.and(writeWrite.inverse()));

  const broken = firstBroken({
    ...graph.basics(),
    "happens-before": hb.isAcyclic(),
    propagation: pb.isAcyclic(),
    rcu: rb.isIrreflexive(),
    "plain coherence": conflict.and(incoherent).isEmpty(),
  });
  return { broken, hasRace: !conflict.and(races).isEmpty() };
}

/** Chains of grace periods and read-side sections with no more sections than grace periods. */
function rcuOrder(graph: Graph, link: Relation): Relation {
  const grace = graph.where(({ kind }) => kind === "grace-period");
  const [enter, leave] = ["enter-reader", "leave-reader"].map((name) => graph.where(({ kind }) => kind === name));
  const section = enter.seq(graph.po.without(graph.across(leave)), leave).inverse();
  for (let order = grace; ; ) {
    const inside = link.or(link.seq(order, link));
    const longer = order.or(grace.seq(inside, section), section.seq(inside, grace), order.seq(link, order));
    if (longer.without(order).isEmpty()) return order;
    order = longer;
  }
}
