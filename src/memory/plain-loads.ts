import { Order } from "../module/abi.js";
import { placeIn } from "./history.js";
import type { Access, PastStore } from "./model.js";

const ENTRIES = 1024;
const RECORD_SHIFT = 3;

enum Field {
  Cell = 0,
  Bytes = 1,
  Cpu = 2,
  Time = 3,
  Step = 4,
  Thread = 5,
  Blame = 6,
}

/** Each half of a cell has an entry, since two variables often share one. */
const at = (cell: number, bytes: number): number =>
  ((cell * 2 + ((bytes & 15) === 0 ? 1 : 0)) & (ENTRIES - 1)) << RECORD_SHIFT;

/**
 * A recent plain load of each word, which a store on another CPU may overtake. A cache: losing an
 * entry only loses a chance to show a race.
 */
export class PlainLoads {
  /** Loads from before this time are complete. */
  horizon = 0;
  private readonly records = new Int32Array(ENTRIES << RECORD_SHIFT);

  remember(access: Access, cell: number, bytes: number, time: number, step: number): void {
    const { records } = this;
    const record = at(cell, bytes);
    records[record + Field.Cell] = cell;
    records[record + Field.Bytes] = bytes;
    records[record + Field.Cpu] = access.cpu;
    records[record + Field.Time] = time;
    records[record + Field.Step] = step;
    records[record + Field.Thread] = access.id;
    records[record + Field.Blame] = access.blame;
  }

  /** Whether a CPU other than `cpu` has loaded any of these bytes. */
  conflicts(cpu: number, cell: number, bytes: number): boolean {
    const { records } = this;
    const record = at(cell, bytes);
    return (
      records[record + Field.Cpu] !== cpu &&
      records[record + Field.Cell] === cell &&
      records[record + Field.Time] >= this.horizon &&
      (records[record + Field.Bytes] & bytes) !== 0
    );
  }

  cpu(cell: number, bytes: number): number {
    return this.records[at(cell, bytes) + Field.Cpu];
  }

  time(cell: number, bytes: number): number {
    return this.records[at(cell, bytes) + Field.Time];
  }

  /** Forgets the cells from `first` to `last`, and perhaps others. `time` is later than every load. */
  forget(first: number, last: number, time: number): void {
    if (last - first >= ENTRIES / 8) {
      this.horizon = time;
      return;
    }
    for (let word = first * 2; word < (last + 1) * 2; word++) {
      const record = (word & (ENTRIES - 1)) << RECORD_SHIFT;
      if (this.records[record + Field.Cell] === word >> 1) this.records[record + Field.Bytes] = 0;
    }
  }

  clear(): void {
    this.records.fill(0);
  }

  describe(cell: number, bytes: number, into: PastStore): PastStore {
    const record = at(cell, bytes);
    into.isLoad = true;
    into.step = this.records[record + Field.Step];
    into.thread = this.records[record + Field.Thread];
    into.blame = this.records[record + Field.Blame];
    into.order = Order.Plain;
    into.unchecked = false;
    return placeIn(into, cell, bytes & this.records[record + Field.Bytes]);
  }
}
