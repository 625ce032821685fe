import { UserError } from "../model/errors.js";
import { CPU_FLAG_SHIFT, Status, THREAD_DETACHED, THREAD_HELD } from "../module/abi.js";
import type { Entry } from "../module/module.js";
import { Op, ThreadKind } from "../schedule/scheduler.js";
import type { Machine } from "./machine.js";
import { Fixed } from "./sync.js";
import { Reason, State, Thread } from "./thread.js";

/** A handle is the thread's number plus one, above which is how often that number has been used. */
const GENERATION_SHIFT = 14;

interface Creation {
  tableIndex: number;
  argument: number;
  epilogue: number;
  name: number;
  flags: number;
}

/**
 * The threads of an execution. Number 0 runs the set-up or `main`, 1 is the clock, and the interrupt
 * handlers, the devices, the threads of `SNARL_INIT` and the program's tasks follow in that order.
 */
export class Roster {
  readonly first: Thread;
  readonly clock: Thread;
  readonly sources: Thread[] = [];
  private readonly sourceEntries: Entry[];
  private readonly unused: Thread[] = [];
  private initial: Creation[] = [];

  constructor(private readonly machine: Machine) {
    this.sourceEntries = machine.symbols.info.entries.filter(({ kind }) => kind === "irq" || kind === "device");
    const needed = this.sourceEntries.length + 3;
    if (machine.options.maxThreads < needed) throw new UserError(`this target needs --max-threads ${needed} or more`);
    this.first = this.numbered(0);
    this.clock = this.numbered(1);
    for (const [i] of this.sourceEntries.entries()) this.sources.push(this.numbered(2 + i));
  }

  snapshot(): void {
    this.initial = this.machine.threads.slice(2 + this.sources.length, this.machine.threadCount).map((thread) => ({
      tableIndex: thread.entry,
      argument: Number(thread.args[0]),
      epilogue: thread.epilogue,
      name: thread.nameAddress,
      flags: ((thread.boundCpu + 1) << CPU_FLAG_SHIFT) | (thread.joinable ? 0 : THREAD_DETACHED),
    }));
  }

  reset(): void {
    const { machine } = this;
    for (let id = 0; id < machine.threadCount; id++) machine.guest.clearStack(machine.threads[id]);
    machine.threadCount = 0;
    while (this.unused.length > 0) this.unused.pop();
    const { scheduler } = machine.dispatcher;
    this.add(ThreadKind.Task, -1, -1, 0);
    scheduler.spawned(this.add(ThreadKind.Clock, -1, -1, 0) as Thread);
    for (const { kind, tableIndex } of this.sourceEntries) {
      scheduler.spawned(this.add(kind === "irq" ? ThreadKind.Hardirq : ThreadKind.Device, -1, tableIndex, 0) as Thread);
    }
    for (const { tableIndex, argument, epilogue, name, flags } of this.initial) {
      this.launch(this.make(tableIndex, argument, epilogue, name, flags, -1) as Thread);
    }
  }

  /** A thread that is not ready yet, or nothing at the limit. */
  add(kind: ThreadKind, parent: number, tableIndex: number, argument: number): Thread | undefined {
    const { machine } = this;
    let thread = this.unused.pop();
    if (thread) {
      thread.generation++;
      machine.model.forget(thread.area.stackTop, machine.symbols.info.tls.size);
    } else {
      if (machine.threadCount >= machine.options.maxThreads) return undefined;
      thread = this.numbered(machine.threadCount++);
      thread.steps = thread.generation = 0;
    }
    thread.renew(kind, parent);
    thread.syncObject = machine.sync.create();
    thread.wakeObject = machine.sync.create();
    this.assign(thread, tableIndex, argument);
    return thread;
  }

  assign(thread: Thread, tableIndex: number, argument: number): void {
    const { args } = thread;
    thread.entry = tableIndex;
    thread.function = this.machine.guest.functionAt(tableIndex);
    args[0] = argument;
    args[1] = args[2] = args[3] = args[4] = args[5] = 0;
  }

  launch(thread: Thread): void {
    const { dispatcher } = this.machine;
    thread.reason = Reason.None;
    dispatcher.setState(thread, State.Ready);
    dispatcher.scheduler.spawned(thread);
  }

  /** Lets each interrupt handler and device start this many more times. */
  allowSources(times: number): void {
    for (const source of this.sources) {
      source.credit = times;
      if (!source.begun) this.machine.dispatcher.setState(source, times > 0 ? State.Ready : State.Idle);
    }
  }

  /** The thread takes its first step, or a handler its first of this run. */
  begin(thread: Thread): void {
    const { machine } = this;
    thread.begun = true;
    thread.irqsOff = thread.kind === ThreadKind.Hardirq;
    thread.ignoresRaces = Number(thread.kind === ThreadKind.Device);
    machine.guest.initializeThreadLocals(thread);
    machine.events.started(thread);
    machine.events.acquire(thread, Fixed.SetupDone);
    if (thread.deferred) machine.deferrals.begin(thread, thread.deferred);
    else if (thread.kind !== ThreadKind.Task || thread.task < 0) machine.sync.acquire(thread, thread.syncObject);
    if (thread.isInterrupt) machine.contexts.entered(thread);
    if (this.isSource(thread)) thread.credit--;
  }

  /** Its function has returned, or it has called `snarl_thread_exit`. */
  end(thread: Thread): void {
    const { machine } = this;
    if (thread.isInterrupt) machine.contexts.left(thread);
    machine.rcu.setReader(thread, false);
    machine.cpus.vacate(thread, false);
    if (thread.deferred) {
      machine.deferrals.finish(thread, thread.deferred);
      this.retire(thread);
      return;
    }
    if (thread.task < 0) machine.sync.release(thread, thread.syncObject);
    if (this.isSource(thread)) {
      thread.begun = false;
      thread.awaitStart();
      machine.dispatcher.setState(thread, thread.credit > 0 ? State.Ready : State.Idle);
      return;
    }
    machine.events.release(thread, Fixed.TasksDone);
    machine.dispatcher.setState(thread, State.Idle);
    if (thread.joiner) machine.wake(thread.joiner, Status.Ok);
    else if (!thread.joinable) this.retire(thread);
    machine.phases.threadEnded(thread);
  }

  /** Frees the thread's number for another. */
  retire(thread: Thread): void {
    this.machine.dispatcher.setState(thread, State.Idle);
    if (thread.kind !== ThreadKind.Task && thread.holdCount === 0) this.unused.push(thread);
  }

  isSource(thread: Thread): boolean {
    return thread.id >= 2 && thread.id < 2 + this.sources.length;
  }

  create(tableIndex: number, argument: number, epilogue: number, name: number, flags: number, site: number): number {
    const { machine } = this;
    const isHeld = (flags & THREAD_HELD) !== 0;
    if (!isHeld && !machine.reach(Op.Spawn, 0, site)) return 0;
    if (!machine.guest.functionAt(tableIndex)) machine.failures.badFunction(tableIndex, site);
    const thread = this.make(tableIndex, argument, epilogue, name, flags, machine.current.id);
    if (!thread) return -1;
    if (!isHeld) this.release(thread);
    return this.handleOf(thread);
  }

  start(handle: number, site: number): void {
    const thread = this.machine.reach(Op.Spawn, 0, site) ? this.byHandle(handle) : undefined;
    if (thread?.reason === Reason.Held) this.release(thread);
  }

  join(handle: number, site: number): number {
    const { machine } = this;
    if (!machine.reach(Op.Join, 0, site)) return 0;
    const joiner = machine.current;
    const thread = this.byHandle(handle);
    joiner.reason = Reason.None;
    if (!thread?.joinable) return 0;
    machine.events.maySleep(joiner, false);
    if (thread.state !== State.Idle) {
      thread.joiner = joiner;
      joiner.awaited = thread.id;
      machine.block(Reason.Join, false);
      return 0;
    }
    machine.sync.acquire(joiner, thread.syncObject);
    this.detach(handle);
    return thread.result;
  }

  detach(handle: number): void {
    const thread = this.byHandle(handle);
    if (!thread?.joinable) return;
    thread.joinable = false;
    if (thread.state === State.Idle) this.retire(thread);
  }

  handleOf(thread: Thread): number {
    return ((thread.generation & 0xffff) << GENERATION_SHIFT) | (thread.id + 1);
  }

  byHandle(handle: number): Thread | undefined {
    const id = (handle & ((1 << GENERATION_SHIFT) - 1)) - 1;
    if (id < 0 || id >= this.machine.threadCount) return undefined;
    const thread = this.machine.threads[id];
    return this.handleOf(thread) === handle ? thread : undefined;
  }

  private release(thread: Thread): void {
    const { machine } = this;
    const parent = machine.current;
    this.launch(thread);
    if (machine.isProgram) machine.phases.shareMemory();
    machine.sync.release(parent, thread.syncObject);
    machine.spins.changed(parent);
    parent.loop.saw(machine.steps);
  }

  private make(
    tableIndex: number,
    argument: number,
    epilogue: number,
    name: number,
    flags: number,
    parent: number,
  ): Thread | undefined {
    const thread = this.add(ThreadKind.Spawned, parent, tableIndex, argument);
    if (!thread) return undefined;
    thread.epilogue = epilogue;
    thread.nameAddress = name;
    thread.joinable = (flags & THREAD_DETACHED) === 0;
    thread.boundCpu = (flags >> CPU_FLAG_SHIFT) - 1;
    thread.state = State.Blocked;
    thread.reason = Reason.Held;
    return thread;
  }

  private numbered(id: number): Thread {
    const { threads, layout } = this.machine;
    threads[id] ??= new Thread(id, layout.area(id));
    return threads[id];
  }
}
