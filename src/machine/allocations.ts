import { ALLOC_MAY_FAIL, DATA_BASE } from "../module/abi.js";
import { Choice } from "../schedule/scheduler.js";
import type { Block } from "./heap.js";
import type { Machine } from "./machine.js";
import type { Thread } from "./thread.js";

/** What the target asks of the heap, and what the rest of the machine must learn of it. */
export class Allocations {
  constructor(private readonly machine: Machine) {}

  allocate(size: number, alignment: number, flags: number, site: number): number {
    const { machine } = this;
    const thread = machine.locate(site);
    const mayFail = machine.options.failAllocations && (flags & ALLOC_MAY_FAIL) !== 0;
    if (mayFail && machine.dispatcher.choose(Choice.FailAllocation, 2, thread) === 1) return 0;
    const block = this.obtain(size, alignment);
    if (!block) return 0;
    machine.events.allocated(thread, block);
    return block.address;
  }

  forArgument(thread: Thread, size: number): Block {
    const { machine } = this;
    // The target has used up the heap, so its caller cannot go on either.
    const block = this.obtain(size, 0) ?? machine.stop("limit");
    block.argument = true;
    thread.argumentBlocks.push(block);
    machine.events.allocated(thread, block);
    return block;
  }

  free(address: number, site: number): void {
    const { machine } = this;
    const { heap } = machine;
    if (address === 0) return;
    const block = heap.blockFrom(address);
    const isBlock = block !== undefined && block.address === address && !block.argument;
    // Two frees may wait side by side, so whether it is still live is known only after the step.
    if (isBlock && !machine.accesses.free(address, block.size, site)) return;
    const thread = isBlock ? machine.current : machine.locate(site);
    if (isBlock && !block.freed) {
      this.release(thread, address, block.size);
      heap.free(block, machine.steps);
      machine.events.freed(thread, block);
    } else
      machine.events.badFree(
        thread,
        address,
        block && address < block.address + Math.max(block.size, 1) ? block : undefined,
      );
  }

  sizeOf(address: number): number {
    const block = this.machine.heap.blockFrom(address);
    return block && address < block.address + block.size ? block.size : 0;
  }

  markAllocated(address: number, size: number, site: number): void {
    const { machine } = this;
    if (this.isShadowed(address, size))
      machine.events.allocated(machine.locate(site), machine.heap.mark(address, size, false, machine.steps));
  }

  markFreed(address: number, size: number, site: number): void {
    const { machine } = this;
    if (!this.isShadowed(address, size) || !machine.accesses.free(address, size, site)) return;
    const thread = machine.current;
    const earlier = machine.heap.markedAt(address);
    if (earlier?.freed && machine.heap.poisoned(address, size)) {
      machine.events.badFree(thread, address, earlier);
      return;
    }
    this.release(thread, address, size);
    machine.lockTable.forgetRange(address, size);
    machine.events.freed(thread, machine.heap.mark(address, size, true, machine.steps));
  }

  private isShadowed(address: number, size: number): boolean {
    return address >= DATA_BASE && size > 0 && address + size <= this.machine.layout.heapEnd;
  }

  private release(thread: Thread, address: number, size: number): void {
    this.machine.accesses.performed(thread);
    this.machine.locks.freeing(thread, address, size);
  }

  private obtain(size: number, alignment: number): Block | undefined {
    const { machine } = this;
    const block = machine.heap.allocate(size, alignment, machine.steps);
    if (block?.reused) {
      machine.model.forget(block.address, block.capacity);
      machine.lockTable.forgetRange(block.address, block.capacity);
    }
    return block;
  }
}
