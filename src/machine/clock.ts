import { Status } from "../module/abi.js";
import type { Deferred } from "./deferred.js";
import type { Machine } from "./machine.js";
import { State, type Thread } from "./thread.js";

const SHORTEST_TICK = 1e3;
const LONGEST_TICK = 1e8;

/** The time-out of a thread's wait, or the delay of a deferred call. */
export interface Alarm {
  deadline: number;
  armed: boolean;
  thread: Thread | undefined;
  deferred: Deferred | undefined;
}

/** Virtual time, in nanoseconds. It moves when an alarm fires and when the target looks at it. */
export class Clock {
  now = 0;
  /** Latest first, so that the next to fire is at the end. */
  readonly alarms: Alarm[] = [];
  private initialTime = 0;
  private tick = SHORTEST_TICK;

  constructor(private readonly machine: Machine) {}

  snapshot(): void {
    this.initialTime = this.now;
  }

  reset(): void {
    this.now = this.initialTime;
    this.tick = SHORTEST_TICK;
    while (this.alarms.length > 0) this.alarms.pop();
  }

  /** Each look takes longer than the last, so that a loop which waits for a time soon ends. */
  read(): number {
    this.now += this.tick;
    this.tick = Math.min(Math.ceil(this.tick * 1.25), LONGEST_TICK);
    return this.now;
  }

  arm(alarm: Alarm, delay: number): void {
    this.disarm(alarm);
    alarm.deadline = this.now + delay;
    alarm.armed = true;
    const { alarms } = this;
    let at = alarms.length;
    for (; at > 0 && alarms[at - 1].deadline <= alarm.deadline; at--) alarms[at] = alarms[at - 1];
    alarms[at] = alarm;
    this.offer();
  }

  disarm(alarm: Alarm): void {
    if (!alarm.armed) return;
    alarm.armed = false;
    const { alarms } = this;
    for (let at = alarms.lastIndexOf(alarm) + 1; at < alarms.length; at++) alarms[at - 1] = alarms[at];
    alarms.pop();
    this.offer();
  }

  /** Lets the scheduler fire this many alarms while threads can still run. */
  allow(firings: number): void {
    this.machine.roster.clock.credit = firings;
    this.offer();
  }

  fire(): void {
    const { machine } = this;
    const alarm = this.alarms[this.alarms.length - 1];
    machine.roster.clock.credit--;
    this.now = Math.max(this.now, alarm.deadline);
    this.tick = SHORTEST_TICK;
    this.disarm(alarm);
    if (alarm.thread) machine.wake(alarm.thread, Status.TimedOut);
    else machine.deferrals.due(alarm.deferred as Deferred);
  }

  private offer(): void {
    const { clock } = this.machine.roster;
    this.machine.dispatcher.setState(clock, clock.credit > 0 && this.alarms.length > 0 ? State.Ready : State.Idle);
  }
}
