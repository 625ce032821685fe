import type { HoldView, MachineView, ThreadView } from "../../machine/view.js";
import { HARDIRQ, type LockEdgeRecord, SOFTIRQ } from "../../model/detector-detail.js";
import { LockFlag } from "../../module/abi.js";
import { ThreadKind } from "../../schedule/scheduler.js";
import { cycleFinding } from "./cycle-finding.js";
import { KIND_NAMES } from "./graph.js";
import { edgeKind, isLocal, orderName, stackOfHold, subclassOf } from "./holds.js";

/** What one thread of a deadlock waits for, and how the next one has it. */
interface Wait {
  name: string;
  flags: number;
  address?: number;
  /** None for an interrupt, and for a writer that a fair reader queues behind. */
  hold: HoldView | undefined;
}

/**
 * Reports a real deadlock as the cycle that predicts it. Returns false if no cycle does: a thread
 * waits for its own lock, or for something that lock order does not cover.
 */
export function reportRealDeadlock(
  machine: MachineView,
  cycle: readonly ThreadView[],
  lastAnnotation: readonly number[],
): boolean {
  if (cycle.length === 1 && cycle[0].awaitedLock) return false;
  const waits: Wait[] = [];
  for (const [i, thread] of cycle.entries()) {
    const wait = waitOf(machine, thread, cycle[(i + 1) % cycle.length], lastAnnotation[thread.id]);
    if (!wait || wait.flags & LockFlag.NoOrder) return false;
    waits.push(wait);
  }
  const key = cycle.map((thread, i) => `${waits[i].name} ${waits[i].hold?.blame} ${thread.blame}`).join();
  machine.report("lockdep deadlock", key, () => {
    const edges = cycle.map((thread, i): LockEdgeRecord => {
      const { name: from, hold } = waits[(i + cycle.length - 1) % cycle.length];
      return {
        from,
        to: waits[i].name,
        kind: KIND_NAMES[edgeKind(hold?.flags ?? 0, waits[i].flags)],
        reads: (waits[i].flags & LockFlag.Shared) !== 0,
        address: waits[i].address,
        heldAt: hold ? stackOfHold(machine, hold) : [],
        thread: machine.describeThread(thread),
      };
    });
    return cycleFinding(edges, "witnessed");
  });
  return true;
}

function waitOf(
  machine: MachineView,
  thread: ThreadView,
  next: ThreadView,
  annotation: number | undefined,
): Wait | undefined {
  for (let below = next.interrupted; below; below = below.interrupted) {
    if (below === thread)
      return { name: next.kind === ThreadKind.Hardirq ? HARDIRQ : SOFTIRQ, flags: 0, hold: undefined };
  }
  const holds = next.holds.slice(0, next.holdCount);
  const { awaitedLock: lock, awaitedFlags: flags } = thread;
  if (lock) {
    const hold = holds.find((each) => each.lock.address === lock.address);
    // Held as one subclass and wanted as another, it is two nodes of the graph, and closes no cycle there.
    if (hold && !isLocal(lock, flags) && subclassOf(hold.flags) !== subclassOf(flags)) return undefined;
    return { name: orderName(machine, lock, flags), flags, address: lock.address, hold };
  }
  // It waits for a deferred call. A port announces that with the annotation that the call holds.
  const annotations = holds.filter((each) => each.flags & LockFlag.Annotation);
  const hold = annotations.find((each) => each.lock.classId === annotation) ?? annotations[0];
  return hold && { name: orderName(machine, hold.lock, hold.flags), flags: hold.flags & LockFlag.NoOrder, hold };
}
