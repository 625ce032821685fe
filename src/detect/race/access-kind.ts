import type { ThreadView } from "../../machine/view.js";
import { ExclusiveFlag, Order } from "../../module/abi.js";
import { Op } from "../../schedule/scheduler.js";

/** An access's kind is a sum of these; 0 is a plain read. */
export const MARKED = 1;
export const WRITE = 2;
export const KIND_COUNT = 4;

/** Two accesses to the same byte race if one writes and one is plain. */
export function conflicts(a: number, b: number): boolean {
  return ((a | b) & WRITE) !== 0 && (a & b & MARKED) === 0;
}

/** An assertion conflicts with what a plain read or write would, and a free is a plain write. */
export function kindOf(thread: ThreadView): number {
  const { op } = thread;
  if (op === Op.Assert) return thread.flags & ExclusiveFlag.Access ? WRITE : 0;
  if (op === Op.Free) return WRITE;
  return (op === Op.Load || op === Op.LoadRange ? 0 : WRITE) | (thread.order === Order.Plain ? 0 : MARKED);
}
