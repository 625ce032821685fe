import type { Observer } from "../machine/observer.js";
import type { BlockView, HeapView, HoldView, LockView, MachineView, ThreadView } from "../machine/view.js";
import type { HeapDetail } from "../model/detector-detail.js";
import type { AccessRecord, Finding, ObjectRecord } from "../model/finding.js";
import { LockFlag } from "../module/abi.js";
import { Op } from "../schedule/scheduler.js";
import type { DetectorContext } from "./detector.js";

type HeapError = HeapDetail["error"];

const REMEMBERED_FREES = 1024;

/** Linux's Kernel Address Sanitizer, for the heap. The execution ends at a report: what follows is noise. */
export class Kasan implements Observer {
  private readonly machine: MachineView;
  private readonly heap: HeapView;
  /** This execution's newest frees, as a ring of pairs: a block's address, then the site that freed it. */
  private readonly frees = new Int32Array(2 * REMEMBERED_FREES);
  private freeCount = 0;

  constructor({ machine }: DetectorContext) {
    this.machine = machine;
    this.heap = machine.heap;
  }

  begin(): void {
    this.freeCount = 0;
  }

  freed(thread: ThreadView, block: BlockView): void {
    const at = 2 * (this.freeCount++ % REMEMBERED_FREES);
    this.frees[at] = block.address;
    this.frees[at + 1] = thread.blame;
  }

  access(thread: ThreadView): void {
    const { op, address, size } = thread;
    if (op >= Op.Assert || size === 0 || !this.heap.poisoned(address, size) || thread.ignoresPoison) return;
    this.reportAccess(thread, address, size, op === Op.Load || op === Op.LoadRange ? "Read" : "Write");
  }

  lockAttempt(thread: ThreadView, lock: LockView, flags: number): void {
    this.checkLock(thread, lock, flags);
  }

  /** It may have been freed while the thread waited for it or held it. */
  unlocked(thread: ThreadView, hold: HoldView): void {
    if (thread.op === Op.Unlock) this.checkLock(thread, hold.lock, hold.flags);
  }

  /** A freed lock is forgotten, so releasing it is always a bad unlock. */
  badUnlock(thread: ThreadView, lock: LockView, flags: number): void {
    this.checkLock(thread, lock, flags);
  }

  badFree(thread: ThreadView, address: number, block: BlockView | undefined): void {
    const error = block?.freed && block.address === address ? "double-free" : "invalid-free";
    this.report(thread, error, "", address, block, { access: "free", address, size: block?.size ?? 0 });
  }

  private checkLock(thread: ThreadView, { address }: LockView, flags: number): void {
    // An annotation touches no memory: a work item may free itself while its own is held.
    if (flags & LockFlag.Annotation || !this.heap.poisoned(address, 1) || thread.ignoresPoison) return;
    this.reportAccess(thread, address, 1, "Write", { access: "read-write", marked: true, address, size: 1 });
  }

  private reportAccess(
    thread: ThreadView,
    address: number,
    size: number,
    verb: string,
    record?: Partial<AccessRecord>,
  ): void {
    let bad = address;
    while (bad < address + size - 1 && !this.heap.poisoned(bad, 1)) bad++;
    // A copy that runs off the end belongs to the block where it began.
    const block = this.heap.blockNear(address);
    const inside = block !== undefined && bad >= block.address && bad < block.address + block.size;
    this.report(thread, inside && block.freed ? "use-after-free" : "slab-out-of-bounds", verb, bad, block, record);
  }

  private report(
    thread: ThreadView,
    error: HeapError,
    verb: string,
    address: number,
    block: BlockView | undefined,
    record?: Partial<AccessRecord>,
  ): void {
    const { machine } = this;
    // A library that trips over a freed work item or timer would give all such bugs one name.
    const freer = block?.freed && machine.symbols.helperOnly[thread.blame] ? this.freerOf(block) : -1;
    const site = freer < 0 ? thread.blame : freer;
    const what = `${error}${verb && ` ${verb}`}${freer < 0 ? "" : " of memory freed"}`;
    machine.report("kasan", `${what} ${site}`, (): Finding => {
      const culprit = machine.symbols.functionOf(site);
      const access: AccessRecord = record
        ? { ...machine.describeThread(thread), access: "free", marked: false, address, size: 0, ...record }
        : machine.describeAccess(thread);
      const inside = !block || (address >= block.address && address < block.address + block.size);
      const object = machine.describeObject(inside ? address : block.address, thread.site);
      const extent = block && { address: block.address, size: block.size, argument: block.argument };
      return {
        kind: "memory",
        title: `KASAN: ${what} in ${culprit}`,
        evidence: "witnessed",
        signature: `${what} in ${culprit}`,
        causes: causesOf(error, culprit, object),
        place: machine.symbols.place(site),
        detail: { type: "heap", error, access, object, block: extent },
      };
    });
    machine.halt();
  }

  /** The site that freed the block, or -1 if that is forgotten. */
  private freerOf({ address }: BlockView): number {
    for (let i = this.freeCount - 1; i >= Math.max(0, this.freeCount - REMEMBERED_FREES); i--) {
      const at = 2 * (i % REMEMBERED_FREES);
      if (this.frees[at] === address) return this.frees[at + 1];
    }
    return -1;
  }
}

/** A free that comes too early is one bug, whoever trips over it and however. */
function causesOf(error: HeapError, culprit: string, object: ObjectRecord): string[] {
  if (error === "slab-out-of-bounds" || error === "invalid-free") return [`${error} in ${culprit}`];
  const causes = [`freed memory in ${culprit}`];
  const freers = object.freed?.stack.filter((frame) => !frame.helper).map((frame) => frame.function) ?? [];
  if (freers.length === 0) return causes;
  // The innermost function alone may be a wrapper that frees everything; with the type it is one kind of object.
  causes.push(`freed by ${freers.join(" < ")}`);
  if (object.member.includes(".")) causes.push(`${object.member.split(".")[0]} freed by ${freers[0]}`);
  return causes;
}
