/**
 * The contract between a built module and the machine. Saved crashes hold modules, so this is a
 * stored format: add to it, and change nothing without a new version.
 *
 * Every import comes from the module `snarl`. A function `snarl_NAME` of `<snarl.h>` is the import
 * `NAME` with the caller's site as one more argument. The instrumentation adds:
 *
 *   load(address, dependency, site) -> low
 *   store(address, low, high, dependency, valueDependency, site)
 *   rmw(address, low, high, dependency, site) -> old low
 *   cmpxchg(address, expectedLow, expectedHigh, low, high, dependency, site) -> old low
 *   copy_in(address, size, dependency, site)     the read half of memcpy and memmove
 *   copy_out(address, size, dependency, site)    the write half, of the bytes just read
 *   fill(address, byte, size, dependency, site)
 *   refuel(site)                                 Register.Fuel ran out on a back edge
 *   grow_stack(stackPointer, site)               the frame lies below Register.StackMark
 *   fault(fault, site)                           does not return
 *   compare(aLow, aHigh, bLow, bHigh, site)      only while Register.Comparing is set
 *
 * An IR `fence` is the core's `fence`. Values narrower than 32 bits are zero-extended on the way
 * out; on the way in their upper bits are ignored. A dependency is a bit set: an instruction's is
 * the union of its operands', and a load's is what the machine leaves in Register.Dependency.
 *
 * Exports: `memory`, `__indirect_function_table`, `asyncify_start_unwind`, `asyncify_stop_rewind`,
 * `__wasm_call_ctors` if there are constructors, and
 *
 *   snarl_enter(stackPointer, buffer)   sets the stack pointer; starts rewinding unless buffer is 0
 *   snarl_leave() -> stackPointer       stops unwinding or rewinding, whichever is under way
 *
 * A module's code writes linear memory directly only in its own stack frames, its shadow stack,
 * the registers and the coverage counters. Everything else goes through the machine.
 */
export const ABI_VERSION = 1;
export const IMPORT_MODULE = "snarl";

/** Data starts here. Target code may touch nothing below it, so a null pointer's fields fault. */
export const DATA_BASE = 0x100000;

/** Byte addresses of the words through which instrumentation and machine talk. */
export enum Register {
  /** The upper half of a 64-bit value just loaded. */
  High = 0x400,
  /** The dependency of the value just loaded or copied in, or that a function just returned. */
  Dependency = 0x404,
  /** Counts down on every back edge; at zero or below the module calls `refuel`. */
  Fuel = 0x408,
  /**
   * The next free word of the running thread's shadow stack. During a call to a function of the
   * target, the word before it holds the call's site. Calls to imports push nothing.
   */
  Frame = 0x40c,
  /** A function that makes calls faults with `CallDepth` when `Frame` is at or above this. */
  FrameLimit = 0x410,
  /** A function with a stack frame calls `grow_stack` when the frame lies below this. */
  StackMark = 0x414,
  /** Added to the linked address of a thread-local variable. */
  TlsOffset = 0x418,
  Comparing = 0x41c,
  /** The dependencies of a call's first `DEPENDENT_ARGUMENTS` arguments, a word each. */
  Arguments = 0x440,
}
export const DEPENDENT_ARGUMENTS = 16;

/** Imports that never switch threads. All others may. */
export const NON_SUSPENDING_IMPORTS: readonly string[] = [
  "grow_stack",
  "compare",
  "compare_bytes",
  "vprint",
  "warn",
  "choose",
  "ignore_races",
  "ignore_poison",
  "speculative_reads",
  "thread_bind",
  "release",
  "acquire",
  "lock_init",
  "lock_destroy",
  "assert_held",
  "lazy_wakeups",
  "might_sleep",
  "migrate_disable",
  "context",
  "cpu_count",
  "self",
  "thread_detach",
  "thread_joinable",
  "alloc",
  "alloc_size",
  "is_freed",
  "spurious",
  "mark_allocated",
  "user_fetched",
  "user_room",
  "after_main",
];

export enum Order {
  Plain = 0,
  /** Volatile, or C11's relaxed. */
  Once = 1,
  Acquire = 2,
  Release = 3,
  AcquireRelease = 4,
  /** C11's seq_cst. On a read-modify-write, Linux's fully ordered form. */
  Full = 5,
}

export enum Fence {
  Full = 0,
  Read = 1,
  Write = 2,
  Acquire = 3,
  Release = 4,
  AcquireRelease = 5,
  BeforeAtomic = 6,
  AfterAtomic = 7,
  AfterLock = 8,
  AfterUnlockLock = 9,
}

/** Other `atomicrmw` operations are built as `cmpxchg` loops. */
export enum Rmw {
  Exchange = 0,
  Add = 1,
  Subtract = 2,
  And = 3,
  Or = 4,
  Xor = 5,
  Nand = 6,
}

export enum Fault {
  CallDepth = 0,
  /** `unreachable`, `__builtin_trap` and their like. */
  Trap = 1,
  DivideByZero = 2,
  /** An index outside a local array that is otherwise not instrumented. */
  StackOutOfBounds = 3,
  /** A stub was reached; the site's `name` is the missing function. */
  Undefined = 4,
  NullCall = 5,
}

/** The layout of `Site.bits`. */
export enum SiteBits {
  /** 1, 2, 4 or 8 for a scalar access or a comparison; otherwise 0. */
  SizeMask = 0xf,
  OrderShift = 4,
  /** The order of a `cmpxchg` that fails. */
  FailureOrderShift = 8,
  RmwShift = 12,
  FieldMask = 0x7,
  /** In a `__no_kcsan` function. */
  Unchecked = 1 << 16,
  /** A load whose value may reach a branch, directly or through a return or a local variable. */
  Control = 1 << 17,
  /** A back edge of a loop that has no way out and calls no function. */
  Endless = 1 << 18,
  /** The half of a copy that touches only a private stack slot or a constant. */
  Private = 1 << 19,
}

export enum LockFlag {
  Spin = 0x1,
  Shared = 0x2,
  Try = 0x4,
  Recursive = 0x8,
  Fair = 0x10,
  Interruptible = 0x20,
  OwnClass = 0x40,
  NoOrder = 0x80,
  Annotation = 0x100,
  NoSleep = 0x200,
  Stamped = 0x400,
  AnyOwner = 0x800,
  SubclassShift = 12,
  SubclassMask = 7,
  Downgrade = 0x8000,
  /** Set by the machine on an acquisition that has a time-out. */
  Timed = 0x10000,
}

export enum LockState {
  Held = 1,
  HeldByMe = 2,
  SharedByMe = 4,
  Contended = 8,
}

export enum WaitFlag {
  Interruptible = 0x1,
  Idle = 0x2,
  Uncounted = 0x4,
  Spurious = 0x8,
  Lazy = 0x10,
  Unordered = 0x20,
}

export enum Status {
  Ok = 0,
  Busy = 1,
  TimedOut = 2,
  Interrupted = 3,
}

export enum ContextFlag {
  Hardirq = 0x1,
  Softirq = 0x2,
  IrqsOff = 0x4,
  SoftirqsOff = 0x8,
  PreemptOff = 0x10,
  Rcu = 0x20,
  SignalPending = 0x40,
  Program = 0x80,
}

export enum DeferFlag {
  Hardirq = 0x1,
  Thread = 0x2,
  AfterGrace = 0x4,
  Rearm = 0x8,
  Ordered = 0x10,
}

export enum DeferState {
  Pending = 0x1,
  Running = 0x2,
  Queue = 0x4,
}

export enum ExclusiveFlag {
  Access = 1,
  Begin = 2,
  End = 4,
}

export const THREAD_DETACHED = 0x1;
export const THREAD_HELD = 0x2;
export const ALLOC_MAY_FAIL = 0x1;
/** Thread and deferred-call flags hold a CPU number plus one from this bit up. */
export const CPU_FLAG_SHIFT = 8;
export const MAX_CPUS = 32;
