import type { DetectorDetail } from "./detector-detail.js";
import type { ModelName } from "./options.js";

export const FINDING_KINDS = [
  "data-race",
  "lock-order",
  "deadlock",
  "lock-misuse",
  "hang",
  "memory",
  "assertion",
] as const;
export type FindingKind = (typeof FINDING_KINDS)[number];
export type Evidence = "witnessed" | "predicted";

/** A bug, as plain data that survives JSON. Text is a view of it. */
export interface Finding {
  kind: FindingKind;
  title: string;
  evidence: Evidence;
  /** The bug's identity, from which its id is made. It holds no line number, address or site. */
  signature: string;
  /** A new finding that shares one of these with a saved one is the same mistake seen again. */
  causes: string[];
  /** Where it shows, for tools that want one place. */
  place: Frame | undefined;
  detail: MachineDetail | DetectorDetail;
  /** Keys of the lock-graph facts it rests on. Their runs must be replayed before this one. */
  needs?: string[];
  /** What the memory model reordered in the run. Only in an explained run. */
  reorderings?: Reordering[];
  /** The strongest model under which it was seen. Set by triage. */
  strongestModel?: ModelName;
}

export interface Frame {
  function: string;
  file: string;
  line: number;
  column: number;
  /** A header's or library's frame, which never names a bug. */
  helper: boolean;
}

/** Who was where. */
export interface ThreadRecord {
  thread: number;
  /** Such as `task 1`, `main`, `kworker` or `irq nic_interrupt`. */
  name: string;
  context: "task" | "softirq" | "hardirq" | "device";
  cpu: number;
  step: number;
  /** Innermost first. */
  stack: Frame[];
  locks: { name: string; shared: boolean; at: Frame | undefined }[];
}

export interface AccessRecord extends ThreadRecord {
  access: "read" | "write" | "read-write" | "assert" | "free";
  marked: boolean;
  address: number;
  size: number;
  /** Hexadecimal, for a scalar access. A read has only `value`; a pending one, what memory holds. */
  oldValue?: string;
  value?: string;
}

/** What lives at an address. */
export interface ObjectRecord {
  region: "global" | "heap" | "stack" | "none";
  /** Such as `table[2].count` or `pipe->head`; empty if unknown. */
  name: string;
  /** The same for every instance: `table.count`, `pipe.head`; empty if unknown. */
  member: string;
  offset: number;
  size: number;
  allocated?: ThreadRecord;
  freed?: ThreadRecord;
}

/** An access that took effect before a store which the machine had already run. */
export interface Reordering {
  kind: "stale-load" | "early-store";
  variable: string;
  access: AccessRecord;
  /** The store that it passed. */
  passed: AccessRecord | undefined;
  /** The store that a stale load read; none for the initial value. */
  source: AccessRecord | undefined;
}

export type TrapKind =
  | "null-dereference"
  | "wild-access"
  | "stack-overflow"
  | "stack-out-of-bounds"
  | "divide-by-zero"
  | "bad-call"
  | "undefined-function"
  | "trap";

/** What the machine reports whichever detectors are on. */
export type MachineDetail =
  | { type: "assertion"; message: string; thread: ThreadRecord }
  | { type: "trap"; trap: TrapKind; message: string; address: number | undefined; thread: ThreadRecord }
  | { type: "deadlock"; waits: { thread: ThreadRecord; waitsFor: string }[] }
  | {
      type: "hang";
      cause: "lost-wakeup" | "asleep" | "livelock" | "endless-loop";
      /** What the thread waits on, or for a lost wake-up the variable that had changed. */
      subject: string;
      thread: ThreadRecord;
      others: ThreadRecord[];
    };
