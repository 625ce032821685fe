import { HARDIRQ, type LockCycleDetail, type LockEdgeRecord, SOFTIRQ } from "../../model/detector-detail.js";
import type { Evidence, Finding, Frame } from "../../model/finding.js";
import { NAMELESS } from "./holds.js";

const isInterrupt = (name: string): boolean => name === HARDIRQ || name === SOFTIRQ;

const ownFrame = (stack: readonly Frame[]): Frame | undefined => stack.find((frame) => !frame.helper) ?? stack.at(-1);

/** Where an edge is made: at the lock that it waits for or, if it ends in an interrupt, at the one it holds. */
function placeOf({ to, heldAt, thread }: LockEdgeRecord): Frame | undefined {
  return ownFrame(isInterrupt(to) && heldAt.length > 0 ? heldAt : thread.stack);
}

const functionOf = (edge: LockEdgeRecord): string => placeOf(edge)?.function ?? "unknown";

/** The held lock's name with no address or index: to whoever fixes the bug, those are all the same lock. */
function generalName({ from, heldAt }: LockEdgeRecord): string {
  return from.startsWith(NAMELESS) ? `lock taken in ${ownFrame(heldAt)?.function}` : from.replace(/\[\d+\]/g, "[]");
}

function rotate<T>(items: readonly T[], start: number): T[] {
  return [...items.slice(start), ...items.slice(0, start)];
}

/** The names around a cycle, with every detour that returns to a name cut out. */
function simpleCycle(names: readonly string[]): string[] {
  const distinct = names.filter((name, i) => name !== names[(i + 1) % names.length]);
  if (distinct.length === 0) return [names[0]];
  const start = distinct.indexOf(distinct.find(isInterrupt) ?? distinct.toSorted()[0]);
  const path: string[] = [];
  for (const name of rotate(distinct, start)) {
    const earlier = path.indexOf(name);
    if (earlier === 0) break;
    if (earlier > 0) path.length = earlier;
    path.push(name);
  }
  return path;
}

/**
 * The finding for a cycle of edges. Its signature is made of names alone, and begins at the same
 * one whichever edge closed the cycle, so that the predicted and the real deadlock are one entry.
 */
export function cycleFinding(cycle: readonly LockEdgeRecord[], evidence: Evidence, local = false): Finding {
  // A softirq that a hardirq interrupts adds nothing to the hardirq's cycle.
  const interrupt = [HARDIRQ, SOFTIRQ].find((name) => cycle.some((edge) => edge.from === name));
  if (interrupt)
    return interruptFinding(
      rotate(
        cycle,
        cycle.findIndex((edge) => edge.from === interrupt),
      ),
      evidence,
    );
  const functions = cycle.map(functionOf);
  const edges = rotate(cycle, functions.indexOf(functions.toSorted()[0]));
  const names = simpleCycle(edges.map(generalName));
  const shape = edges.every((edge) => edge.from === edge.to) ? "recursion" : local ? "instance-cycle" : "cycle";
  return {
    kind: "lock-order",
    title: `possible deadlock in ${functionOf(edges[0])}`,
    evidence,
    signature: `lock cycle: ${names.join(" -> ")}`,
    causes: [],
    place: placeOf(edges[0]),
    detail: { type: "lock-cycle", shape, edges },
  };
}

/** `edges` begins in the interrupt, and ends with the lock that is held while it is enabled. */
function interruptFinding(edges: LockEdgeRecord[], evidence: Evidence): Finding {
  const locks = edges.filter((edge) => !isInterrupt(edge.from));
  const unsafeEdge = locks[locks.length - 1];
  const [safe, unsafe] = [generalName(locks[0]), generalName(unsafeEdge)];
  const shape: LockCycleDetail["shape"] = safe === unsafe ? "irq-state" : "irq-inversion";
  const inverted = shape === "irq-inversion";
  return {
    kind: "lock-misuse",
    title: `${inverted ? "possible deadlock" : "inconsistent lock state"} in ${functionOf(unsafeEdge)}`,
    evidence,
    signature: inverted ? `irq inversion: ${safe} -> ${unsafe}` : `inconsistent lock state: ${unsafe}`,
    causes: [`irq-unsafe ${unsafe}`, ...(inverted ? [`irq-safe ${safe} leads to an unsafe lock`] : [])],
    place: placeOf(unsafeEdge),
    detail: { type: "lock-cycle", shape, edges },
  };
}
