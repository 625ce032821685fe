import type { PastStore } from "../memory/model.js";
import type { Fence } from "../module/abi.js";
import type { BlockView, HoldView, LockView, ThreadView } from "./view.js";

/**
 * Events of an execution. Implement only those you need: the machine calls no others. Objects
 * passed in are reused, so copy what you keep. Devices cause no `approach`, `paused` or `access`.
 */
export interface Observer {
  /** `SNARL_INIT` has run, and its events were shown. Every execution starts from the present state. */
  snapshot?(): void;
  /** Drops what the executions since then have taught it, as if the machine were new. */
  forget?(): void;
  begin?(): void;
  end?(): void;

  /** The thread has reached an operation from `Load` to `Free`; nobody has decided yet who runs. */
  approach?(thread: ThreadView): void;
  /** It stops in front of that operation while others run. Its next `access` ends the pause. */
  paused?(thread: ThreadView): void;
  /** It has performed an operation from `Load` to `Free`. A failed compare-and-exchange is a `Load`. */
  access?(thread: ThreadView): void;
  /** A device's `access`. For timelines and coverage; no detector may look. */
  deviceAccess?(thread: ThreadView): void;
  /** The access under way passes a store; see `ModelHost.reordered`. Comes before its `access`. */
  reordered?(thread: ThreadView, passed: PastStore, sourceStep: number): void;
  fence?(thread: ThreadView, fence: Fence): void;
  /**
   * Ordering that the machine provides: locks, wake-ups, thread start and join, deferred calls,
   * grace periods, the phases of a program, and on one CPU sections that exclude each other.
   * Objects are small, dense numbers, new in each execution. Releases of one object accumulate.
   */
  release?(thread: ThreadView, object: number): void;
  acquire?(thread: ThreadView, object: number): void;

  /** Once for each acquisition, before it waits or fails. Not for a recursive lock's re-entry. */
  lockAttempt?(thread: ThreadView, lock: LockView, flags: number): void;
  /** The hold is now the last of `thread.holds`. */
  locked?(thread: ThreadView, hold: HoldView): void;
  /** The hold has left `thread.holds`. */
  unlocked?(thread: ThreadView, hold: HoldView): void;
  /** It released a lock that it does not hold in that way. Nothing was released. */
  badUnlock?(thread: ThreadView, lock: LockView, flags: number): void;
  /** `snarl_assert_held` failed. */
  notHeld?(thread: ThreadView, lock: LockView, how: number): void;
  /** A held lock was freed, destroyed or initialised again. */
  heldLockLost?(thread: ThreadView, lock: LockView): void;
  /**
   * Each thread waits for the next, and the last for the first: through `awaitedLock`, a deferred
   * call, or an interrupt on top of it. Return true if your own finding says so, in place of the machine's.
   */
  deadlock?(cycle: readonly ThreadView[]): boolean;

  /** It may sleep here. `unbounded` is a wait on a channel, not for a lock or an allocation. */
  maySleep?(thread: ThreadView, unbounded: boolean): void;
  /** Interrupts or softirqs have just been turned back on. */
  interruptsEnabled?(thread: ThreadView): void;
  /** It left an RCU section, or enabled preemption or softirqs, more often than the reverse. */
  unbalanced?(thread: ThreadView, what: "rcu" | "preempt" | "softirq"): void;

  /** A thread, or one run of a handler, starts with a clean context. */
  started?(thread: ThreadView): void;
  /** A syscall, a handler, `main` or a thread's function is entered. */
  called?(thread: ThreadView): void;
  /** It has returned `thread.value`. The machine then drops what it still holds, unless it is a program's thread. */
  returned?(thread: ThreadView): void;
  /** Any other step is performed: an operation after `Free`. */
  stepped?(thread: ThreadView): void;

  allocated?(thread: ThreadView, block: BlockView): void;
  /** Follows the `access` of the `Free`. */
  freed?(thread: ThreadView, block: BlockView): void;
  /** `block` is the one that the address lies in, if any. */
  badFree?(thread: ThreadView, address: number, block: BlockView | undefined): void;

  /** These come only in a run whose observers ask for them. */
  compared?(site: number, aLow: number, aHigh: number, bLow: number, bHigh: number): void;
  comparedBytes?(site: number, a: number, b: number, size: number): void;
  printed?(thread: ThreadView, text: string): void;
}
