import type { Machine } from "./machine.js";
import type { Thread } from "./thread.js";

/** Objects that every execution has. One for each CPU follows them. */
export enum Fixed {
  /** Released by the set-up, and acquired by all that starts after it. */
  SetupDone,
  /** Released by each task, and acquired by the final check. */
  TasksDone,
  GraceStart,
  ReadersDone,
  Count,
}

/** The ordering that the machine itself provides, told to the memory model and the observers alike. */
export class Sync {
  private next = 0;
  private readonly byAddress = new Map<number, number>();

  constructor(private readonly machine: Machine) {}

  reset(): void {
    this.next = Fixed.Count + this.machine.cpus.count;
    if (this.byAddress.size > 0) this.byAddress.clear();
  }

  create(): number {
    return this.next++;
  }

  objectAt(address: number): number {
    let object = this.byAddress.get(address);
    if (object === undefined) {
      object = this.create();
      this.byAddress.set(address, object);
    }
    return object;
  }

  release(thread: Thread, object: number): void {
    this.machine.model.release(thread.cpu, object);
    this.machine.events.release(thread, object);
  }

  acquire(thread: Thread, object: number): void {
    this.machine.model.acquire(thread.cpu, object);
    this.machine.events.acquire(thread, object);
  }

  lock(thread: Thread, object: number): void {
    this.machine.model.lock(thread.cpu, object);
    this.machine.events.acquire(thread, object);
  }

  unlock(thread: Thread, object: number): void {
    this.machine.model.unlock(thread.cpu, object);
    this.machine.events.release(thread, object);
  }
}
