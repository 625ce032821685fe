import { LockFlag, LockState, Status } from "../module/abi.js";
import { Op } from "../schedule/scheduler.js";
import { checkForDeadlock } from "./deadlock.js";
import { Hold, type Lock, type LockTable } from "./lock-table.js";
import type { Machine } from "./machine.js";
import { Reason, State, type Thread } from "./thread.js";

function findHold(thread: Thread, lock: Lock, kind: number): number {
  for (let i = thread.holdCount - 1; i >= 0; i--) {
    const hold = thread.holds[i];
    if (hold.lock === lock && (hold.flags & (LockFlag.Shared | LockFlag.Annotation)) === kind) return i;
  }
  return -1;
}

function isAvailable(lock: Lock, flags: number): boolean {
  if (lock.owner !== undefined) return false;
  if ((flags & LockFlag.Shared) === 0) return lock.readers.length === 0;
  return (flags & LockFlag.Fair) === 0 || lock.writersWaiting === 0;
}

/**
 * Of a program's waiters, a release wakes only so many, or a crowd on one lock would take quadratic time.
 * That loses no outcome: a later waiter wins in the schedules in which it comes to the lock after the release.
 */
const MAX_WOKEN = 4;

/** Taking and releasing locks. A release wakes the waiters, so the scheduler decides who wins. */
export class Locks {
  /** Holds of all threads, so that a free need not look for them when there are none. */
  private holdCount = 0;

  constructor(
    private readonly machine: Machine,
    private readonly table: LockTable,
  ) {}

  reset(): void {
    this.holdCount = 0;
  }

  init(address: number, key: number, name: number, site: number): void {
    const lock = this.retire(address, site);
    lock.classId = this.table.classOfInit(key, name, lock, this.machine.current.blame);
  }

  /** Ends the life of the lock at an address. */
  retire(address: number, site: number): Lock {
    const thread = this.machine.locate(site);
    this.machine.accesses.check(address, 1, site);
    const lock = this.table.at(address);
    if (lock.isHeld) {
      this.machine.events.heldLockLost(thread, lock);
      this.wakeWaiters(lock);
    }
    this.table.renew(lock);
    return lock;
  }

  /** Tells the observers of held locks in memory that is being freed. */
  freeing(thread: Thread, address: number, size: number): void {
    const { machine } = this;
    for (let id = 0, seen = 0; seen < this.holdCount && id < machine.threadCount; id++) {
      const holder = machine.threads[id];
      for (let i = 0; i < holder.holdCount; i++, seen++) {
        const { lock, flags } = holder.holds[i];
        const isInside = lock.address >= address && lock.address < address + size;
        if (isInside && (flags & LockFlag.Annotation) === 0) machine.events.heldLockLost(thread, lock);
      }
    }
  }

  acquire(address: number, requested: number, timeout: number, site: number): Status {
    const { machine } = this;
    const thread = machine.current;
    const flags = timeout >= 0 ? requested | LockFlag.Timed : requested;
    if ((flags & LockFlag.Annotation) !== 0) {
      const lock = this.table.at(address);
      machine.events.lockAttempt(machine.locate(site), lock, flags);
      this.addHold(thread, lock, flags);
      return Status.Ok;
    }
    if (!machine.reach(Op.Lock, address, site)) return Status.Ok;
    if (thread.awaitedLock) return this.retry(thread, thread.awaitedLock, flags);

    machine.accesses.check(address, 1, site);
    const lock = this.table.forUse(address, flags);
    if ((flags & LockFlag.Recursive) !== 0 && lock.owner === thread) {
      lock.depth++;
      return Status.Ok;
    }
    if ((flags & (LockFlag.Spin | LockFlag.Try)) === 0) machine.events.maySleep(thread, false);
    if ((flags & LockFlag.AnyOwner) === 0) machine.events.lockAttempt(thread, lock, flags);
    if (isAvailable(lock, flags)) return this.take(thread, lock, flags);
    if ((flags & LockFlag.Try) !== 0) {
      thread.loop.saw(Status.Busy);
      machine.model.acquire(thread.cpu, lock.syncObject);
      return Status.Busy;
    }
    thread.awaitedLock = lock;
    thread.awaitedFlags = flags;
    thread.wakeStatus = Status.Ok;
    if ((flags & LockFlag.Shared) === 0) lock.writersWaiting++;
    if ((flags & LockFlag.Spin) !== 0) thread.preemptOff++;
    if (timeout >= 0) machine.clock.arm(thread.alarm, timeout);
    return this.retry(thread, lock, flags);
  }

  release(address: number, flags: number, site: number): void {
    const { machine } = this;
    const thread = machine.current;
    if ((flags & LockFlag.Annotation) !== 0) machine.locate(site);
    else if (machine.reach(Op.Unlock, address, site)) machine.accesses.check(address, 1, site);
    else return;
    const lock = this.table.at(address);
    const index = findHold(thread, lock, flags & (LockFlag.Shared | LockFlag.Annotation));
    if (index >= 0 && lock.depth > 0 && lock.owner === thread) lock.depth--;
    else if (index >= 0) {
      const held = thread.holds[index].flags;
      this.drop(thread, index);
      if ((flags & LockFlag.Downgrade) !== 0) this.take(thread, lock, held | LockFlag.Shared | LockFlag.Fair);
    } else if (lock.anyOwner && lock.isHeld) this.give(thread, lock, lock.owner ? 0 : LockFlag.Shared);
    else machine.events.badUnlock(thread, lock, flags);
  }

  state(address: number, site: number): number {
    const { machine } = this;
    if (!machine.reach(Op.Other, address, site)) return 0;
    const lock = this.table.at(address);
    const state =
      this.ownState(machine.current, lock) |
      (lock.isHeld ? LockState.Held : 0) |
      (lock.waiters.length > 0 ? LockState.Contended : 0);
    machine.current.loop.saw(state);
    machine.model.acquire(machine.current.cpu, lock.syncObject);
    return state;
  }

  assertHeld(address: number, how: number, site: number): void {
    const thread = this.machine.locate(site);
    const lock = this.table.at(address);
    const state = this.ownState(thread, lock) | (how !== 0 && lock.isHeld ? LockState.Held : 0);
    if (how === 0 ? state !== 0 : (state & how) === 0) this.machine.events.notHeld(thread, lock, how);
  }

  /** Releases what a thread still holds when it returns, so that one leak is not also a hang. */
  dropAll(thread: Thread): void {
    while (thread.holdCount > 0) this.drop(thread, thread.holdCount - 1);
  }

  private ownState(thread: Thread, lock: Lock): number {
    const holds = (kind: number): boolean =>
      findHold(thread, lock, kind) >= 0 || findHold(thread, lock, kind | LockFlag.Annotation) >= 0;
    return (
      (holds(0) || lock.owner === thread ? LockState.HeldByMe : 0) | (holds(LockFlag.Shared) ? LockState.SharedByMe : 0)
    );
  }

  private retry(thread: Thread, lock: Lock, flags: number): Status {
    const { machine } = this;
    if ((flags & LockFlag.Interruptible) !== 0 && thread.signalPending) thread.wakeStatus = Status.Interrupted;
    const isFree = isAvailable(lock, flags);
    if (!isFree && thread.wakeStatus === Status.Ok) {
      lock.waiters.push(thread);
      lock.hasReaderWaiting ||= (flags & LockFlag.Shared) !== 0;
      checkForDeadlock(machine, thread, Reason.Lock);
      machine.block(Reason.Lock, (flags & LockFlag.Spin) !== 0);
      return Status.Ok;
    }
    thread.awaitedLock = undefined;
    machine.clock.disarm(thread.alarm);
    if ((flags & LockFlag.Spin) !== 0) thread.preemptOff--;
    if ((flags & LockFlag.Shared) === 0 && lock.writersWaiting > 0) lock.writersWaiting--;
    if (isFree) return this.take(thread, lock, flags);
    // Fair readers may have been queueing behind it.
    this.wakeWaiters(lock);
    return thread.wakeStatus;
  }

  private take(thread: Thread, lock: Lock, flags: number): Status {
    const { machine } = this;
    if ((flags & LockFlag.Shared) !== 0) lock.readers.push(thread);
    else lock.owner = thread;
    lock.anyOwner = (flags & LockFlag.AnyOwner) !== 0;
    if ((flags & LockFlag.Spin) !== 0 && !lock.anyOwner) {
      thread.preemptOff++;
      machine.contexts.entered(thread);
    }
    machine.sync.lock(thread, lock.syncObject);
    machine.spins.changed(thread);
    if (!lock.anyOwner) this.addHold(thread, lock, flags);
    return Status.Ok;
  }

  private addHold(thread: Thread, lock: Lock, flags: number): void {
    if (thread.holdCount === thread.holds.length) thread.holds.push(new Hold(lock));
    const hold = thread.holds[thread.holdCount++];
    hold.lock = lock;
    hold.flags = flags;
    hold.blame = thread.blame;
    hold.step = this.machine.steps;
    this.holdCount++;
    this.machine.events.locked(thread, hold);
  }

  private drop(thread: Thread, index: number): void {
    const { holds } = thread;
    const hold = holds[index];
    const last = --thread.holdCount;
    for (let i = index; i < last; i++) holds[i] = holds[i + 1];
    holds[last] = hold;
    this.holdCount--;
    if ((hold.flags & LockFlag.Annotation) === 0) {
      const { lock, flags } = hold;
      // A lock that was initialised again while held may have another owner by now.
      if (lock.owner === thread || lock.readers.includes(thread)) this.give(thread, lock, flags);
      if ((flags & LockFlag.Spin) !== 0 && thread.preemptOff > 0) {
        thread.preemptOff--;
        this.machine.contexts.left(thread);
      }
    }
    this.machine.events.unlocked(thread, hold);
  }

  private give(thread: Thread, lock: Lock, flags: number): void {
    const { readers } = lock;
    if ((flags & LockFlag.Shared) === 0) {
      lock.owner = undefined;
      lock.depth = 0;
    } else {
      readers[Math.max(readers.lastIndexOf(thread), 0)] = readers[readers.length - 1];
      readers.pop();
    }
    this.machine.sync.unlock(thread, lock.syncObject);
    this.machine.spins.changed(thread);
    if (readers.length > 0) return;
    // Readers go in together. And with few CPUs, those that are woken may have none to run on.
    if (lock.waiters.length > MAX_WOKEN && !lock.hasReaderWaiting && this.machine.isProgram) this.wakeOldest(lock);
    else this.wakeWaiters(lock);
  }

  private wakeWaiters(lock: Lock): void {
    const { waiters } = lock;
    while (waiters.length > 0) this.wake(waiters.pop() as Thread, lock);
    lock.hasReaderWaiting = false;
  }

  private wakeOldest(lock: Lock): void {
    const { waiters } = lock;
    for (let woken = 0; woken < MAX_WOKEN && waiters.length > 0; ) {
      if (this.wake(waiters.shift() as Thread, lock)) woken++;
    }
  }

  /** False if it has stopped waiting already. */
  private wake(waiter: Thread, lock: Lock): boolean {
    if (waiter.state !== State.Blocked || waiter.awaitedLock !== lock) return false;
    this.machine.wake(waiter, Status.Ok);
    return true;
  }
}
