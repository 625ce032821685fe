import { Fence, Order } from "../module/abi.js";
import type { Access, MemoryModel } from "./model.js";
import { MAX_PASSED, RelaxedModel } from "./relaxed.js";

/**
 * x86's total store order. A store buffer delays a store past its CPU's later loads; here the loads
 * move back instead, which gives the same outcomes with no flush events. Stores take effect as they
 * run, and each CPU reads at a point in their order that only moves forward, plus its own later stores.
 */
export class TotalStoreOrderModel extends RelaxedModel implements MemoryModel {
  /** By CPU: it sees every store up to this time. */
  private readonly points: number[] = [];
  /** By object: the time of its last release. */
  private readonly releases: number[] = [];
  private graceStart = 0;
  /** Where the load under way takes its CPU's point. Its cells are read in no particular order. */
  private reached = 0;

  update(access: Access): void {
    this.writeScalar(access, true);
    this.failedUpdate(access);
  }

  /** A locked instruction drains the buffer whether or not it succeeds. */
  failedUpdate(access: Access): void {
    this.drain(access.cpu);
    access.valueDependency = 0;
  }

  /** Every other kind is only a compiler barrier on x86. */
  fence(cpu: number, fence: Fence): void {
    if (fence === Fence.Full) this.drain(cpu);
  }

  release(_cpu: number, object: number): void {
    while (this.releases.length <= object) this.releases.push(0);
    this.releases[object] = this.clock;
  }

  acquire(cpu: number, object: number): void {
    if (object < this.releases.length) this.advance(cpu, this.releases[object]);
  }

  lock(cpu: number): void {
    this.drain(cpu);
  }

  unlock(cpu: number, object: number): void {
    this.release(cpu, object);
  }

  enterReader(cpu: number): void {
    this.advance(cpu, this.graceStart);
  }

  leaveReader(): void {}

  startGracePeriod(cpu: number): void {
    this.graceStart = this.clock;
    this.drain(cpu);
  }

  endGracePeriod(cpu: number): void {
    this.drain(cpu);
  }

  protected passable(access: Access, newest: number, bytes: number): number {
    const { history } = this;
    const point = this.point(access.cpu);
    let count = 0;
    for (let store = newest; store !== 0 && count < MAX_PASSED; store = history.older(store, bytes)) {
      if (history.cpu(store) === access.cpu || history.time(store) <= point || history.deadline(store) === 0) break;
      count++;
    }
    return count;
  }

  protected observe(access: Access, source: number, bytes: number): void {
    if (source === 0) return;
    const { history } = this;
    // A buffer forwards only a store that covers the whole load; otherwise the load waits for it to drain.
    const isForwarded = history.cpu(source) === access.cpu && (bytes & ~history.bytes(source)) === 0;
    if (!isForwarded) this.reached = Math.max(this.reached, history.time(source));
  }

  protected loaded(access: Access): void {
    if (this.reached !== 0) this.advance(access.cpu, this.reached);
    this.reached = 0;
    access.valueDependency = 0;
  }

  protected stored(access: Access): void {
    if (access.order === Order.Full) this.drain(access.cpu);
  }

  protected storedUntracked(): void {
    this.history.settle();
  }

  protected discardState(): void {
    this.points.length = 0;
    this.releases.length = 0;
    this.graceStart = 0;
  }

  private drain(cpu: number): void {
    this.advance(cpu, this.clock);
  }

  private point(cpu: number): number {
    while (this.points.length <= cpu) this.points.push(0);
    return this.points[cpu];
  }

  private advance(cpu: number, time: number): void {
    if (time > this.point(cpu)) this.points[cpu] = time;
  }
}
