import {
  HARDIRQ,
  type LockCycleDetail,
  type LockEdgeRecord,
  type LockMisuseDetail,
  SOFTIRQ,
} from "../model/detector-detail.js";
import type { Evidence } from "../model/finding.js";
import { hex, type Page, who } from "./finding-text-page.js";

/** A longer cycle is shown by its edges alone. */
const MAX_SCENARIO_CPUS = 4;
const MAX_EDGES = 12;

const BANNERS: Record<LockCycleDetail["shape"], string> = {
  cycle: "circular locking dependency detected",
  "instance-cycle": "circular locking dependency detected",
  recursion: "recursive locking detected",
  "irq-state": "inconsistent lock state",
  "irq-inversion": "irq lock inversion dependency detected",
};

const PREDICTIONS: Record<LockCycleDetail["shape"], string> = {
  cycle:
    "Each of these orders was seen, but no run has deadlocked on them. They deadlock if they can overlap on the same locks. " +
    "If something rules that out, as when only the root of a tree takes them the other way round, give those locks a class or subclass of their own.",
  "instance-cycle":
    "These threads took the same locks in these orders, and no other lock, thread start, join or wake-up kept them apart. " +
    "No run has deadlocked on them, so a condition in the code may rule it out.",
  recursion:
    "The class was taken twice, but no run has deadlocked on it. Two tasks deadlock if they take two such locks in opposite orders, " +
    "and a reader does if a writer queues between its two reads. If the order is fixed, say so with a subclass, as mutex_lock_nested() does.",
  "irq-state": "Both uses were seen, but in no run has the interrupt arrived while the lock was held.",
  "irq-inversion": "Each of these uses was seen, but in no run have they overlapped.",
};

const isInterrupt = (name: string): boolean => name === HARDIRQ || name === SOFTIRQ;
const interruptWord = (name: string): string => (name === HARDIRQ ? "hardirq" : "softirq");
const hold = ({ from, kind }: LockEdgeRecord): string => `${kind[0] === "S" ? "rlock" : "lock"}(${from});`;
const take = ({ to, reads }: LockEdgeRecord): string => `${reads ? "rlock" : "lock"}(${to});`;
/** It holds nothing, but a fair reader may not pass it. */
const isQueuedWriter = ({ from, heldAt }: LockEdgeRecord): boolean => heldAt.length === 0 && !isInterrupt(from);

/** Different locks that have one name get their addresses. */
function tellApart(edges: readonly LockEdgeRecord[]): LockEdgeRecord[] {
  const names = edges.map(({ to, address }) =>
    address !== undefined && edges.some((other) => other.to === to && other.address !== address)
      ? `${to} at ${hex(address)}`
      : to,
  );
  return edges.map((edge, i) => ({ ...edge, from: names.at(i - 1) as string, to: names[i] }));
}

export function writeLockCycle(page: Page, detail: LockCycleDetail, evidence: Evidence): void {
  const { shape } = detail;
  const edges = tellApart(detail.edges);
  const predicted = evidence === "predicted";
  page.line(`WARNING: ${predicted && shape !== "irq-state" ? "possible " : ""}${BANNERS[shape]}`);
  page.gap();
  page.line(`Chain: ${[...edges.map((edge) => edge.from), edges[0].from].join(" --> ")}`);
  for (const [i, edge] of edges.slice(0, MAX_EDGES).entries()) writeEdge(page, edge, i, predicted);
  if (edges.length > MAX_EDGES) page.paragraph(`... and ${edges.length - MAX_EDGES} more edges.`);

  const interrupt = edges.find((edge) => isInterrupt(edge.from))?.from;
  if (edges.length <= MAX_SCENARIO_CPUS) {
    page.heading(predicted ? `Possible ${interrupt ? "interrupt " : ""}unsafe locking scenario:` : "What happened:");
    page.scenario(interrupt ? interruptScenario(edges) : cycleScenario(edges));
  }
  if (interrupt) {
    const unsafe = edges.findLast((edge) => !isInterrupt(edge.from))?.from;
    const variant = interrupt === HARDIRQ ? "spin_lock_irqsave()" : "spin_lock_bh()";
    page.paragraph(`Keep ${interruptWord(interrupt)}s off wherever ${unsafe} is held, as ${variant} does.`);
  }
  page.paragraph(predicted ? `Predicted: ${PREDICTIONS[shape]}` : "Witnessed: the saved run ends in this deadlock.");
}

function writeEdge(page: Page, edge: LockEdgeRecord, index: number, predicted: boolean): void {
  const { from, to, heldAt, thread } = edge;
  const takes = predicted ? "takes" : "waits for";
  const held = `${from}${edge.kind[0] === "S" ? " for reading" : ""}`;
  if (isInterrupt(from)) page.heading(`-> #${index}: ${who(thread)} ${takes} ${to} in a ${interruptWord(from)}:`);
  else if (isInterrupt(to)) page.heading(`-> #${index}: ${who(thread)} holds ${held} with ${interruptWord(to)}s on:`);
  else if (isQueuedWriter(edge)) page.heading(`-> #${index}: ${who(thread)} ${takes} ${to}, ahead of later readers:`);
  else page.heading(`-> #${index}: ${who(thread)} ${takes} ${to} while holding ${held}:`);
  page.stack(thread.stack);
  const samePlace =
    JSON.stringify(heldAt.find((frame) => !frame.helper)) ===
    JSON.stringify(thread.stack.find((frame) => !frame.helper));
  if (heldAt.length === 0 || (isInterrupt(to) && samePlace)) return;
  page.line(`${from} was taken at:`);
  page.stack(heldAt);
}

function cycleScenario(edges: readonly LockEdgeRecord[]): { cpu: number; text: string }[] {
  const sides = edges.map((edge, cpu) => ({ edge, cpu }));
  const holders = sides.filter(({ edge }) => !isQueuedWriter(edge));
  const writers = sides.filter(({ edge }) => isQueuedWriter(edge)).map(({ edge, cpu }) => ({ cpu, text: take(edge) }));
  // A second read waits only if a writer has come between.
  if (edges.length === 1 && edges[0].kind === "SN" && edges[0].reads)
    writers.push({ cpu: 1, text: take({ ...edges[0], reads: false }) });
  return [
    ...holders.map(({ edge, cpu }) => ({ cpu, text: hold(edge) })),
    ...writers,
    ...holders.map(({ edge, cpu }) => ({ cpu, text: take(edge) })),
  ];
}

/** The first edge leaves the interrupt and the last enters it; both are on CPU 0. */
function interruptScenario(edges: readonly LockEdgeRecord[]): { cpu: number; text: string }[] {
  const locks = edges.filter((edge) => !isInterrupt(edge.from));
  const others = locks.slice(0, -1);
  return [
    { cpu: 0, text: hold(locks[locks.length - 1]) },
    ...others.map((edge, i) => ({ cpu: i + 1, text: hold(edge) })),
    ...others.map((edge, i) => ({ cpu: i + 1, text: take(edge) })),
    { cpu: 0, text: "<Interrupt>" },
    { cpu: 0, text: `  ${take(edges[0])}` },
  ];
}

const MISUSES: Record<LockMisuseDetail["misuse"], (subject: string) => string> = {
  "sleep-in-atomic": (state) => `may sleep with ${state}`,
  "sleep-with-mutex": (lock) => `sleeps with no bound while holding ${lock}`,
  "held-on-return": (lock) => `returns with ${lock} still held`,
  "context-on-return": (state) => `returns with ${state}`,
  "bad-unlock": (lock) => `releases ${lock}, which it does not hold in that way`,
  unbalanced: (section) => `ends ${section} that it is not in`,
  "not-held": (lock) => `asserts that it holds ${lock}, but does not hold it in that way`,
  held: (lock) => `asserts that it does not hold ${lock}, but does`,
  "held-lock-lost": (lock) => `frees, destroys or initialises ${lock} while it is held`,
};

export function writeLockMisuse(page: Page, { misuse, subject, heldAt, atomicSince, thread }: LockMisuseDetail): void {
  page.thread(`${who(thread)} ${MISUSES[misuse](subject)}:`, thread);
  if (heldAt.length === 0 && !atomicSince) return;
  page.heading(atomicSince ? "The atomic section began at:" : "The lock was taken at:");
  page.stack(atomicSince ?? heldAt);
}
