import { Status } from "../module/abi.js";
import { Op } from "../schedule/scheduler.js";
import type { Machine } from "./machine.js";
import { Fixed } from "./sync.js";
import { Reason, State, type Thread } from "./thread.js";

/** Readers and grace periods. A grace period has a number, and ends when no reader is older. */
export class Rcu {
  private readonly isUsed: boolean;
  private period = 0;
  private readerCount = 0;
  /** Grace periods up to this one have nobody waiting for them. */
  private served = 0;

  constructor(private readonly machine: Machine) {
    this.isUsed = machine.symbols.info.imports.some((name) => name.startsWith("rcu_") || name === "defer");
  }

  reset(): void {
    this.period = this.readerCount = this.served = 0;
  }

  read(delta: number, site: number): void {
    const { machine } = this;
    const thread = machine.current;
    if (delta < 0 && thread.rcuDepth === 0) {
      machine.events.unbalanced(machine.locate(site), "rcu");
      return;
    }
    // A grace period may pass just before a section. Leaving early hides nothing, so that is no step.
    if (delta > 0 && thread.rcuDepth === 0 && !machine.reach(Op.Other, 0, site)) return;
    thread.rcuDepth += delta > 0 ? 1 : -1;
    this.update(machine.locate(site));
  }

  /** Call when a thread may have become a reader or ceased to be one. */
  update(thread: Thread): void {
    if (this.isUsed) this.setReader(thread, thread.rcuDepth > 0 || thread.isAtomic);
  }

  setReader(thread: Thread, isReader: boolean): void {
    if (isReader === thread.readerSince >= 0) return;
    const { model, events } = this.machine;
    if (isReader) {
      thread.readerSince = this.period;
      this.readerCount++;
      model.enterReader(thread.cpu);
      events.acquire(thread, Fixed.GraceStart);
      return;
    }
    thread.readerSince = -1;
    this.readerCount--;
    model.leaveReader(thread.cpu);
    events.release(thread, Fixed.ReadersDone);
    if (this.served < this.period) this.serve();
  }

  synchronize(site: number): void {
    const { machine } = this;
    const thread = machine.current;
    if (!machine.reach(Op.Other, 0, site)) return;
    if (thread.reason !== Reason.GracePeriod) {
      machine.events.maySleep(thread, false);
      // Sleeping is a quiescent state, even for one that should not sleep.
      if (thread.rcuDepth === 0) this.setReader(thread, false);
      thread.awaited = this.start(thread);
      if (!this.hasEnded(thread.awaited)) {
        machine.block(Reason.GracePeriod, false);
        return;
      }
    }
    thread.reason = Reason.None;
    this.end(thread);
    this.update(thread);
  }

  start(thread: Thread): number {
    this.machine.model.startGracePeriod(thread.cpu);
    this.machine.events.release(thread, Fixed.GraceStart);
    return ++this.period;
  }

  /** The thread goes on after a grace period. */
  end(thread: Thread): void {
    this.machine.model.endGracePeriod(thread.cpu);
    this.machine.events.acquire(thread, Fixed.ReadersDone);
  }

  hasEnded(period: number): boolean {
    return period <= this.lastEnded();
  }

  private lastEnded(): number {
    const { threads, threadCount } = this.machine;
    let last = this.period;
    for (let id = 0; this.readerCount > 0 && id < threadCount; id++) {
      if (threads[id].readerSince >= 0) last = Math.min(last, threads[id].readerSince);
    }
    return last;
  }

  private serve(): void {
    const { machine } = this;
    const last = this.lastEnded();
    if (last === this.served) return;
    this.served = last;
    for (let id = 0; id < machine.threadCount; id++) {
      const thread = machine.threads[id];
      if (thread.state === State.Blocked && thread.reason === Reason.GracePeriod && thread.awaited <= last)
        machine.wake(thread, Status.Ok);
    }
    machine.deferrals.advance();
  }
}
