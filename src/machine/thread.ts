import type { Call } from "../model/program.js";
import { Order, Status } from "../module/abi.js";
import { Op, ThreadKind } from "../schedule/scheduler.js";
import type { Alarm } from "./clock.js";
import type { Deferred } from "./deferred.js";
import type { GuestFunction } from "./guest.js";
import type { Block } from "./heap.js";
import type { ThreadArea } from "./layout.js";
import type { Hold, Lock } from "./lock-table.js";
import { LoopWatch } from "./loop-watch.js";
import { RecentLoads } from "./recent-loads.js";
import type { ThreadView } from "./view.js";
import type { Channel } from "./waits.js";

export enum State {
  /** Not begun, ended, or an interrupt source with nothing left to raise. */
  Idle,
  Ready,
  Blocked,
  /** Goes round a loop that only another thread can end. */
  Spinning,
}

export enum Reason {
  None,
  Lock,
  Channel,
  Join,
  Deferred,
  GracePeriod,
  /** A background thread, stopped at a yield so that the execution can end. */
  WoundDown,
  /** In a loop with no way out and no shared access. */
  EndlessLoop,
  /** It has called `exit`. */
  Exited,
  /** Made, but not yet started. */
  Held,
}

const NO_CALLS: readonly Call[] = [];

/** Anything that the scheduler can pick. One object serves a thread number for the machine's life. */
export class Thread implements ThreadView {
  kind = ThreadKind.Task;
  state = State.Idle;
  steps = 0;
  /** Its place in the dispatcher's ready list. */
  readyIndex = -1;

  // The operation that it is at.
  op = Op.Start;
  address = 0;
  size = 0;
  site = -1;
  blame = -1;
  order = Order.Plain;
  unchecked = false;
  dependency = 0;
  value = 0;
  high = 0;
  valueDependency = 0;
  oldValue = 0;
  oldHigh = 0;
  flags = 0;

  // Its code.
  entry = -1;
  function: GuestFunction | undefined = undefined;
  readonly args: (number | bigint)[] = [0, 0, 0, 0, 0, 0];
  /** Its stack is saved, so running it means rewinding. */
  suspended = false;
  stackPointer = 0;
  stackMark = 0;
  frame = 0;
  /** Bytes between the two halves of a copy. */
  copied = new Uint8Array(64);
  copiedDependency = 0;

  // Where it runs.
  /** The CPU that it is on, or was on last. */
  cpu = -1;
  onCpu = false;
  boundCpu = -1;
  interrupted: Thread | undefined = undefined;
  interruptedBy: Thread | undefined = undefined;
  irqsOff = false;
  softirqsOff = 0;
  preemptOff = 0;
  migrateOff = 0;
  rcuDepth = 0;
  /** The grace period at which it became a reader, or -1. */
  readerSince = -1;
  ignoresRaces = 0;
  poisonIgnored = 0;
  /** How deep it is in sequence-count sections, and how many more reads they excuse. */
  speculation = 0;
  speculativeReads = 0;

  // What it holds and waits for.
  readonly holds: Hold[] = [];
  holdCount = 0;
  reason = Reason.None;
  wakeStatus = Status.Ok;
  awaitedLock: Lock | undefined = undefined;
  awaitedFlags = 0;
  channel: Channel | undefined = undefined;
  waitFlags = 0;
  woken = false;
  /** A deferred call's sequence number, a grace period or a thread, as `reason` says. */
  awaited = 0;
  signalPending = false;
  signalsTaken = 0;
  stalledUntil = 0;
  readonly alarm: Alarm = { deadline: 0, armed: false, thread: this, deferred: undefined };
  readonly loop = new LoopWatch();
  readonly recent = new RecentLoads();

  // Its life.
  parent = -1;
  /** The address of its name, or 0. */
  nameAddress = 0;
  generation = 0;
  begun = false;
  joinable = false;
  joiner: Thread | undefined = undefined;
  result = 0;
  epilogue = 0;
  /** Orders its creation before its start, and its end before a join. */
  syncObject = 0;
  /** Orders `snarl_wake_thread` before what the thread does next. */
  wakeObject = 0;
  /** How often an interrupt source or the clock may still go unprompted. */
  credit = 0;
  deferred: Deferred | undefined = undefined;

  // A task's calls.
  task = -1;
  calls = NO_CALLS;
  nextCall = 0;
  call: Call | undefined = undefined;
  syscall = -1;
  readonly argumentBlocks: Block[] = [];

  constructor(
    readonly id: number,
    readonly area: ThreadArea,
  ) {
    this.stackMark = area.stackTop;
  }

  get ignoresPoison(): boolean {
    return this.poisonIgnored > 0;
  }

  get isInterrupt(): boolean {
    return this.kind === ThreadKind.Hardirq || this.kind === ThreadKind.Softirq;
  }

  get isAtomic(): boolean {
    return this.irqsOff || this.softirqsOff > 0 || this.preemptOff > 0 || this.isInterrupt;
  }

  /** Prepares it for a new life. `steps` runs on, so that decisions keep distinct keys. */
  renew(kind: ThreadKind, parent: number): void {
    this.kind = kind;
    this.parent = parent;
    this.state = State.Idle;
    this.readyIndex = this.cpu = this.boundCpu = this.entry = this.task = this.syscall = this.readerSince = -1;
    this.suspended = this.onCpu = this.begun = this.joinable = this.woken = this.alarm.armed = false;
    this.interrupted = this.interruptedBy = this.joiner = undefined;
    this.awaitedLock = this.channel = this.deferred = this.call = undefined;
    this.holdCount = this.nameAddress = this.epilogue = this.result = this.credit = 0;
    this.stalledUntil = this.nextCall = 0;
    this.reason = Reason.None;
    this.calls = NO_CALLS;
    if (this.argumentBlocks.length > 0) this.argumentBlocks.length = 0;
    this.clearContext();
    this.awaitStart();
  }

  clearContext(): void {
    this.irqsOff = this.signalPending = false;
    this.softirqsOff = this.preemptOff = this.migrateOff = this.rcuDepth = 0;
    this.ignoresRaces = this.poisonIgnored = this.speculation = this.signalsTaken = 0;
  }

  awaitStart(): void {
    this.op = Op.Start;
    this.address = this.size = 0;
    this.site = this.blame = -1;
  }
}
