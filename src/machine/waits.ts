import { Status, WaitFlag } from "../module/abi.js";
import { Choice, Op } from "../schedule/scheduler.js";
import type { Machine } from "./machine.js";
import { Reason, State, type Thread } from "./thread.js";

/** A thread that sleeps again after this many signals is ignoring them, and is left asleep. */
export const SIGNAL_PATIENCE = 3;
const MAX_SPURIOUS_WAKEUPS = 8;
const MAX_REMEMBERED = 1 << 16;

export class Channel {
  epoch = -1;
  syncObject = 0;
  lazy = false;
  /** As `SNARL_INIT` left it. */
  initiallyLazy = false;
  /** Oldest first. */
  readonly waiters: Thread[] = [];

  constructor(readonly address: number) {}
}

/** One that has timed out must not use up a wake-up that another needs. */
function isWakeable(waiter: Thread, flags: number): boolean {
  return (waiter.waitFlags & flags) === flags && (waiter.reason !== Reason.Channel || waiter.state === State.Blocked);
}

/** Sleeping on channels, waking them, and signals. */
export class Waits {
  private readonly channels = new Map<number, Channel>();
  private epoch = 0;
  private spuriousWakeups = 0;

  private readonly wakesThreads: boolean;

  constructor(private readonly machine: Machine) {
    this.wakesThreads = machine.symbols.info.imports.includes("wake_thread");
  }

  reset(): void {
    this.epoch++;
    this.spuriousWakeups = 0;
    if (this.channels.size <= MAX_REMEMBERED) return;
    for (const channel of this.channels.values()) if (!channel.initiallyLazy) this.channels.delete(channel.address);
  }

  prepare(address: number, flags: number, site: number): void {
    const { machine } = this;
    if (!machine.reach(Op.Wait, address, site)) return;
    const thread = machine.current;
    this.leave(thread);
    const channel = this.channelAt(address);
    thread.channel = channel;
    thread.waitFlags = flags;
    if (this.wakesThreads) machine.sync.lock(thread, thread.wakeObject);
    if (address === 0) return;
    channel.waiters.push(thread);
    this.passThrough(thread, channel.syncObject);
  }

  commit(timeout: number, site: number): Status {
    const { machine } = this;
    const thread = machine.current;
    if (!thread.channel) {
      machine.contexts.yield(site);
      return Status.Ok;
    }
    if (!machine.reach(Op.Wait, thread.channel.address, site)) return Status.Ok;
    if (thread.reason === Reason.Channel) return this.finish(thread, thread.wakeStatus);

    machine.events.maySleep(thread, true);
    const { waitFlags } = thread;
    if (thread.woken || this.wakesSpuriously(thread)) return this.finish(thread, Status.Ok);
    if ((waitFlags & WaitFlag.Interruptible) !== 0 && thread.signalPending && thread.signalsTaken < SIGNAL_PATIENCE) {
      return this.finish(thread, Status.Interrupted);
    }
    if (timeout === 0 || (timeout > 0 && machine.initializing)) {
      machine.clock.now += timeout;
      return this.finish(thread, Status.TimedOut);
    }
    if (timeout > 0) machine.clock.arm(thread.alarm, timeout);
    machine.block(Reason.Channel, false);
    return Status.Ok;
  }

  cancel(site: number): number {
    const thread = this.machine.current;
    if (!thread.channel || !this.machine.reach(Op.Other, thread.channel.address, site)) return 0;
    const { woken } = thread;
    this.finish(thread, Status.Ok);
    return Number(woken);
  }

  wake(address: number, count: number, flags: number, site: number): number {
    const { machine } = this;
    if (!machine.reach(Op.Wake, address, site) || address === 0) return 0;
    const channel = this.channelAt(address);
    const { waiters } = channel;
    this.passThrough(machine.current, channel.syncObject);
    if (waiters.length === 0) return 0;
    if (count < waiters.length && (waiters[0].waitFlags & WaitFlag.Unordered) !== 0) {
      const chosen = machine.dispatcher.choose(Choice.Waiter, waiters.length, machine.current);
      if (chosen > 0) waiters.unshift(...waiters.splice(chosen, 1));
    }
    const waiting = waiters.length;
    let left = count;
    let kept = 0;
    for (const waiter of waiters) {
      if (isWakeable(waiter, flags) && ((waiter.waitFlags & WaitFlag.Uncounted) !== 0 || left-- > 0))
        this.rouse(waiter);
      else waiters[kept++] = waiter;
    }
    while (waiters.length > kept) waiters.pop();
    return waiting - kept;
  }

  wakeThread(handle: number, flags: number, site: number): number {
    const { machine } = this;
    const thread = machine.roster.byHandle(handle);
    if (!machine.reach(Op.Wake, thread?.channel?.address ?? 0, site) || !thread) return 0;
    // Like the lock that Linux takes on the task, this orders the waker before a later prepare too.
    this.passThrough(machine.current, thread.wakeObject);
    const { channel } = thread;
    if (!channel || thread.woken || !isWakeable(thread, flags)) return 0;
    this.dequeue(thread, channel);
    this.rouse(thread);
    return 1;
  }

  markLazy(address: number): void {
    const channel = this.channelAt(address);
    channel.lazy = true;
    if (this.machine.initializing) channel.initiallyLazy = true;
  }

  signal(thread: Thread): void {
    const { machine } = this;
    thread.signalPending = true;
    machine.spins.disturb();
    if (thread.state !== State.Blocked) return;
    if (thread.reason === Reason.Lock) machine.wake(thread, Status.Ok);
    else if (thread.reason === Reason.Channel && (thread.waitFlags & WaitFlag.Interruptible) !== 0) {
      machine.wake(thread, Status.Interrupted);
    }
  }

  /** Takes the thread off its channel, if it is on one. */
  leave(thread: Thread): void {
    const { channel } = thread;
    if (channel && !thread.woken) this.dequeue(thread, channel);
    thread.channel = undefined;
    thread.woken = false;
  }

  private dequeue(thread: Thread, { waiters }: Channel): void {
    const at = waiters.indexOf(thread);
    if (at < 0) return;
    for (let i = at + 1; i < waiters.length; i++) waiters[i - 1] = waiters[i];
    waiters.pop();
  }

  private rouse(waiter: Thread): void {
    waiter.woken = true;
    if (waiter.reason === Reason.Channel) this.machine.wake(waiter, Status.Ok);
  }

  private wakesSpuriously(thread: Thread): boolean {
    return (thread.waitFlags & WaitFlag.Spurious) !== 0 && this.happensSpuriously(thread);
  }

  happensSpuriously(thread: Thread): boolean {
    const { options, dispatcher } = this.machine;
    if (!options.spuriousWakeups) return false;
    if (this.spuriousWakeups === MAX_SPURIOUS_WAKEUPS || dispatcher.choose(Choice.SpuriousWakeup, 2, thread) === 0)
      return false;
    this.spuriousWakeups++;
    return true;
  }

  private finish(thread: Thread, status: Status): Status {
    const { machine } = this;
    const result = thread.woken ? Status.Ok : status;
    if (thread.woken) machine.sync.acquire(thread, (thread.channel as Channel).syncObject);
    if (thread.woken && this.wakesThreads) machine.sync.acquire(thread, thread.wakeObject);
    if (result === Status.Interrupted) thread.signalsTaken++;
    if (thread.reason === Reason.Channel) thread.recent.reset();
    thread.reason = Reason.None;
    thread.loop.saw(result);
    machine.clock.disarm(thread.alarm);
    this.leave(thread);
    return result;
  }

  private passThrough(thread: Thread, object: number): void {
    this.machine.sync.lock(thread, object);
    this.machine.sync.unlock(thread, object);
  }

  private channelAt(address: number): Channel {
    let channel = this.channels.get(address);
    if (!channel) {
      channel = new Channel(address);
      this.channels.set(address, channel);
    }
    if (channel.epoch !== this.epoch) {
      channel.epoch = this.epoch;
      channel.syncObject = this.machine.sync.create();
      channel.lazy = channel.initiallyLazy;
      while (channel.waiters.length > 0) channel.waiters.pop();
    }
    return channel;
  }
}
