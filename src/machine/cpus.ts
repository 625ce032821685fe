import { Fence } from "../module/abi.js";
import { Choice, ThreadKind } from "../schedule/scheduler.js";
import type { Machine } from "./machine.js";
import type { Thread } from "./thread.js";

/** Which thread is on which CPU, and where another may land. */
export class Cpus {
  readonly count: number;
  /** For each CPU, its thread, or the innermost interrupt on top of it. */
  private readonly tops: (Thread | undefined)[];
  private readonly options: number[] = [];
  /** The CPU that ran last, which is where an interrupt lands unless the input says otherwise. */
  private busy = 0;

  constructor(private readonly machine: Machine) {
    this.count = machine.options.cpus;
    this.tops = Array.from({ length: this.count }, () => undefined);
  }

  reset(): void {
    for (let cpu = 0; cpu < this.count; cpu++) this.tops[cpu] = undefined;
    this.busy = 0;
  }

  canRun(thread: Thread): boolean {
    if (thread.onCpu) return thread.interruptedBy === undefined;
    if (!this.needsCpu(thread)) return true;
    for (let cpu = 0; cpu < this.count; cpu++) if (this.admits(cpu, thread)) return true;
    return false;
  }

  /** Gives a new task an idle CPU at once, so that it need not pass a barrier when it first runs. */
  seat(thread: Thread): void {
    const cpu = this.tops.indexOf(undefined);
    if (cpu < 0 || !this.needsCpu(thread)) return;
    this.tops[cpu] = thread;
    thread.cpu = cpu;
    thread.onCpu = true;
  }

  /** Puts a thread that `canRun` on a CPU, unless it is running on one. */
  place(thread: Thread): void {
    if (!this.needsCpu(thread)) {
      thread.cpu = this.ownCpu(thread);
      return;
    }
    if (!thread.onCpu || !thread.begun) this.land(thread, this.chooseCpu(thread));
    this.busy = thread.cpu;
  }

  /** It has ended, or goes to sleep. A sleeper's barrier carries what it saw to its next CPU. */
  vacate(thread: Thread, sleeps: boolean): void {
    if (!thread.onCpu) return;
    if (sleeps) this.machine.model.fence(thread.cpu, Fence.Full);
    const beneath = thread.interrupted;
    this.tops[thread.cpu] = beneath;
    if (beneath) beneath.interruptedBy = undefined;
    thread.interrupted = undefined;
    thread.onCpu = false;
  }

  private needsCpu(thread: Thread): boolean {
    return !this.machine.isProgram && thread.kind < ThreadKind.Device;
  }

  /** To the memory model, a program's thread or a device is a CPU of its own. Thread 1 is the clock. */
  private ownCpu(thread: Thread): number {
    return this.machine.isProgram ? Math.max(thread.id - 1, 0) : this.count + Math.max(thread.id - 2, 0);
  }

  private admits(cpu: number, thread: Thread): boolean {
    if (thread.boundCpu >= 0 && cpu !== thread.boundCpu % this.count) return false;
    if (thread.migrateOff > 0 && cpu !== thread.cpu) return false;
    const top = this.tops[cpu];
    if (top === undefined || top === thread) return true;
    if (thread.kind === ThreadKind.Hardirq) return !top.irqsOff && top.kind !== ThreadKind.Hardirq;
    if (thread.kind === ThreadKind.Softirq) return !top.irqsOff && top.softirqsOff === 0 && !top.isInterrupt;
    return !top.isAtomic;
  }

  private chooseCpu(thread: Thread): number {
    const { options, busy } = this;
    const first = this.ordinaryCpu(thread);
    let count = 0;
    for (let i = 0; i < this.count; i++) {
      const cpu = (first + i) % this.count;
      if ((cpu !== busy || i === 0) && this.admits(cpu, thread)) options[count++] = cpu;
    }
    // Last, so that a strategy can ask to preempt whoever has just run.
    if (first !== busy && this.admits(busy, thread)) options[count++] = busy;
    return options[count > 1 ? this.machine.dispatcher.choose(Choice.Cpu, count, thread) : 0];
  }

  private ordinaryCpu(thread: Thread): number {
    if (thread.isInterrupt) return this.busy;
    if (thread.onCpu || (thread.cpu >= 0 && this.tops[thread.cpu] === undefined)) return thread.cpu;
    const idle = this.tops.indexOf(undefined);
    return idle >= 0 ? idle : this.busy;
  }

  private land(thread: Thread, cpu: number): void {
    const top = this.tops[cpu];
    if (top === thread) return;
    this.vacate(thread, false);
    if (thread.isInterrupt) {
      thread.interrupted = top;
      if (top) top.interruptedBy = thread;
    } else {
      if (top) top.onCpu = false;
      this.machine.model.fence(cpu, Fence.Full);
    }
    this.tops[cpu] = thread;
    thread.cpu = cpu;
    thread.onCpu = true;
  }
}
