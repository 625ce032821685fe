import { Order } from "../module/abi.js";
import { byteMask, CELL_SHIFT, CELL_SIZE, StoreHistory, WINDOW } from "./history.js";
import type { Access, ModelHost, PastStore } from "./model.js";
import type { Ram } from "./ram.js";

/** The most stores to one place that an access can pass. */
export const MAX_PASSED = 15;
/** Of a longer range, only this many cells at each end are in flight; the rest arrives everywhere at once. */
const EDGE_CELLS = 8;
/** Store numbers and times start again before they could overflow within an execution. */
const RENUMBER_AT = 1 << 29;

/** The bytes of `cell` that lie in the range. */
export function bytesWithin(cell: number, address: number, size: number): number {
  const start = Math.max(address, cell * CELL_SIZE);
  return byteMask(start, Math.min(address + size, (cell + 1) * CELL_SIZE) - start);
}

/**
 * What `tso` and `weak` share: a history of stores, the splitting of accesses into cells, and the
 * reading of stale values. A subclass says which stores a load may pass, and what reading one implies.
 */
export abstract class RelaxedModel {
  alone = false;
  protected readonly ram: Ram;
  protected readonly history: StoreHistory;
  /** Ticks at every store and every barrier. It never goes back, so old times need no reset. */
  protected clock = 0;
  protected readonly past: PastStore = {
    isLoad: false,
    step: 0,
    thread: 0,
    blame: 0,
    order: Order.Plain,
    unchecked: false,
    address: 0,
    size: 0,
  };
  /** The answer to the load under way: a load of many cells asks once. -1 before it has asked. */
  private staleness = -1;
  private readonly staleCell = new Int32Array(2);
  private readonly staleBytes = new Uint8Array(this.staleCell.buffer);
  private readonly scalar = new DataView(new ArrayBuffer(CELL_SIZE));
  private readonly scalarBytes = new Uint8Array(this.scalar.buffer);

  constructor(protected readonly host: ModelHost) {
    this.ram = host.ram;
    this.history = new StoreHistory(host.ram);
  }

  /** How many stores to `bytes` the load may pass, from `newest` back. */
  protected abstract passable(access: Access, newest: number, bytes: number): number;
  /** The load takes `bytes` from `source` and the stores before it. 0 is a value that all have seen. */
  protected abstract observe(access: Access, source: number, bytes: number, isStale: boolean): void;
  /** The load has read all of its cells. */
  protected abstract loaded(access: Access): void;
  /** `store` is the part of the access that lies in one cell. */
  protected abstract stored(access: Access, store: number): void;
  /** The access writes cells that the history leaves out, so whoever reads them must need no ordering. */
  protected abstract storedUntracked(access: Access): void;
  /** Drops everything that holds a store number or a time. */
  protected abstract discardState(): void;

  reset(): void {
    if (this.history.last > RENUMBER_AT || this.clock > RENUMBER_AT) {
      this.history.restartNumbering();
      this.clock = 0;
      this.discardState();
    }
    this.history.reset();
  }

  settle(): void {
    this.history.settle();
  }

  load(access: Access): void {
    const { address, size } = access;
    access.value = this.ram.read(address, size);
    access.high = this.ram.readHigh(address, size);
    if ((address & (CELL_SIZE - 1)) + size > CELL_SIZE) this.loadStraddling(access);
    else {
      const bytes = byteMask(address, size);
      const newest = this.history.newest(address >>> CELL_SHIFT, bytes);
      if (newest !== 0) {
        this.staleness = -1;
        if (this.readCell(access, newest, bytes)) this.takeStaleScalar(access);
      }
    }
    this.loaded(access);
  }

  loadRange(access: Access, into: Uint8Array): void {
    this.ram.readRange(access.address, access.size, into);
    this.staleness = -1;
    this.readCells(access, into);
    this.loaded(access);
  }

  store(access: Access): void {
    this.writeScalar(access, false);
  }

  storeRange(access: Access, from: Uint8Array): void {
    const { address, size } = access;
    const before = this.history.last;
    if (!this.alone && size > 0) {
      const first = address >>> CELL_SHIFT;
      const last = (address + size - 1) >>> CELL_SHIFT;
      if (last - first < 2 * EDGE_CELLS) this.appendCells(access, first, last, false);
      else {
        this.storedUntracked(access);
        this.forget(address, size);
        this.appendCells(access, first, first + EDGE_CELLS - 1, false);
        this.appendCells(access, last - EDGE_CELLS + 1, last, false);
      }
    }
    this.ram.writeRange(address, size, from);
    this.completeStores(access, before);
  }

  forget(address: number, size: number): void {
    if (size === 0) return;
    const { history } = this;
    const first = address >>> CELL_SHIFT;
    const last = (address + size - 1) >>> CELL_SHIFT;
    if (last - first >= history.last - history.horizon) {
      for (let store = history.last; store > history.horizon; store--) {
        const cell = history.cell(store);
        if (cell >= first && cell <= last && (history.bytes(store) & bytesWithin(cell, address, size)) !== 0)
          history.hasten(store, 0);
      }
      return;
    }
    for (let cell = first; cell <= last; cell++) {
      const bytes = bytesWithin(cell, address, size);
      for (let store = history.newest(cell, bytes); store !== 0; store = history.older(store, bytes))
        history.hasten(store, 0);
    }
  }

  /** Writes a scalar last in coherence order. */
  protected writeScalar(access: Access, isUpdate: boolean): void {
    const { address, size } = access;
    const before = this.history.last;
    if (!this.alone) this.appendCells(access, address >>> CELL_SHIFT, (address + size - 1) >>> CELL_SHIFT, isUpdate);
    this.ram.write(address, size, access.value, access.high);
    this.completeStores(access, before);
  }

  /** The read of a scalar that cannot be stale. */
  protected observeNewest(access: Access): void {
    this.staleness = 0;
    this.readCells(access, this.scalarBytes);
  }

  private appendCells(access: Access, first: number, last: number, isUpdate: boolean): void {
    const time = ++this.clock;
    for (let cell = first; cell <= last; cell++)
      this.history.append(
        access,
        cell,
        bytesWithin(cell, access.address, access.size),
        time,
        this.host.steps,
        isUpdate,
      );
  }

  private completeStores(access: Access, after: number): void {
    for (let store = after + 1; store <= this.history.last; store++) {
      this.history.written(store);
      this.stored(access, store);
    }
  }

  /** A marked access must not tear, so only a plain one may take its two cells from different times. */
  private loadStraddling(access: Access): void {
    this.staleness = access.order === Order.Plain ? -1 : 0;
    this.ram.readRange(access.address, access.size, this.scalarBytes);
    this.readCells(access, this.scalarBytes);
    this.takeScalar(access);
  }

  private takeStaleScalar(access: Access): void {
    this.copyStale(access.address >>> CELL_SHIFT, access, this.scalarBytes);
    this.takeScalar(access);
  }

  private takeScalar(access: Access): void {
    const { size } = access;
    const low = this.scalar.getInt32(0, true);
    access.value = size < 4 ? low & ((1 << (size * 8)) - 1) : low;
    access.high = size === 8 ? this.scalar.getInt32(4, true) : 0;
  }

  /** `into` holds the newest bytes, and receives the stale ones. */
  private readCells(access: Access, into: Uint8Array): void {
    const { history } = this;
    const { address, size } = access;
    if (size === 0) return;
    const first = address >>> CELL_SHIFT;
    const last = (address + size - 1) >>> CELL_SHIFT;
    if (last - first < WINDOW) {
      for (let cell = first; cell <= last; cell++) {
        const bytes = bytesWithin(cell, address, size);
        const newest = history.newest(cell, bytes);
        if (newest !== 0 && this.readCell(access, newest, bytes)) this.copyStale(cell, access, into);
      }
      return;
    }
    for (let store = history.horizon + 1; store <= history.last; store++) {
      const cell = history.cell(store);
      if (cell < first || cell > last) continue;
      const bytes = bytesWithin(cell, address, size);
      if (history.newest(cell, bytes) === store && this.readCell(access, store, bytes))
        this.copyStale(cell, access, into);
    }
  }

  /** Returns true if the load is stale; `staleCell` then holds what it read. */
  private readCell(access: Access, newest: number, bytes: number): boolean {
    const most = this.staleness === 0 ? 0 : this.passable(access, newest, bytes);
    if (most > 0 && this.history.isIntact(newest, bytes)) {
      if (this.staleness < 0) this.staleness = this.host.chooseRead(most + 1);
      if (this.staleness > 0) {
        this.readStale(access, newest, bytes, Math.min(most, this.staleness));
        return true;
      }
    }
    this.observe(access, newest, bytes, false);
    return false;
  }

  private readStale(access: Access, newest: number, bytes: number, count: number): void {
    const { history, staleCell } = this;
    const word = history.cell(newest) * 2;
    staleCell[0] = this.ram.words[word];
    staleCell[1] = this.ram.words[word + 1];
    let source = newest;
    for (let passed = 0; passed < count; passed++) {
      history.undo(source, staleCell);
      source = history.older(source, bytes);
    }
    const sourceStep = source === 0 ? -1 : history.step(source);
    for (let store = newest; store !== source; store = history.older(store, bytes))
      this.host.reordered(history.describe(store, bytes, this.past), sourceStep);
    this.observe(access, source, bytes, true);
  }

  private copyStale(cell: number, access: Access, into: Uint8Array): void {
    const start = cell * CELL_SIZE;
    const end = Math.min(start + CELL_SIZE, access.address + access.size);
    for (let address = Math.max(start, access.address); address < end; address++)
      into[address - access.address] = this.staleBytes[address - start];
  }
}
