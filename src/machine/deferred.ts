import { CPU_FLAG_SHIFT, DeferFlag, DeferState, Status } from "../module/abi.js";
import { Op, ThreadKind } from "../schedule/scheduler.js";
import type { Alarm } from "./clock.js";
import { checkForDeadlock } from "./deadlock.js";
import type { Machine } from "./machine.js";
import { Reason, State, type Thread } from "./thread.js";

interface Request {
  key: number;
  tableIndex: number;
  argument: number;
  queue: number;
  delay: number;
  flags: number;
}

/** One call of a timer, a tasklet, a work item or an RCU callback, from its request to its return. */
export class Deferred {
  readonly alarm: Alarm = { deadline: 0, armed: false, thread: undefined, deferred: this };
  /** Its place among the calls whose delay is over; 0 until then. */
  sequence = 0;
  gracePeriod = 0;
  thread: Thread | undefined = undefined;
  running = false;

  constructor(
    public request: Request,
    readonly parent: number,
  ) {}
}

function kindOf(flags: number): ThreadKind {
  if ((flags & DeferFlag.Thread) !== 0) return ThreadKind.Spawned;
  return (flags & DeferFlag.Hardirq) !== 0 ? ThreadKind.Hardirq : ThreadKind.Softirq;
}

function isAwaited(call: Deferred, key: number, what: number, sequence: number): boolean {
  if (((what & DeferState.Queue) !== 0 ? call.request.queue : call.request.key) !== key) return false;
  if (call.sequence === 0 || call.sequence > sequence) return false;
  return (what & (call.running ? DeferState.Running | DeferState.Pending : DeferState.Pending)) !== 0;
}

/** Deferred calls. Each gets a thread of its own once its turn has come. */
export class Deferrals {
  /** Oldest first. */
  private readonly calls: Deferred[] = [];
  private readonly waiters: Thread[] = [];
  private initial: Request[] = [];
  private sequence = 0;

  constructor(private readonly machine: Machine) {}

  snapshot(): void {
    const { now } = this.machine.clock;
    this.initial = this.calls.map(({ request, alarm }) => ({
      ...request,
      delay: alarm.armed ? Math.max(alarm.deadline - now, 1) : 0,
    }));
  }

  reset(): void {
    while (this.calls.length > 0) this.calls.pop();
    while (this.waiters.length > 0) this.waiters.pop();
    this.sequence = 0;
    for (const request of this.initial) this.schedule(this.add(request, -1));
  }

  defer(request: Request, site: number): number {
    const { machine } = this;
    if (!machine.reach(Op.Other, request.key, site)) return 0;
    const thread = machine.current;
    machine.sync.release(thread, machine.sync.objectAt(request.key));
    machine.spins.changed(thread);
    const pending = this.pending(request.key);
    thread.loop.saw(Number(pending !== undefined));
    if (pending && (request.flags & DeferFlag.Rearm) === 0) return 1;
    if (!machine.guest.functionAt(request.tableIndex)) machine.failures.badFunction(request.tableIndex, site);
    if (pending) this.withdraw(pending);
    const call = this.add(request, thread.id);
    if ((request.flags & DeferFlag.AfterGrace) !== 0) call.gracePeriod = machine.rcu.start(thread);
    this.schedule(call);
    return Number(pending !== undefined);
  }

  cancel(key: number, site: number): number {
    const state = this.state(key, site);
    if ((state & DeferState.Pending) === 0) return 0;
    this.withdraw(this.pending(key) as Deferred);
    this.machine.spins.changed(this.machine.current);
    return 1;
  }

  state(key: number, site: number): number {
    const { machine } = this;
    if (!machine.reach(Op.Other, key, site)) return 0;
    machine.sync.acquire(machine.current, machine.sync.objectAt(key));
    let state = 0;
    for (const call of this.calls)
      if (call.request.key === key) state |= call.running ? DeferState.Running : DeferState.Pending;
    machine.current.loop.saw(state);
    return state;
  }

  wait(key: number, what: number, site: number): number {
    const { machine } = this;
    if (!machine.reach(Op.Other, key, site)) return 0;
    const thread = machine.current;
    const hasWaited = thread.reason === Reason.Deferred;
    if (!hasWaited) {
      thread.awaited = this.sequence;
      thread.awaitedFlags = what;
    }
    if (this.calls.some((call) => isAwaited(call, key, what, thread.awaited))) {
      this.waiters.push(thread);
      checkForDeadlock(machine, thread, Reason.Deferred);
      machine.block(Reason.Deferred, thread.isAtomic);
      return 0;
    }
    thread.reason = Reason.None;
    machine.sync.acquire(thread, machine.sync.objectAt(key));
    return Number(hasWaited);
  }

  /** The threads of the calls that a waiter waits for, and of those that these queue behind. */
  awaitedBy(waiter: Thread): Thread[] {
    return this.calls
      .filter((call) => isAwaited(call, waiter.address, waiter.awaitedFlags, waiter.awaited))
      .flatMap((call) => call.thread ?? this.predecessor(call)?.thread ?? []);
  }

  /** Its delay is over. */
  due(call: Deferred): void {
    call.sequence = ++this.sequence;
    this.advance();
  }

  /** Gives a thread to each call whose turn has come. */
  advance(): void {
    const { machine } = this;
    if (machine.initializing || machine.phases.windingDown) return;
    for (const call of this.calls) {
      if (call.thread || call.sequence === 0 || this.predecessor(call)) continue;
      if (call.gracePeriod > 0 && !machine.rcu.hasEnded(call.gracePeriod)) continue;
      const { flags, tableIndex, argument } = call.request;
      const thread = machine.roster.add(kindOf(flags), call.parent, tableIndex, argument);
      if (!thread) return;
      thread.boundCpu = (flags >> CPU_FLAG_SHIFT) - 1;
      thread.deferred = call;
      call.thread = thread;
      machine.roster.launch(thread);
    }
  }

  begin(thread: Thread, call: Deferred): void {
    const { sync, rcu, spins } = this.machine;
    const { key, queue, flags } = call.request;
    call.running = true;
    sync.acquire(thread, sync.objectAt(key));
    if ((flags & DeferFlag.Ordered) !== 0) sync.acquire(thread, sync.objectAt(queue));
    if (call.gracePeriod > 0) rcu.end(thread);
    spins.changed(thread);
  }

  finish(thread: Thread, call: Deferred): void {
    const { sync, spins } = this.machine;
    const { key, queue } = call.request;
    sync.release(thread, sync.objectAt(key));
    if (queue !== 0) sync.release(thread, sync.objectAt(queue));
    spins.changed(thread);
    this.remove(call);
  }

  private add(request: Request, parent: number): Deferred {
    const call = new Deferred(request, parent);
    this.calls.push(call);
    return call;
  }

  private schedule(call: Deferred): void {
    if (call.request.delay > 0) this.machine.clock.arm(call.alarm, call.request.delay);
    else this.due(call);
  }

  private pending(key: number): Deferred | undefined {
    for (const call of this.calls) if (call.request.key === key && !call.running) return call;
    return undefined;
  }

  /** The oldest call that must return before this one may start. */
  private predecessor(call: Deferred): Deferred | undefined {
    const { key, queue, flags } = call.request;
    for (const other of this.calls) {
      if (other.sequence === 0 || other.sequence >= call.sequence) continue;
      if (other.request.key === key || ((flags & DeferFlag.Ordered) !== 0 && other.request.queue === queue))
        return other;
    }
    return undefined;
  }

  private withdraw(call: Deferred): void {
    this.machine.clock.disarm(call.alarm);
    if (call.thread) this.machine.roster.retire(call.thread);
    this.remove(call);
  }

  private remove(call: Deferred): void {
    const { calls, waiters } = this;
    for (let at = calls.indexOf(call) + 1; at < calls.length; at++) calls[at - 1] = calls[at];
    calls.pop();
    while (waiters.length > 0) {
      const waiter = waiters.pop() as Thread;
      if (waiter.state === State.Blocked) this.machine.wake(waiter, Status.Ok);
    }
    this.advance();
  }
}
