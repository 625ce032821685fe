import type { Evidence, Finding, FindingKind, Frame } from "./finding.js";
import type { RunOptions } from "./options.js";

/** One execution, exactly: a program in its text form and the decisions that were taken. */
export interface SavedRun {
  program: string;
  /** Four numbers each; see `DecisionLog`. */
  decisions: number[];
}

/** With its module, all that is needed to show a bug again. */
export interface Reproducer {
  options: RunOptions;
  /** Run in order on one fresh machine. A predicted cycle has one for each edge; the last shows the bug. */
  runs: SavedRun[];
  finding: Finding;
  traceHash: string;
  minimized: boolean;
  /** Ids of the other findings of the last run, such as the race behind an assertion. */
  related: string[];
}

/** A crash as `--json` lists it. */
export interface CrashSummary {
  id: string;
  kind: FindingKind;
  title: string;
  evidence: Evidence;
  first_exec: number;
  file: string;
  hits: number;
}

/** An edge of the lock-class graph, or another fact of it such as "taken in an interrupt". */
export interface LockFact {
  /** The same in every process that runs this build. */
  key: string;
  /** Class names. `to` is empty for a fact about one class. */
  from: string;
  to: string;
  /** Such as `EN` (exclusive holder to non-recursive acquirer) or `hardirq-safe`. */
  kind: string;
  /** Lies between locks that are their own classes, so it means nothing outside its execution. */
  local: boolean;
  /** Sites where `from` and `to` were taken, for steering a schedule into the deadlock. */
  fromSite: number;
  toSite: number;
  /** The syscall that showed it, or -1. */
  syscall: number;
  stack: Frame[];
}

/** One line of the story of a run. */
export interface TimelineEvent {
  step: number;
  thread: number;
  threadName: string;
  /** -1 for a device. */
  cpu: number;
  type:
    | "call"
    | "return"
    | "read"
    | "write"
    | "lock"
    | "unlock"
    | "wait"
    | "wake"
    | "fence"
    | "interrupt"
    | "switch"
    | "other"
    | "bug";
  /** Such as `open_count = 2` or `lock table_lock`. */
  text: string;
  place: Frame | undefined;
  /** A stale load or an early store. */
  reordered: boolean;
  /** Bears on the bug. Views fold long stretches of the rest. */
  relevant: boolean;
}
