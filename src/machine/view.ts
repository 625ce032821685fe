import type { Access } from "../memory/model.js";
import type { Ram } from "../memory/ram.js";
import type { AccessRecord, Finding, ObjectRecord, ThreadRecord } from "../model/finding.js";
import type { RunOptions } from "../model/options.js";
import type { Symbols } from "../module/symbols.js";
import type { Pending } from "../schedule/scheduler.js";

export interface ThreadView extends Pending, Readonly<Access> {
  /** What memory held before a scalar store or update. */
  readonly oldValue: number;
  readonly oldHigh: number;
  /** `ExclusiveFlag`s of an `Assert`, whose mask is `value`. */
  readonly flags: number;
  /** Inside `snarl_ignore_poison`. */
  readonly ignoresPoison: boolean;
  /** The syscall under way, or -1. */
  readonly syscall: number;
  /** Which of the program's tasks it is, or -1, and how many of its calls have begun. */
  readonly task: number;
  readonly nextCall: number;
  /** What its function was called with. */
  readonly args: readonly (number | bigint)[];

  readonly irqsOff: boolean;
  readonly softirqsOff: number;
  /** Spinning locks count. */
  readonly preemptOff: number;
  readonly rcuDepth: number;
  /** The first `holdCount`, oldest first. An interrupt starts with none. */
  readonly holds: readonly HoldView[];
  readonly holdCount: number;
  readonly awaitedLock: LockView | undefined;
  readonly awaitedFlags: number;
  /** The thread that this interrupt runs on top of. */
  readonly interrupted: ThreadView | undefined;
}

export interface LockView {
  readonly address: number;
  /** One lock for its lifetime: small, dense and new in each execution, except for those of `SNARL_INIT`. */
  readonly serial: number;
  /** Its class, as an index in `MachineView.lockClasses`. -1 if it is neither static nor initialised. */
  readonly classId: number;
}

export interface LockClass {
  /** The same in every process that runs this build. */
  readonly key: string;
  /** Such as `table_lock` or `&pipe->mutex`. */
  readonly name: string;
}

export interface HoldView {
  readonly lock: LockView;
  /** `LockFlag`s. */
  readonly flags: number;
  readonly blame: number;
  readonly step: number;
}

export interface BlockView {
  readonly address: number;
  readonly size: number;
  readonly freed: boolean;
  /** A syscall's argument, not an allocation of the target's. */
  readonly argument: boolean;
  readonly allocatedAt: number;
  readonly freedAt: number;
}

export interface HeapView {
  /** Whether any byte of the range is freed or lies between blocks. Cheap enough for every access. */
  poisoned(address: number, size: number): boolean;
  /** The block that holds the address, or failing that the nearest one in the heap. */
  blockNear(address: number): BlockView | undefined;
}

/** What detectors and other observers may ask of the machine. */
export interface MachineView {
  readonly options: RunOptions;
  readonly symbols: Symbols;
  readonly ram: Ram;
  readonly heap: HeapView;
  /** The first `threadCount`, by id. */
  readonly threads: readonly ThreadView[];
  readonly threadCount: number;
  /** Grows over the machine's life. */
  readonly lockClasses: readonly LockClass[];
  readonly steps: number;
  /** The target has `main`, and each thread a CPU of its own. */
  readonly isProgram: boolean;
  /** `SNARL_INIT` is running. */
  readonly initializing: boolean;
  /** The running thread is `SNARL_INIT`, the set-up or `SNARL_CHECK`. */
  readonly alone: boolean;
  /** The running thread has been woken for no reason, to see whether it had lost its wake-up. */
  readonly probing: boolean;
  /** A slow run for a report: `recall` works and objects have their stacks. */
  readonly explaining: boolean;

  /**
   * Reports a finding, once in an execution. `key` stands for everything that decides its signature
   * and evidence: `build` is called only for a key's first report, and in every explained run.
   * `source` keeps different reporters' keys apart. Returning nothing drops the report.
   */
  report(source: string, key: number | string, build: () => Finding | undefined): void;
  /** Ends the execution after the event under way. */
  halt(): void;
  /** From `approach`: asks that others run for up to this many steps first. */
  stall(thread: ThreadView, steps: number): void;
  /** A uniform number below `count` that is replayed. */
  sample(count: number): number;

  threadName(thread: ThreadView): string;
  lockName(lock: LockView): string;
  describeThread(thread: ThreadView): ThreadRecord;
  /** The access that the thread is making, or is paused at. */
  describeAccess(thread: ThreadView): AccessRecord;
  /** `site` is that of an access to it, whose debug information may name it. */
  describeObject(address: number, site: number): ObjectRecord;
  /** An earlier step of an explained run, if it was an access or took a lock. */
  recall(step: number): AccessRecord | undefined;
}
