import type { Observer } from "../../machine/observer.js";
import type { HoldView, LockView, ThreadView } from "../../machine/view.js";
import { LockFlag } from "../../module/abi.js";
import type { DetectorContext } from "../detector.js";
import { isChecking } from "../phases.js";
import { ClassOrder } from "./class-order.js";
import { GIVES_UP, isLocal } from "./holds.js";
import { LocalOrder } from "./local-order.js";
import { MisuseRules } from "./misuse.js";
import { reportRealDeadlock } from "./real-deadlock.js";

/** Linux's lock validator: order between classes, irq safety, and the rules of each context. */
export class Lockdep extends MisuseRules implements Observer {
  private readonly classes: ClassOrder;
  private readonly instances: LocalOrder;
  /** By thread id: the class of the annotation that it last asked for, as a flush does before it waits. */
  private readonly lastAnnotation: number[] = [];

  constructor({ machine, hints }: DetectorContext) {
    super(machine);
    this.classes = new ClassOrder(machine, hints);
    this.instances = new LocalOrder(machine, hints);
  }

  forget(): void {
    this.classes.forget();
    this.instances.forget();
  }

  begin(): void {
    this.classes.begin();
    this.instances.begin();
    for (let id = 0; id < this.lastAnnotation.length; id++) this.lastAnnotation[id] = -1;
  }

  end(): void {
    this.instances.end();
  }

  lockAttempt(thread: ThreadView, lock: LockView, flags: number): void {
    if (flags & LockFlag.Annotation) this.lastAnnotation[thread.id] = lock.classId;
    if (flags & (GIVES_UP | LockFlag.NoOrder) || isLocal(lock, flags) || isChecking(this.machine, thread)) return;
    this.classes.attempt(thread, lock, flags);
  }

  locked(thread: ThreadView, hold: HoldView): void {
    if (isChecking(this.machine, thread)) return;
    this.classes.expose(thread, hold);
    if (thread.holdCount > 1) this.instances.locked(thread, hold);
  }

  interruptsEnabled(thread: ThreadView): void {
    if (isChecking(this.machine, thread)) return;
    for (let i = 0; i < thread.holdCount; i++) this.classes.expose(thread, thread.holds[i]);
  }

  release(thread: ThreadView, object: number): void {
    this.instances.synchronized(thread, object, true);
  }

  acquire(thread: ThreadView, object: number): void {
    this.instances.synchronized(thread, object, false);
  }

  deadlock(cycle: readonly ThreadView[]): boolean {
    return reportRealDeadlock(this.machine, cycle, this.lastAnnotation);
  }
}
