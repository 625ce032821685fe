import type { Ram } from "../memory/ram.js";
import { alignUp, type Layout } from "./layout.js";
import type { BlockView, HeapView } from "./view.js";

export const GRANULE_SHIFT = 3;
/** A shadow byte is 0 for a usable granule, 1 to 7 for that many usable bytes, or this. */
const POISONED = 8;
export const REDZONE = 32;
/** Freed memory is not used again until this much more has been freed, so stale pointers show. */
const QUARANTINE_BYTES = 8 << 20;
/** An access this far past the last block is still an overflow of it, not a wild pointer. */
const OVERFLOW_REACH = 65536;

export class Block implements BlockView {
  address = 0;
  size = 0;
  capacity = 0;
  freed = false;
  argument = false;
  allocatedAt = 0;
  freedAt = 0;
  /** Its memory had an owner before. */
  reused = false;
  /** What a syscall's buffer becomes once fetched. */
  changed: Uint8Array | undefined = undefined;
}

/** Rounds up to one of four sizes for each power of two, so that freed blocks fit later requests. */
function sizeClass(size: number): number {
  const grain = Math.max(16, 1 << Math.max(0, 29 - Math.clz32(size)));
  return Math.max(16, (size + grain - 1) & -grain);
}

/** The allocator, and the shadow memory that says which bytes belong to a live block. */
export class Heap implements HeapView {
  top: number;
  /** Nothing between here and the stacks has ever been handed out. */
  limit = 0;
  /** The first `count`, by address. The rest are spare objects. */
  private readonly blocks: Block[] = [];
  private count = 0;
  private readonly quarantine: Block[] = [];
  private quarantineStart = 0;
  private quarantinedBytes = 0;
  private readonly reusable = new Map<number, Block[]>();
  /** Ranges of a kernel's own allocator, by address. */
  private readonly marked = new Map<number, Block>();

  private initial = { top: 0, count: 0, shadow: new Uint8Array(0), marked: new Map<number, Block>() };
  /** What this execution changed of the snapshot: blocks, and pairs of shadow indices. */
  private readonly freedInitial: Block[] = [];
  private readonly repainted: number[] = [];

  constructor(
    private readonly ram: Ram,
    private readonly layout: Layout,
    private readonly shadow: Uint8Array,
  ) {
    this.top = layout.heapBase;
    this.growTo(layout.heapBase + REDZONE);
  }

  snapshot(): void {
    const shadow = this.shadow.slice(0, this.top >> GRANULE_SHIFT);
    this.initial = { top: this.top, count: this.count, shadow, marked: new Map(this.marked) };
    for (const block of [...this.blocks, ...this.marked.values()]) {
      block.allocatedAt = block.freedAt = -1;
      block.capacity = 0;
    }
    this.freedInitial.length = this.repainted.length = 0;
  }

  reset(): void {
    const { initial, repainted, shadow } = this;
    this.count = initial.count;
    this.top = initial.top;
    this.growTo(initial.top);
    while (this.freedInitial.length > 0) (this.freedInitial.pop() as Block).freed = false;
    while (repainted.length > 0) {
      const end = repainted.pop() as number;
      for (let at = repainted.pop() as number; at < end; at++) shadow[at] = initial.shadow[at];
    }
    while (this.quarantine.length > 0) this.quarantine.pop();
    this.quarantineStart = this.quarantinedBytes = 0;
    if (this.reusable.size > 0) this.reusable.clear();
    if (this.marked.size > 0) this.marked.clear();
  }

  /** What lies above the snapshot is painted before it is looked at, and need not be erased. */
  erase(): void {
    this.shadow.fill(0, 0, this.initial.shadow.length);
  }

  /** A zeroed block, or nothing if the heap is full. */
  allocate(size: number, alignment: number, step: number): Block | undefined {
    if (size < 0 || size > this.layout.heapEnd - this.layout.heapBase || alignment < 0) return undefined;
    const capacity = sizeClass(size);
    let block = this.reuse(capacity, alignment) ?? this.extend(capacity, alignment);
    if (!block) {
      this.drainQuarantine(0);
      block = this.reuse(capacity, alignment);
      if (!block) return undefined;
    }
    block.size = size;
    block.freed = block.argument = false;
    block.allocatedAt = step;
    block.changed = undefined;
    this.unpoison(block.address, size);
    return block;
  }

  free(block: Block, step: number): void {
    block.freed = true;
    block.freedAt = step;
    this.paint(block.address, block.address + block.size + 7, POISONED);
    if (block.address < this.initial.top) this.freedInitial.push(block);
    else {
      this.quarantine.push(block);
      this.quarantinedBytes += block.capacity + REDZONE;
      if (this.quarantinedBytes > QUARANTINE_BYTES) this.drainQuarantine(QUARANTINE_BYTES);
    }
  }

  /** The allocator's block that starts at or last before the address. */
  blockFrom(address: number): Block | undefined {
    const index = this.indexFrom(address);
    return index < 0 ? undefined : this.blocks[index];
  }

  markedAt(address: number): Block | undefined {
    return this.marked.get(address) ?? this.initial.marked.get(address);
  }

  mark(address: number, size: number, freed: boolean, step: number): Block {
    const block = new Block();
    block.address = address;
    block.size = size;
    block.freed = freed;
    block.allocatedAt = freed ? (this.markedAt(address)?.allocatedAt ?? -1) : step;
    block.freedAt = step;
    // Deleting first keeps the map in order of age, so the newest range over an address wins.
    this.marked.delete(address);
    this.marked.set(address, block);
    // A granule that the range shares with a neighbour stays usable.
    if (freed) this.paint(address + 7, address + size, POISONED);
    else this.paint(address, address + size + 7, 0);
    return block;
  }

  poisoned(address: number, size: number): boolean {
    const last = address + size - 1;
    if (last >= this.top) return address < this.layout.heapEnd;
    const { shadow } = this;
    const lastGranule = last >> GRANULE_SHIFT;
    for (let at = address >> GRANULE_SHIFT; at < lastGranule; at++) if (shadow[at] !== 0) return true;
    const usable = shadow[lastGranule];
    return usable !== 0 && size > 0 && (usable === POISONED || (last & 7) >= usable);
  }

  blockNear(address: number): Block | undefined {
    const marked = [...this.initial.marked.values(), ...this.marked.values()].findLast(
      (block) => address >= block.address && address < block.address + block.size,
    );
    if (marked) return marked;
    if (address < this.layout.heapBase || address >= this.layout.heapEnd) return undefined;
    const index = this.indexFrom(address);
    const before = index < 0 ? undefined : this.blocks[index];
    const after = index + 1 < this.count ? this.blocks[index + 1] : undefined;
    if (!before || !after) return before ?? after;
    return address - (before.address + before.size) < after.address - address ? before : after;
  }

  private indexFrom(address: number): number {
    let low = 0;
    let high = this.count;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.blocks[middle].address <= address) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  private extend(capacity: number, alignment: number): Block | undefined {
    const address = alignment > 16 ? alignUp(this.top, alignment) : this.top;
    if (address + capacity + REDZONE > this.layout.heapEnd) return undefined;
    if (this.count === this.blocks.length) this.blocks.push(new Block());
    const block = this.blocks[this.count++];
    block.address = address | 0;
    block.capacity = capacity;
    block.reused = false;
    this.growTo(block.address + capacity + REDZONE);
    return block;
  }

  private reuse(capacity: number, alignment: number): Block | undefined {
    if (this.reusable.size === 0) return undefined;
    const blocks = this.reusable.get(capacity);
    const block = blocks?.at(-1);
    if (!blocks || !block || (alignment > 16 && block.address % alignment !== 0)) return undefined;
    blocks.pop();
    block.reused = true;
    this.ram.bytes.fill(0, block.address, block.address + capacity);
    return block;
  }

  private drainQuarantine(keptBytes: number): void {
    while (this.quarantinedBytes > keptBytes) {
      const block = this.quarantine[this.quarantineStart++];
      this.quarantinedBytes -= block.capacity + REDZONE;
      const blocks = this.reusable.get(block.capacity);
      if (blocks) blocks.push(block);
      else this.reusable.set(block.capacity, [block]);
    }
  }

  private growTo(top: number): void {
    this.paint(this.top, top, POISONED);
    this.top = top;
    this.limit = Math.min(top + OVERFLOW_REACH, this.layout.heapEnd) | 0;
  }

  private unpoison(address: number, size: number): void {
    this.paint(address, address + size, 0);
    if ((size & 7) !== 0) this.shadow[(address + size) >> GRANULE_SHIFT] = size & 7;
  }

  /** Sets the granules from the one that holds `from` up to, but without, the one that holds `to`. */
  private paint(from: number, to: number, value: number): void {
    const start = from >> GRANULE_SHIFT;
    const end = to >> GRANULE_SHIFT;
    const kept = this.initial.shadow.length;
    if (start < kept) this.repainted.push(start, Math.min(end, kept));
    if (end - start > 32) this.shadow.fill(value, start, end);
    else for (let at = start; at < end; at++) this.shadow[at] = value;
  }
}
