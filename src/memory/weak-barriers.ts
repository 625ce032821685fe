import { Fence } from "../module/abi.js";
import { RelaxedModel } from "./relaxed.js";
import { lowestMember, StoreSet } from "./store-set.js";
import { Message, WeakCpu } from "./weak-cpu.js";

/** The half of `weak` that touches no data: barriers, locks and RCU. See `WeakModel` for the rules. */
export abstract class WeakBarriers extends RelaxedModel {
  private readonly cpus: WeakCpu[] = [];
  /** How many of `cpus` this execution has reset. */
  private cpuCount = 0;
  private readonly objects: Message[] = [];
  /** Stores that have a deadline. */
  private forced = new StoreSet();
  /** All that finished readers have written or seen. */
  private readers = new Message();
  private graceStart = 0;
  /** No CPU's access takes effect before this time. */
  private commonFloor = 0;

  override reset(): void {
    super.reset();
    this.cpuCount = 0;
    this.raiseAllFloors();
  }

  override settle(): void {
    super.settle();
    this.raiseAllFloors();
  }

  fence(id: number, fence: Fence): void {
    const cpu = this.cpu(id);
    switch (fence) {
      case Fence.Read:
        cpu.readBarrier = cpu.lastLoad;
        cpu.noteBarrier(++this.clock);
        break;
      case Fence.Acquire:
        this.acquireFence(cpu);
        break;
      case Fence.Write:
        cpu.publish(cpu.written);
        cpu.storeFloor = Math.max(cpu.storeFloor, cpu.lastStore);
        cpu.noteBarrier(++this.clock);
        break;
      case Fence.Release:
        this.releaseFence(cpu);
        break;
      case Fence.AcquireRelease:
        this.acquireFence(cpu);
        this.releaseFence(cpu);
        break;
      case Fence.BeforeAtomic:
        cpu.fenceBeforeAtomic = true;
        break;
      case Fence.AfterAtomic:
        if (cpu.hasUnfencedAtomic) this.fullFence(cpu);
        break;
      default:
        this.fullFence(cpu);
    }
  }

  release(cpu: number, object: number): void {
    this.cpu(cpu).release(this.object(object), ++this.clock);
  }

  acquire(cpu: number, object: number): void {
    this.cpu(cpu).acquire(this.object(object));
  }

  /** An unlock and a later lock, of one lock or on one CPU, order all but a store's arrival before a load. */
  lock(id: number, object: number): void {
    const cpu = this.cpu(id);
    const lock = this.object(object);
    const { horizon } = this.history;
    this.beginAtomic(cpu);
    cpu.acquire(lock);
    cpu.floor = Math.max(cpu.floor, cpu.lastUnlock.time);
    cpu.written.addAll(lock.stores, horizon);
    // Taking the lock is a store too, which a failed trylock reads.
    lock.stores.addAll(cpu.published, horizon);
    lock.time = cpu.lastStore = ++this.clock;
    cpu.publish(lock.stores);
    cpu.publish(cpu.lastUnlock.stores);
  }

  unlock(id: number, object: number): void {
    const cpu = this.cpu(id);
    cpu.release(this.object(object), ++this.clock);
    cpu.lastUnlock.stores.addAll(cpu.written, this.history.horizon);
    cpu.lastUnlock.time = cpu.lastStore = this.clock;
  }

  /** A reader that starts after a grace period has started sees all that came before it. */
  enterReader(id: number): void {
    const cpu = this.cpu(id);
    cpu.floor = Math.max(cpu.floor, this.graceStart);
  }

  leaveReader(id: number): void {
    const cpu = this.cpu(id);
    const { horizon } = this.history;
    this.readers.stores.addAll(cpu.written, horizon);
    this.readers.stores.addAll(cpu.arrived, horizon);
    cpu.noteBarrier(++this.clock);
  }

  startGracePeriod(cpu: number): void {
    this.fullFence(this.cpu(cpu));
    this.graceStart = this.clock;
  }

  /** What the readers it waited for wrote or saw reaches every CPU before it ends. */
  endGracePeriod(cpu: number): void {
    this.force(this.readers.stores, ++this.clock);
    this.fullFence(this.cpu(cpu));
  }

  protected cpu(id: number): WeakCpu {
    if (id >= this.cpuCount) this.addCpus(id);
    return this.cpus[id];
  }

  protected fullFence(cpu: WeakCpu): void {
    const time = ++this.clock;
    this.force(cpu.gather(time), time);
    cpu.restart(time);
  }

  protected beginAtomic(cpu: WeakCpu): void {
    if (cpu.fenceBeforeAtomic) this.fullFence(cpu);
    cpu.hasUnfencedAtomic = true;
  }

  /** Makes the stores reach every CPU by `time`, the present. */
  protected force(stores: StoreSet, time: number): void {
    const { history, forced } = this;
    for (let block = stores.firstBlock(history.horizon); block <= stores.last; block++) {
      let members = stores.block(block) & ~forced.block(block);
      forced.addBlock(block, members);
      for (; members !== 0; members &= members - 1) history.hasten(lowestMember(block, members), time);
    }
  }

  protected raiseAllFloors(): void {
    this.commonFloor = ++this.clock;
    for (let id = 0; id < this.cpuCount; id++) this.cpus[id].floor = this.clock;
  }

  protected discardState(): void {
    this.cpus.length = 0;
    this.objects.length = 0;
    this.forced = new StoreSet();
    this.readers = new Message();
    this.graceStart = 0;
  }

  private acquireFence(cpu: WeakCpu): void {
    cpu.floor = Math.max(cpu.floor, cpu.lastLoad);
    cpu.noteBarrier(++this.clock);
  }

  private releaseFence(cpu: WeakCpu): void {
    cpu.publish(cpu.gather(++this.clock));
    cpu.storeFloor = Math.max(cpu.storeFloor, cpu.lastStore, cpu.lastLoad);
  }

  private addCpus(last: number): void {
    for (; this.cpuCount <= last; this.cpuCount++) {
      this.cpus[this.cpuCount] ??= new WeakCpu(this.history);
      this.cpus[this.cpuCount].reset();
      this.cpus[this.cpuCount].floor = this.commonFloor;
    }
  }

  private object(object: number): Message {
    while (this.objects.length <= object) this.objects.push(new Message());
    return this.objects[object];
  }
}
