/** What a thread is about to do. Every step of an execution is one of these. */
export enum Op {
  Load = 0,
  Store = 1,
  /** An atomic read-modify-write, or a compare-and-exchange that has not failed. */
  Update = 2,
  LoadRange = 3,
  StoreRange = 4,
  /** `ASSERT_EXCLUSIVE_*`; touches nothing. */
  Assert = 5,
  Free = 6,
  Lock = 7,
  Unlock = 8,
  /** Joins or sleeps on the channel at `address`. */
  Wait = 9,
  Wake = 10,
  /** Has not begun: a new thread, an interrupt that may be raised, or the next timer. */
  Start = 11,
  Spawn = 12,
  Join = 13,
  Yield = 14,
  /** Context changes, RCU, deferred calls and the like. `address` is their object, or 0. */
  Other = 15,
}

export enum ThreadKind {
  /** Runs a program's calls, or `main`. */
  Task = 0,
  /** Made by the target: a pthread, a kernel thread, a work item. */
  Spawned = 1,
  Softirq = 2,
  Hardirq = 3,
  Device = 4,
  /** No code: picking it moves time on to the next deadline. */
  Clock = 5,
}

/** A thread as a strategy sees it: stopped in front of one operation. */
export interface Pending {
  /** Small and dense. The number of a thread that has ended may be used again. */
  readonly id: number;
  readonly kind: ThreadKind;
  readonly op: Op;
  readonly address: number;
  readonly size: number;
  /** What a `Store` writes, or its lower half. */
  readonly value: number;
  /** The instruction's own site. -1 for `Start`. */
  readonly site: number;
  /** The innermost site outside helpers, so that each caller of a lock function has its own. -1 for `Start`. */
  readonly blame: number;
  /** Steps that this thread has taken. */
  readonly steps: number;
  /** The table index of the function that it runs: threads that share it are alike. */
  readonly entry: number;
  /** The thread that made it, or -1. */
  readonly parent: number;
}

/** Choices other than who runs. For each, 0 is the ordinary answer. */
export enum Choice {
  /** How many newer stores a load passes. */
  Read = 1,
  /** How many stores a store goes before. */
  Write = 2,
  /** Where a thread or an interrupt lands. For a thread, 0 is an idle CPU and the last the busy one; for an interrupt, 0 is. */
  Cpu = 3,
  SpuriousWakeup = 4,
  /** Which waiter a wake takes. */
  Waiter = 5,
  FailAllocation = 6,
  /** 1 lets periodic timers run long enough to judge sleepers, which is slow. */
  Patience = 7,
  /** A value for the target or a sampling detector; answer uniformly. */
  Value = 8,
}

/**
 * Decides who runs and what loads read. The machine keeps it fair: it leaves spinning threads out
 * of the candidates, and takes over an execution that has run very long.
 */
export interface Scheduler {
  /** How often each interrupt handler and each device may start unprompted in this execution. */
  readonly interrupts: number;
  /** Wants no `Read` or `Write` choices, so the execution runs on `sc`, which every model allows and is cheaper. */
  readonly sequential?: boolean;
  /** Follows a record, so the machine must not overrule it for fairness. */
  readonly scripted: boolean;
  /**
   * The running thread has reached an operation. True lets it go on, which is the fast path;
   * otherwise `pick` follows. Not asked while the set-up runs alone.
   */
  keeps(thread: Pending): boolean;
  /**
   * Chooses among the first `count` candidates, of which there is at least one. `previous` ran
   * last, and is a candidate unless it waits, has ended or has yielded. The one picked performs its
   * operation, or finds that it must wait; if that is `Start`, `keeps` is asked at its first real one.
   */
  pick(candidates: readonly Pending[], count: number, previous: Pending): Pending;
  /** A number below `count`, which is at least 2. */
  choose(choice: Choice, count: number, thread: Pending): number;
  /** A thread exists from now on; also when a number is used again. */
  spawned(thread: Pending): void;
  /** The thread spins, yields or has used up its time slice; `pick` follows. */
  yielded(thread: Pending): void;
}
