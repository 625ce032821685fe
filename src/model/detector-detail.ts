import type { AccessRecord, Finding, Frame, ObjectRecord, ThreadRecord } from "./finding.js";

/** What each detector knows of its findings. */
export type DetectorDetail = RaceDetail | LockCycleDetail | LockMisuseDetail | HeapDetail;

export interface RaceDetail {
  type: "race";
  detector: "kcsan" | "collider" | "hb" | "lockset";
  /** `overlap`: one ran while the other was about to. `reordered`: one passed the other in memory. */
  how: "overlap" | "reordered" | "unknown-origin" | "unordered" | "no-common-lock";
  object: ObjectRecord;
  /** Two, in the order they ran; one for a race of unknown origin. */
  accesses: AccessRecord[];
}

/** The two contexts that stand in a lock cycle as if they were locks. */
export const HARDIRQ = "<hardirq>";
export const SOFTIRQ = "<softirq>";

/** Exclusive or Shared holder, to Non-recursive acquirer or Recursive reader. */
export type LockEdgeKind = "EN" | "ER" | "SN" | "SR";

/** `to` was taken while `from` was held. Into an interrupt: `from` was held while that was enabled. */
export interface LockEdgeRecord {
  from: string;
  to: string;
  kind: LockEdgeKind;
  /** `to` is taken for reading. A fair reader is one, though its kind is N. */
  reads?: boolean;
  /** Where `to` lies, in a real deadlock: it tells the locks of one class apart. */
  address?: number;
  /** Where `from` was taken; empty if it is an interrupt. */
  heldAt: Frame[];
  thread: ThreadRecord;
}

export interface LockCycleDetail {
  type: "lock-cycle";
  /** An `instance-cycle` is predicted within one execution, between locks that have no class. */
  shape: "cycle" | "instance-cycle" | "recursion" | "irq-state" | "irq-inversion";
  /** Each edge ends where the next begins. A cycle through an interrupt begins there. */
  edges: LockEdgeRecord[];
}

export interface LockMisuseDetail {
  type: "lock-misuse";
  misuse:
    | "sleep-in-atomic"
    | "sleep-with-mutex"
    | "held-on-return"
    | "context-on-return"
    | "bad-unlock"
    | "unbalanced"
    | "not-held"
    | "held"
    | "held-lock-lost";
  /** The lock's name, or for `sleep-in-atomic`, `context-on-return` and `unbalanced` the state at fault. */
  subject: string;
  /** Where the lock at fault was taken, if there is one. */
  heldAt: Frame[];
  /** Where the thread last ceased to be able to sleep, if that state is at fault and no lock is. */
  atomicSince?: Frame[];
  thread: ThreadRecord;
}

export interface HeapDetail {
  type: "heap";
  error: "use-after-free" | "slab-out-of-bounds" | "double-free" | "invalid-free";
  access: AccessRecord;
  object: ObjectRecord;
  /** The nearest block. An `argument` is a syscall's buffer. */
  block: { address: number; size: number; argument: boolean } | undefined;
}

/** The threads that take part in a finding, each with its stack. */
export function threadsOf({ detail }: Finding): ThreadRecord[] {
  switch (detail.type) {
    case "race":
      return detail.accesses;
    case "lock-cycle":
      return detail.edges.map((edge) => edge.thread);
    case "heap":
      return detail.object.freed ? [detail.access, detail.object.freed] : [detail.access];
    case "deadlock":
      return detail.waits.map((wait) => wait.thread);
    default:
      return [detail.thread];
  }
}
