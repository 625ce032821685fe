import { Order } from "../module/abi.js";
import { placeIn } from "./history.js";
import type { Access, PastStore } from "./model.js";

const ENTRIES = 512;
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

const at = (cell: number): number => (cell & (ENTRIES - 1)) << RECORD_SHIFT;

/**
 * A recent plain load of each cell, which a store on another CPU may overtake. A cache: losing an
 * entry only loses a chance to show a race.
 */
export class PlainLoads {
  /** Loads from before this time are complete. */
  horizon = 0;
  private readonly records = new Int32Array(ENTRIES << RECORD_SHIFT);

  remember(access: Access, cell: number, bytes: number, time: number, step: number): void {
    const { records } = this;
    const record = at(cell);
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
    const record = at(cell);
    return (
      records[record + Field.Cpu] !== cpu &&
      records[record + Field.Cell] === cell &&
      records[record + Field.Time] >= this.horizon &&
      (records[record + Field.Bytes] & bytes) !== 0
    );
  }

  cpu(cell: number): number {
    return this.records[at(cell) + Field.Cpu];
  }

  time(cell: number): number {
    return this.records[at(cell) + Field.Time];
  }

  /** Forgets the cells from `first` to `last`, and perhaps others. `time` is later than every load. */
  forget(first: number, last: number, time: number): void {
    if (last - first >= ENTRIES / 4) this.horizon = time;
    else
      for (let cell = first; cell <= last; cell++)
        if (this.records[at(cell) + Field.Cell] === cell) this.records[at(cell) + Field.Bytes] = 0;
  }

  clear(): void {
    this.records.fill(0);
  }

  describe(cell: number, bytes: number, into: PastStore): PastStore {
    const record = at(cell);
    into.isLoad = true;
    into.step = this.records[record + Field.Step];
    into.thread = this.records[record + Field.Thread];
    into.blame = this.records[record + Field.Blame];
    into.order = Order.Plain;
    into.unchecked = false;
    return placeIn(into, cell, bytes & this.records[record + Field.Bytes]);
  }
}
