import type { Observer } from "../../machine/observer.js";
import type { BlockView, MachineView, ThreadView } from "../../machine/view.js";
import { type Fence, Order } from "../../module/abi.js";
import { Op } from "../../schedule/scheduler.js";
import { IntList } from "../../util/int-list.js";
import type { DetectorContext } from "../detector.js";
import { conflicts, kindOf, MARKED, WRITE } from "../race/access-kind.js";
import { MAX_TRACKED_RANGE, Predictor } from "../race/predictor.js";
import { Shadow } from "../race/shadow.js";
import { Ordering, type ThreadClocks } from "./ordering.js";

const GRANULE_SHIFT = 3;
const GRANULE = 1 << GRANULE_SHIFT;
/** Accesses remembered for each granule; ThreadSanitizer keeps four. */
const MAX_CELLS = 8;
/** 32 MB of cells. Past it, new memory is not tracked. */
const MAX_WORDS = 1 << 23;

/** One remembered access to a granule. A granule's cells form a list, newest first. */
enum Cell {
  Next,
  Thread,
  Tick,
  /** One bit for each byte of the granule. */
  Bytes,
  Kind,
  Blame,
  Step,
  Size,
}

/** Vector clocks, as in ThreadSanitizer and KTSAN: two conflicting accesses that nothing orders may race. */
export class HappensBefore implements Observer {
  private readonly machine: MachineView;
  private readonly ordering: Ordering;
  private readonly predictor: Predictor;
  private readonly newestCell: Shadow;
  private readonly cells = new IntList();
  /** By address: whether it can be reached only by name, so that no access to it depends on a load. */
  private readonly fixedAddresses = new Map<number, boolean>();

  constructor(context: DetectorContext) {
    this.machine = context.machine;
    this.ordering = new Ordering(this.machine);
    this.predictor = new Predictor(context, "hb");
    this.newestCell = new Shadow(this.machine.ram.bytes.length, GRANULE_SHIFT);
  }

  begin(): void {
    this.ordering.begin();
    this.predictor.begin();
    this.newestCell.clear();
    // Index 0 ends a list.
    this.cells.length = Cell.Size;
  }

  access(thread: ThreadView): void {
    const { op } = thread;
    if (op === Op.Assert || this.machine.initializing) return;
    const marked = thread.order !== Order.Plain && op <= Op.Update;
    if (marked && op !== Op.Store) this.ordering.load(thread);
    if (!thread.unchecked) this.check(thread);
    if (marked && op !== Op.Load) this.ordering.store(thread);
  }

  fence(thread: ThreadView, fence: Fence): void {
    this.ordering.fence(thread, fence);
  }

  release(thread: ThreadView, object: number): void {
    this.ordering.release(thread, object);
  }

  acquire(thread: ThreadView, object: number): void {
    this.ordering.acquire(thread, object);
  }

  allocated(_thread: ThreadView, { address, size }: BlockView): void {
    this.newestCell.erase(address, size);
    this.ordering.forget(address, size);
  }

  private check(thread: ThreadView): void {
    const { address } = thread;
    const clocks = this.ordering.of(thread);
    const kind = kindOf(thread);
    const end = address + Math.min(thread.size, MAX_TRACKED_RANGE);
    for (let granule = address & -GRANULE; granule < end; granule += GRANULE) {
      const bytes = (1 << Math.min(end - granule, GRANULE)) - (1 << Math.max(address - granule, 0));
      this.checkGranule(thread, clocks, granule, bytes, kind);
    }
  }

  private checkGranule(thread: ThreadView, clocks: ThreadClocks, granule: number, bytes: number, kind: number): void {
    const { items } = this.cells;
    let newest = this.newestCell.get(granule);
    let spare = 0;
    let kept = 0;
    for (let previous = 0, cell = newest; cell !== 0; cell = items[cell + Cell.Next]) {
      const other = items[cell + Cell.Thread];
      const shared = items[cell + Cell.Bytes] & bytes;
      const otherKind = items[cell + Cell.Kind];
      const ordered = other === thread.id || items[cell + Cell.Tick] <= clocks.acquired.get(other);
      if (!ordered && shared !== 0 && conflicts(kind, otherKind)) this.suspect(thread, clocks, cell, granule, kind);
      const superseded = ordered && shared === items[cell + Cell.Bytes] && covers(kind, otherKind);
      if (superseded || ++kept === MAX_CELLS) {
        if (previous === 0) newest = items[cell + Cell.Next];
        else items[previous + Cell.Next] = items[cell + Cell.Next];
        spare = cell;
      } else previous = cell;
    }
    if (spare === 0 && (thread.op === Op.Free || this.cells.length > MAX_WORDS)) return;
    const cell = spare || this.cells.extend(Cell.Size);
    const fields = this.cells.items;
    fields[cell + Cell.Next] = newest;
    fields[cell + Cell.Thread] = thread.id;
    fields[cell + Cell.Tick] = clocks.tick;
    fields[cell + Cell.Bytes] = bytes;
    fields[cell + Cell.Kind] = kind;
    fields[cell + Cell.Blame] = thread.blame;
    fields[cell + Cell.Step] = this.machine.steps;
    this.newestCell.set(granule, cell);
  }

  /** No acquire orders the cell's access before this one, but a dependency still may. */
  private suspect(thread: ThreadView, clocks: ThreadClocks, cell: number, granule: number, kind: number): void {
    const { items } = this.cells;
    const other = items[cell + Cell.Thread];
    const tick = items[cell + Cell.Tick];
    if (kind & WRITE && tick <= clocks.controlled.get(other)) return;
    if (tick <= clocks.observed.get(other) && !this.isFixedAddress(thread.address)) return;
    const { past } = this.predictor;
    const bytes = items[cell + Cell.Bytes];
    const first = 31 - Math.clz32(bytes & -bytes);
    past.thread = other;
    past.step = items[cell + Cell.Step];
    past.blame = items[cell + Cell.Blame];
    past.kind = items[cell + Cell.Kind];
    past.address = granule + first;
    past.size = 32 - Math.clz32(bytes) - first;
    this.predictor.predict(thread);
  }

  /** Only the `weak` model tracks dependencies, so an array's or the heap's address may have come from any load. */
  private isFixedAddress(address: number): boolean {
    if (address >= this.machine.symbols.info.dataEnd) return false;
    let fixed = this.fixedAddresses.get(address);
    if (fixed === undefined) {
      fixed = this.machine.symbols.variableAt(address)?.name.includes("[") === false;
      this.fixedAddresses.set(address, fixed);
    }
    return fixed;
  }
}

/** Whatever would conflict with the earlier kind of access conflicts with the later too. */
function covers(later: number, earlier: number): boolean {
  return (later & WRITE) >= (earlier & WRITE) && (later & MARKED) <= (earlier & MARKED);
}
