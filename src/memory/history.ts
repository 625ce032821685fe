import type { Order } from "../module/abi.js";
import type { Access, PastStore } from "./model.js";
import type { Ram } from "./ram.js";

/** How many stores can be in flight. Older ones have reached every CPU. */
export const WINDOW = 256;
export const SLOT_MASK = WINDOW - 1;
/** Stores leave the window a block at a time, so that a set of them is a few whole words. */
export const BLOCK_SHIFT = 5;
const BLOCK_MASK = (1 << BLOCK_SHIFT) - 1;

/** Memory is tracked in aligned cells. A store within one cell is atomic. */
export const CELL_SIZE = 8;
export const CELL_SHIFT = 3;
const BUCKET_MASK = 4095;

/** The `deadline` of a store that nothing has forced to arrive. */
export const NEVER = 0x7fffffff;

/** The bytes of its cell that an access touches, a bit for each. */
export function byteMask(address: number, size: number): number {
  return ((1 << size) - 1) << (address & (CELL_SIZE - 1));
}

enum Field {
  Cell = 0,
  Bytes = 1,
  /** The store before it in its bucket, which for the same bytes is coherence order. */
  Previous = 2,
  Cpu = 3,
  Time = 4,
  Deadline = 5,
  /** The cell as it was before, and as the store left it: two words each. */
  Before = 6,
  After = 8,
  Step = 10,
  Thread = 11,
  Blame = 12,
  Flags = 13,
}
const RECORD_SHIFT = 4;

enum Flag {
  OrderMask = 7,
  Unchecked = 8,
  Update = 16,
}

const at = (store: number): number => (store & SLOT_MASK) << RECORD_SHIFT;

/** The bits of a word that the low four bits of a byte mask select. */
const WORD_BITS = Int32Array.from({ length: 16 }, (_, mask) =>
  [0, 1, 2, 3].reduce((bits, byte) => bits | (((mask >> byte) & 1) * (0xff << (byte * 8))), 0),
);

/**
 * The most recent stores, as an undo log over `Ram`. A store is known by its number, and 0 is none.
 * Numbers keep growing from one execution to the next, so forgetting is only moving `horizon`.
 */
export class StoreHistory {
  /** Stores up to this one have reached every CPU, and their records are gone. */
  horizon = WINDOW - 1;
  last = WINDOW - 1;
  private readonly buckets = new Int32Array(BUCKET_MASK + 1);
  private readonly records = new Int32Array(WINDOW << RECORD_SHIFT);

  constructor(private readonly ram: Ram) {}

  /** Starts on a fresh window, so that an execution does not depend on those before it. */
  reset(): void {
    this.last |= SLOT_MASK;
    this.horizon = this.last;
  }

  restartNumbering(): void {
    this.last = WINDOW - 1;
    this.buckets.fill(0);
  }

  settle(): void {
    this.horizon = this.last;
  }

  /** The last store in coherence order to any of these bytes, if it is in flight. */
  newest(cell: number, bytes: number): number {
    return this.search(this.buckets[cell & BUCKET_MASK], cell, bytes);
  }

  /** The store before this one in coherence order to any of these bytes of its cell. */
  older(store: number, bytes: number): number {
    const record = at(store);
    return this.search(this.records[record + Field.Previous], this.records[record + Field.Cell], bytes);
  }

  cell(store: number): number {
    return this.records[at(store) + Field.Cell];
  }

  bytes(store: number): number {
    return this.records[at(store) + Field.Bytes];
  }

  cpu(store: number): number {
    return this.records[at(store) + Field.Cpu];
  }

  time(store: number): number {
    return this.records[at(store) + Field.Time];
  }

  step(store: number): number {
    return this.records[at(store) + Field.Step];
  }

  isUpdate(store: number): boolean {
    return (this.records[at(store) + Field.Flags] & Flag.Update) !== 0;
  }

  /** The time by which it has reached every CPU. */
  deadline(store: number): number {
    return this.records[at(store) + Field.Deadline];
  }

  hasten(store: number, deadline: number): void {
    if (deadline < this.deadline(store)) this.records[at(store) + Field.Deadline] = deadline;
  }

  /** Records a store that is last in coherence order. Write it to `Ram` next, then call `written`. */
  append(access: Access, cell: number, bytes: number, time: number, step: number, isUpdate: boolean): number {
    const { records } = this;
    const store = ++this.last;
    if ((store & BLOCK_MASK) === 0) this.horizon = Math.max(this.horizon, store - WINDOW + BLOCK_MASK);
    const record = at(store);
    records[record + Field.Cell] = cell;
    records[record + Field.Bytes] = bytes;
    records[record + Field.Previous] = this.buckets[cell & BUCKET_MASK];
    records[record + Field.Cpu] = access.cpu;
    records[record + Field.Time] = time;
    records[record + Field.Deadline] = NEVER;
    this.copyCell(cell, record + Field.Before);
    records[record + Field.Step] = step;
    records[record + Field.Thread] = access.id;
    records[record + Field.Blame] = access.blame;
    records[record + Field.Flags] =
      access.order | (access.unchecked ? Flag.Unchecked : 0) | (isUpdate ? Flag.Update : 0);
    this.buckets[cell & BUCKET_MASK] = store;
    return store;
  }

  written(store: number): void {
    this.copyCell(this.cell(store), at(store) + Field.After);
  }

  /** Moves the store just written to before `later`, a store to the same bytes, and restores `Ram`. */
  moveBefore(store: number, later: number): void {
    const { records } = this;
    const [record, laterRecord, cell] = [at(store), at(later), this.cell(store)];
    for (let half = 0; half < 2; half++) {
      this.ram.words[cell * 2 + half] = records[record + Field.Before + half];
      records[record + Field.Before + half] = records[laterRecord + Field.Before + half];
      records[laterRecord + Field.Before + half] = records[record + Field.After + half];
    }
    // Recording the store may have pushed `later` out of the window, and then nobody can read the store.
    this.buckets[cell & BUCKET_MASK] = records[record + Field.Previous];
    records[record + Field.Previous] = records[laterRecord + Field.Previous];
    records[laterRecord + Field.Previous] = store;
  }

  /** Whether `Ram` still holds what the store wrote. It does not if a stack frame has reused the place. */
  isIntact(store: number, bytes: number): boolean {
    const shared = bytes & this.bytes(store);
    const after = at(store) + Field.After;
    const word = this.cell(store) * 2;
    const low = (this.ram.words[word] ^ this.records[after]) & WORD_BITS[shared & 15];
    const high = (this.ram.words[word + 1] ^ this.records[after + 1]) & WORD_BITS[shared >> 4];
    return (low | high) === 0;
  }

  /** Takes the store out of a copy of its cell. */
  undo(store: number, cell: Int32Array): void {
    for (let half = 0; half < 2; half++) {
      const bits = WORD_BITS[(this.bytes(store) >> (half * 4)) & 15];
      cell[half] = (cell[half] & ~bits) | (this.records[at(store) + Field.Before + half] & bits);
    }
  }

  /** `bytes` are those of the access that passed it. */
  describe(store: number, bytes: number, into: PastStore): PastStore {
    const record = at(store);
    const flags = this.records[record + Field.Flags];
    into.isLoad = false;
    into.step = this.step(store);
    into.thread = this.records[record + Field.Thread];
    into.blame = this.records[record + Field.Blame];
    into.order = (flags & Flag.OrderMask) as Order;
    into.unchecked = (flags & Flag.Unchecked) !== 0;
    return placeIn(into, this.cell(store), bytes & this.bytes(store));
  }

  private copyCell(cell: number, field: number): void {
    const { words } = this.ram;
    this.records[field] = words[cell * 2];
    this.records[field + 1] = words[cell * 2 + 1];
  }

  private search(from: number, cell: number, bytes: number): number {
    const { records, horizon } = this;
    for (let store = from; store > horizon; store = records[at(store) + Field.Previous]) {
      const record = at(store);
      if (records[record + Field.Cell] === cell && (records[record + Field.Bytes] & bytes) !== 0) return store;
    }
    return 0;
  }
}

/** Sets the address and size of `past` to adjacent bytes of a cell. */
export function placeIn(past: PastStore, cell: number, bytes: number): PastStore {
  const first = 31 - Math.clz32(bytes & -bytes);
  past.address = cell * CELL_SIZE + first;
  past.size = 32 - Math.clz32(bytes) - first;
  return past;
}
