import { LockFlag } from "../module/abi.js";
import type { Lock } from "./lock-table.js";
import type { Machine } from "./machine.js";
import { Reason, State, type Thread } from "./thread.js";

const NOBODY: readonly Thread[] = [];

function lockBlockers(lock: Lock, flags: number): readonly Thread[] {
  if (lock.anyOwner || (flags & LockFlag.Timed) !== 0) return NOBODY;
  if (lock.owner) return [lock.owner];
  if ((flags & LockFlag.Shared) === 0) return lock.readers;
  return lock.waiters.filter((waiter) => waiter.awaitedLock === lock && (waiter.awaitedFlags & LockFlag.Shared) === 0);
}

/** The threads that must all move before one that waits for `reason` can. */
export function blockersOf(machine: Machine, thread: Thread, reason: Reason): readonly Thread[] {
  if (reason === Reason.Lock) return lockBlockers(thread.awaitedLock as Lock, thread.awaitedFlags);
  return reason === Reason.Deferred ? machine.deferrals.awaitedBy(thread) : NOBODY;
}

function pathTo(machine: Machine, goal: Thread, from: Thread, visited: Set<Thread>): Thread[] | undefined {
  if (from === goal) return [];
  if (visited.has(from)) return undefined;
  visited.add(from);
  const blockers = from.state === State.Blocked ? blockersOf(machine, from, from.reason) : NOBODY;
  for (const next of from.interruptedBy ? [from.interruptedBy, ...blockers] : blockers) {
    const rest = pathTo(machine, goal, next, visited);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** Ends the execution if the running thread, by waiting, would close a cycle in the resource-allocation graph. */
export function checkForDeadlock(machine: Machine, thread: Thread, reason: Reason): void {
  for (const blocker of blockersOf(machine, thread, reason)) {
    if (blocker !== thread && blocker.state !== State.Blocked && !blocker.interruptedBy) continue;
    const path = pathTo(machine, thread, blocker, new Set());
    if (path) machine.failures.deadlock([thread, ...path]);
  }
}
