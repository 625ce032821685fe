import type { HoldView, LockView, MachineView, ThreadView } from "../../machine/view.js";
import type { LockEdgeRecord } from "../../model/detector-detail.js";
import { LockFlag } from "../../module/abi.js";
import { IntList } from "../../util/int-list.js";
import type { Hints } from "../detector.js";
import { pastSide } from "../race/finding.js";
import { cycleFinding } from "./cycle-finding.js";
import { type Edge, KIND_NAMES, LockGraph } from "./graph.js";
import { edgeKind, GIVES_UP, isLocal, MAX_DEPTH, orderName, stackOfHold } from "./holds.js";
import { SyncLog } from "./sync-log.js";

/** Prediction looks at this much of an execution. A real deadlock is reported however late it comes. */
const MAX_NESTINGS = 4096;
const MAX_LOG = 1 << 17;
/** The work, in log entries read, that one execution may spend on deciding whether its cycles can happen. */
const MAX_WORK = 1 << 15;

/** One lock taken under another. Pooled. */
class Nesting {
  thread = 0;
  position = 0;
  kind = 0;
  /** What the machine releases and acquires for the lock that was taken. */
  object = 0;
  readonly held = new Taking();
  readonly taken = new Taking();
}

/** A copy of a hold, which outlives it. */
class Taking implements HoldView, LockView {
  readonly lock: LockView = this;
  address = 0;
  serial = 0;
  classId = 0;
  flags = 0;
  blame = 0;
  step = 0;

  copy({ lock, flags, blame, step }: HoldView): void {
    this.address = lock.address;
    this.serial = lock.serial;
    this.classId = lock.classId;
    this.flags = flags;
    this.blame = blame;
    this.step = step;
  }
}

/**
 * Lock order for locks that have no class, as in pthreads: a graph of instances, for one execution.
 * As in GoodLock (Havelund, 2000), a cycle counts only if its edges can be under way at once. One rule
 * covers a single thread, a gate lock, create and join: nothing but the cycle's own locks may order two edges.
 */
export class LocalOrder {
  private readonly nestings: Nesting[] = [];
  private count = 0;
  private readonly log = new SyncLog();
  /** A lock's acquire comes just before `locked`. */
  private lastObject = 0;
  private readonly knownSitePairs = new Set<number>();
  /** By site: the site of the lock that it was last taken under, which spares most look-ups of a pair. */
  private readonly lastUnder: Int32Array;
  private readonly scratch = new IntList();
  private work = 0;

  constructor(
    private readonly machine: MachineView,
    private readonly hints: Hints,
  ) {
    this.lastUnder = new Int32Array(machine.symbols.bits.length).fill(-1);
  }

  begin(): void {
    this.count = 0;
    this.log.clear();
  }

  forget(): void {
    this.knownSitePairs.clear();
    this.lastUnder.fill(-1);
  }

  synchronized(thread: ThreadView, object: number, released: boolean): void {
    this.lastObject = object;
    if (this.count > 0 && this.log.position < MAX_LOG) this.log.add(thread.id, object, released);
  }

  locked(thread: ThreadView, taken: HoldView): void {
    if (taken.flags & (GIVES_UP | LockFlag.NoOrder) || this.machine.initializing) return;
    const local = isLocal(taken.lock, taken.flags);
    const last = thread.holdCount - 1;
    for (let i = Math.max(0, last - MAX_DEPTH); i < last; i++) {
      const held = thread.holds[i];
      if (held.flags & LockFlag.NoOrder || held.lock.serial === taken.lock.serial) continue;
      if (local || isLocal(held.lock, held.flags)) this.record(thread, held, taken);
    }
  }

  end(): void {
    if (this.count < 2 || !this.hasCycle()) return;
    const graph = new LockGraph<Nesting[]>();
    const edges: Edge<Nesting[]>[] = [];
    for (const nesting of this.nestings.slice(0, this.count)) {
      const [from, to] = [nesting.held.serial, nesting.taken.serial];
      const edge = graph.get(from, to, nesting.kind);
      if (edge) edge.data.push(nesting);
      else edges.push(graph.add(from, to, nesting.kind, [nesting]));
    }
    this.work = 0;
    for (const edge of edges) {
      // Every cycle has an edge that leads to an older lock.
      if (edge.from < edge.to || this.work > MAX_WORK) continue;
      this.work += edges.length;
      for (const cycle of graph.cyclesThrough(edge)) {
        const locks = new Set(cycle.map(({ data }) => data[0].object));
        const chosen: Nesting[] = [];
        if (this.chooseConcurrent(cycle, locks, chosen)) this.report(chosen);
      }
    }
  }

  private record(thread: ThreadView, held: HoldView, taken: HoldView): void {
    // Without classes there is no telling whether a writer exists, so a reader never waits for a reader.
    const kind = edgeKind(held.flags, taken.flags & ~LockFlag.Fair);
    if (this.lastUnder[taken.blame] !== held.blame) this.announce(thread, held, taken, kind);
    if (this.count === MAX_NESTINGS || this.log.position >= MAX_LOG) return;
    if (this.count === this.nestings.length) this.nestings.push(new Nesting());
    const nesting = this.nestings[this.count++];
    nesting.thread = thread.id;
    nesting.position = this.log.position;
    nesting.kind = kind;
    nesting.object = taken.flags & LockFlag.Annotation ? -1 : this.lastObject;
    nesting.held.copy(held);
    nesting.taken.copy(taken);
  }

  private announce(thread: ThreadView, held: HoldView, taken: HoldView, kind: number): void {
    const { machine } = this;
    this.lastUnder[taken.blame] = held.blame;
    const sitePair = held.blame * this.lastUnder.length + taken.blame;
    if (this.knownSitePairs.has(sitePair)) return;
    this.knownSitePairs.add(sitePair);
    this.hints.lockFacts.push({
      key: `local ${held.blame} -> ${taken.blame}`,
      from: orderName(machine, held.lock, held.flags),
      to: orderName(machine, taken.lock, taken.flags),
      kind: KIND_NAMES[kind],
      local: true,
      fromSite: held.blame,
      toSite: taken.blame,
      syscall: thread.syscall,
      stack: machine.describeThread(thread).stack,
    });
  }

  /** Kahn's algorithm, with no allocation: nearly every execution ends here. */
  private hasCycle(): boolean {
    const { nestings, count } = this;
    let locks = 0;
    let descents = 0;
    for (let i = 0; i < count; i++) {
      const { held, taken } = nestings[i];
      locks = Math.max(locks, held.serial + 1, taken.serial + 1);
      if (held.serial > taken.serial) descents++;
    }
    if (descents === 0 || descents === count) return false;
    // Four arrays in one: edges into each lock, its first edge out, the locks that are ready, each edge's next.
    const firstOut = locks;
    const ready = 2 * locks;
    const nextOut = 3 * locks;
    const cells = this.scratch.zero(nextOut + count);
    for (let i = 0; i < count; i++) {
      const { held, taken } = nestings[i];
      cells[taken.serial]++;
      cells[nextOut + i] = cells[firstOut + held.serial];
      cells[firstOut + held.serial] = i + 1;
    }
    let readyCount = 0;
    for (let lock = 0; lock < locks; lock++) if (cells[lock] === 0) cells[ready + readyCount++] = lock;
    for (let done = 0; done < readyCount; done++) {
      for (let edge = cells[firstOut + cells[ready + done]]; edge !== 0; edge = cells[nextOut + edge - 1]) {
        const { serial } = nestings[edge - 1].taken;
        if (--cells[serial] === 0) cells[ready + readyCount++] = serial;
      }
    }
    return readyCount < locks;
  }

  /** Extends `chosen` to one nesting for each edge, no two of them ordered. */
  private chooseConcurrent(cycle: Edge<Nesting[]>[], locks: Set<number>, chosen: Nesting[]): boolean {
    if (chosen.length === cycle.length) return true;
    for (const candidate of cycle[chosen.length].data) {
      if (this.work > MAX_WORK) return false;
      const clashes = chosen.some((other) => {
        this.work += 1 + Math.abs(other.position - candidate.position);
        return this.log.ordered(other, candidate, locks);
      });
      if (clashes) continue;
      chosen.push(candidate);
      if (this.chooseConcurrent(cycle, locks, chosen)) return true;
      chosen.pop();
    }
    return false;
  }

  private report(cycle: Nesting[]): void {
    const { machine } = this;
    const key = cycle.map(({ held, taken }) => `${held.address} ${held.classId} ${held.blame} ${taken.blame}`).join();
    machine.report("lockdep local", key, () => {
      const names = cycle.map(({ held }) => orderName(machine, held, held.flags));
      const edges = cycle.map(
        ({ thread, kind, held, taken }, i): LockEdgeRecord => ({
          from: names[i],
          to: names[(i + 1) % cycle.length],
          kind: KIND_NAMES[kind],
          reads: (taken.flags & LockFlag.Shared) !== 0,
          heldAt: stackOfHold(machine, held),
          thread: pastSide(machine, { ...taken, thread, kind: 0, size: 0 }).record,
        }),
      );
      return cycleFinding(edges, "predicted", true);
    });
  }
}
