import type { HoldView, LockView, MachineView } from "../../machine/view.js";
import type { Frame } from "../../model/finding.js";
import { LockFlag } from "../../module/abi.js";
import { FROM_SHARED_HOLDER, TO_RECURSIVE_READER } from "./graph.js";

/** Edges come from at most this many held locks, the newest: Linux's MAX_LOCK_DEPTH. */
export const MAX_DEPTH = 48;

/** An acquisition that gives up cannot be part of a deadlock. */
export const GIVES_UP = LockFlag.Try | LockFlag.Timed;

/** How the name of a lock begins if it has neither a class nor a variable. */
export const NAMELESS = "lock at 0x";

/** It belongs to no class that outlives the execution. */
export function isLocal(lock: LockView, flags: number): boolean {
  return (flags & LockFlag.OwnClass) !== 0 || lock.classId < 0;
}

export function subclassOf(flags: number): number {
  return (flags >>> LockFlag.SubclassShift) & LockFlag.SubclassMask;
}

export function edgeKind(heldFlags: number, wantedFlags: number): number {
  const recursive = (wantedFlags & (LockFlag.Shared | LockFlag.Fair)) === LockFlag.Shared;
  return (heldFlags & LockFlag.Shared ? FROM_SHARED_HOLDER : 0) | (recursive ? TO_RECURSIVE_READER : 0);
}

/** A lock's name in the order graph: its class and subclass, or its own if it has no class. */
export function orderName(machine: MachineView, lock: LockView, flags: number): string {
  if (isLocal(lock, flags)) return machine.symbols.lockAt(lock.address) ?? `${NAMELESS}${lock.address.toString(16)}`;
  const subclass = subclassOf(flags);
  return machine.lockClasses[lock.classId].name + (subclass ? `/${subclass}` : "");
}

export function stackOfHold(machine: MachineView, { step, blame, flags }: HoldView): Frame[] {
  // An annotation is no step, so there is none to recall.
  return (flags & LockFlag.Annotation ? undefined : machine.recall(step)?.stack) ?? machine.symbols.frames(blame);
}
