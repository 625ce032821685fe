import { ContextFlag, Register, SiteBits } from "../module/abi.js";
import { Op, ThreadKind } from "../schedule/scheduler.js";
import type { Machine } from "./machine.js";
import { Fixed } from "./sync.js";
import { Reason, type Thread } from "./thread.js";

/** Back edges between two looks at a loop that makes no shared access. */
export const FUEL = 1 << 14;
/** What such a stretch counts for against the step limit. */
export const STEPS_PER_REFUEL = 256;

/** A thread's own state: interrupts, softirqs and preemption on or off, and yielding. */
export class Contexts {
  /** How often in a row the fuel ran out with no step in between. */
  silentRefuels = 0;
  private stepsAtRefuel = -1;

  constructor(private readonly machine: Machine) {}

  reset(): void {
    this.silentRefuels = 0;
    this.stepsAtRefuel = -1;
    this.machine.guest.setRegister(Register.Fuel, FUEL);
  }

  setIrqs(enabled: number, site: number): number {
    const { machine } = this;
    const thread = machine.current;
    if (enabled === 0) {
      if (thread.irqsOff) return 0;
      if (!machine.reach(Op.Other, 0, site)) return 0;
      thread.irqsOff = true;
      this.entered(thread);
      return 1;
    }
    if (!thread.irqsOff) return 1;
    thread.irqsOff = false;
    this.left(machine.locate(site));
    machine.events.interruptsEnabled(thread);
    return 0;
  }

  disableSoftirqs(delta: number, site: number): void {
    const { machine } = this;
    const thread = machine.current;
    if (delta > 0) {
      if (thread.softirqsOff === 0 && !machine.reach(Op.Other, 0, site)) return;
      thread.softirqsOff++;
      this.entered(thread);
    } else if (thread.softirqsOff === 0) machine.events.unbalanced(machine.locate(site), "softirq");
    else {
      thread.softirqsOff--;
      this.left(machine.locate(site));
      if (thread.softirqsOff === 0) machine.events.interruptsEnabled(thread);
    }
  }

  disablePreemption(delta: number, site: number): void {
    const { machine } = this;
    const thread = machine.current;
    if (delta > 0) {
      if (thread.preemptOff === 0 && !machine.reach(Op.Other, 0, site)) return;
      thread.preemptOff++;
      this.entered(thread);
    } else if (thread.preemptOff === 0) machine.events.unbalanced(machine.locate(site), "preempt");
    else {
      thread.preemptOff--;
      this.left(thread);
    }
  }

  /** The thread has begun a section that excludes its like on this CPU. */
  entered(thread: Thread): void {
    const { machine } = this;
    if (thread.onCpu) machine.events.acquire(thread, Fixed.Count + thread.cpu);
    machine.rcu.update(thread);
  }

  left(thread: Thread): void {
    const { machine } = this;
    if (thread.onCpu) machine.events.release(thread, Fixed.Count + thread.cpu);
    machine.rcu.update(thread);
  }

  flags(): number {
    const thread = this.machine.current;
    return (
      (thread.kind === ThreadKind.Hardirq ? ContextFlag.Hardirq : 0) |
      (thread.kind === ThreadKind.Softirq ? ContextFlag.Softirq : 0) |
      (thread.irqsOff ? ContextFlag.IrqsOff : 0) |
      (thread.softirqsOff > 0 ? ContextFlag.SoftirqsOff : 0) |
      (thread.preemptOff > 0 ? ContextFlag.PreemptOff : 0) |
      (thread.rcuDepth > 0 ? ContextFlag.Rcu : 0) |
      (thread.signalPending ? ContextFlag.SignalPending : 0) |
      (this.machine.isProgram ? ContextFlag.Program : 0)
    );
  }

  cpu(): number {
    const { current, cpus } = this.machine;
    return current.cpu % cpus.count;
  }

  yield(site: number, duration = 0): void {
    const { machine } = this;
    const thread = machine.current;
    if (!machine.reach(Op.Yield, 0, site)) return;
    if (duration > 0) machine.clock.now += duration;
    thread.loop.yieldsAt(site);
    if (machine.phases.windingDown && thread.holdCount === 0 && !thread.isAtomic)
      machine.block(Reason.WoundDown, false);
  }

  now(site: number): number {
    const { machine } = this;
    const time = machine.clock.read();
    machine.locate(site).loop.saw((time / 1000) | 0);
    return time;
  }

  refuel(site: number): void {
    const { machine } = this;
    const thread = machine.current;
    machine.guest.setRegister(Register.Fuel, FUEL);
    if (!thread.suspended && machine.steps !== this.stepsAtRefuel) {
      this.stepsAtRefuel = machine.steps;
      this.silentRefuels = 0;
      return;
    }
    const isEndless = (machine.symbols.bits[site] & SiteBits.Endless) !== 0;
    if (!machine.reach(Op.Other, 0, site)) return;
    if (isEndless) {
      machine.block(Reason.EndlessLoop, true);
      return;
    }
    // The loop makes no access, so nobody gains by its running on.
    machine.dispatcher.yieldIn(0);
    machine.steps += STEPS_PER_REFUEL;
    this.stepsAtRefuel = machine.steps;
    this.silentRefuels++;
  }
}
