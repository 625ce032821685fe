import type { Observer } from "../../machine/observer.js";
import type { MachineView, ThreadView } from "../../machine/view.js";
import type { Finding } from "../../model/finding.js";
import { ExclusiveFlag, SiteBits } from "../../module/abi.js";
import { Op } from "../../schedule/scheduler.js";
import { kindOf, MARKED, WRITE } from "./access-kind.js";
import { pairKey, pastSide, type RaceSide, raceFinding } from "./finding.js";
import { type Watchpoint, WatchTable } from "./watch-table.js";

const WORD = 4;
const CMPXCHG_BITS = SiteBits.FieldMask << SiteBits.FailureOrderShift;

export interface WatchFilters {
  valueChangeOnly: boolean;
  plainWritesAtomic: boolean;
}

/**
 * What KCSAN and DataCollider share: a thread that is paused in front of an access holds a
 * watchpoint, and a conflicting access by anyone else is a race. Subclasses say which pauses count.
 */
export abstract class Watcher implements Observer {
  private readonly table = new WatchTable();
  /** Each thread's own watchpoint, by id. */
  private readonly own: Watchpoint[] = [];
  /** Those of scoped assertions; one that is not set is spare. */
  private readonly scopes: Watchpoint[] = [];
  /** With KASAN on, a race with a free is its use after free, not a second bug. */
  private readonly watchesFrees: boolean;

  /** The race being reported. Fields, because a closure would cost an allocation at every hit. */
  private hit!: Watchpoint;
  private hitter!: ThreadView;

  constructor(
    protected readonly machine: MachineView,
    private readonly detector: "kcsan" | "collider",
    protected readonly filters: WatchFilters,
  ) {
    this.watchesFrees = !machine.options.detect.includes("kasan");
  }

  abstract paused(thread: ThreadView): void;

  begin(): void {
    this.table.clear();
  }

  access(thread: ThreadView): void {
    const { table } = this;
    if (table.count !== 0) {
      const { id } = thread;
      if (id < this.own.length && this.own[id].list >= 0) this.resume(this.own[id], thread);
      if (table.mayOverlap(thread.address, thread.size)) this.check(thread);
    }
    if (thread.op === Op.Assert) this.updateScopes(thread);
  }

  returned(thread: ThreadView): void {
    const { scopes } = this;
    for (let i = 0; i < scopes.length; i++)
      if (scopes[i].list >= 0 && scopes[i].thread === thread) this.table.unset(scopes[i]);
  }

  /** An access's kind, after the filter that takes aligned plain writes for atomic. */
  protected kindOf(thread: ThreadView): number {
    const kind = kindOf(thread);
    return thread.op === Op.Store && this.isAssumedAtomic(thread.address, thread.size) ? kind | MARKED : kind;
  }

  protected isAssumedAtomic(address: number, size: number): boolean {
    return this.filters.plainWritesAtomic && size <= WORD && address % size === 0;
  }

  protected watch(thread: ThreadView): void {
    const { id, op } = thread;
    if (thread.unchecked || thread.size === 0 || (op === Op.Free && !this.watchesFrees)) return;
    while (this.own.length <= id) this.own.push(this.table.create(thread));
    const point = this.own[id];
    if (point.list >= 0) return;
    // A compare-and-exchange may yet fail, and then it is only a read.
    const mayOnlyRead = op === Op.Update && (this.machine.symbols.bits[thread.site] & CMPXCHG_BITS) !== 0;
    this.set(point, thread, mayOnlyRead ? MARKED : this.kindOf(thread));
  }

  private set(point: Watchpoint, thread: ThreadView, kind: number): void {
    const { address, size, op } = thread;
    const { ram } = this.machine;
    point.thread = thread;
    point.address = address;
    point.size = size;
    point.kind = kind;
    point.blame = thread.blame;
    point.mask = op === Op.Assert ? thread.value : 0;
    const comparable = isScalar(size) && address >= 0 && address + size <= ram.bytes.length;
    point.seen = !comparable || (kind & MARKED) !== 0 || op === Op.StoreRange || op === Op.Free;
    if (comparable) {
      point.value = ram.read(address, size);
      point.high = ram.readHigh(address, size);
    }
    this.table.set(point);
  }

  private resume(point: Watchpoint, thread: ThreadView): void {
    this.table.unset(point);
    if (point.seen) return;
    const changed =
      thread.op === Op.Store
        ? thread.oldValue !== point.value || (point.size === 8 && thread.oldHigh !== point.high)
        : this.hasChanged(point);
    if (changed) this.reportUnknownOrigin(point, thread);
  }

  private hasChanged({ address, size, value, high, mask }: Watchpoint): boolean {
    const { ram } = this.machine;
    const difference = ram.read(address, size) ^ value;
    return mask !== 0 ? (difference & mask) !== 0 : difference !== 0 || ram.readHigh(address, size) !== high;
  }

  private check(thread: ThreadView): void {
    const { table } = this;
    const { address, size } = thread;
    if (size === 0) return;
    const kind = this.kindOf(thread);
    const count = table.find(address, size, kind);
    if (count === 0) return;
    // As in Linux, a __no_kcsan function is not seen at all, so what it writes is of unknown origin.
    if (this.machine.symbols.bits[thread.site] & SiteBits.Unchecked) return;
    if (!thread.unchecked && (thread.op !== Op.Free || this.watchesFrees)) {
      for (let i = 0; i < count; i++) if (this.isRace(table.hits[i], thread)) this.reportOverlap(table.hits[i], thread);
    }
    if ((kind & WRITE) === 0 || thread.op === Op.Assert) return;
    const all = table.find(address, size, kind | MARKED, table.count);
    for (let i = 0; i < all; i++) table.hits[i].seen = true;
  }

  private isRace(point: Watchpoint, thread: ThreadView): boolean {
    if (point.thread === thread) return false;
    if (point.mask !== 0) return !isScalar(point.size) || this.hasChanged(point);
    // What a paused write will change is seen when the two meet the other way round.
    if (thread.op === Op.Assert) return thread.value === 0;
    if (!this.filters.valueChangeOnly || point.scopeStep >= 0 || point.thread.op === Op.Assert) return true;
    return changedValue(thread);
  }

  private updateScopes(thread: ThreadView): void {
    const { flags, address } = thread;
    if (flags & ExclusiveFlag.End) {
      const scope = this.scopes.findLast(
        (each) => each.list >= 0 && each.thread === thread && each.address === address,
      );
      if (scope) this.table.unset(scope);
    } else if (flags & ExclusiveFlag.Begin && !thread.unchecked && thread.size > 0) {
      let scope = this.scopes.find((each) => each.list < 0);
      if (!scope) {
        scope = this.table.create(thread);
        this.scopes.push(scope);
      }
      scope.scopeStep = this.machine.steps;
      this.set(scope, thread, kindOf(thread));
    }
  }

  private reportOverlap(point: Watchpoint, thread: ThreadView): void {
    this.hit = point;
    this.hitter = thread;
    const asserted = thread.op === Op.Assert || point.scopeStep >= 0 || point.thread.op === Op.Assert;
    const key = pairKey(this.machine, point.blame, thread.blame) * 2 + Number(asserted);
    this.machine.report(this.detector, key, this.describeOverlap);
  }

  private readonly describeOverlap = (): Finding => {
    const { machine, hit, hitter, detector } = this;
    const running: RaceSide = { blame: hitter.blame, record: machine.describeAccess(hitter) };
    const sides =
      hit.scopeStep >= 0
        ? [this.scopeSide(hit), running]
        : [running, { blame: hit.blame, record: machine.describeAccess(hit.thread) }];
    // The narrower access names the variable better: a member, not the struct that memcpy moves.
    const namer = hit.scopeStep < 0 && hit.size < hitter.size ? hit.thread : hitter;
    const object = machine.describeObject(Math.max(hit.address, hitter.address), namer.site);
    return raceFinding(machine, { detector, how: "overlap", object }, sides);
  };

  private scopeSide({ thread, scopeStep: step, blame, kind, address, size }: Watchpoint): RaceSide {
    const { record } = pastSide(this.machine, { thread: thread.id, step, blame, kind, address, size });
    return { blame, record: { ...record, access: "assert" } };
  }

  private reportUnknownOrigin(point: Watchpoint, thread: ThreadView): void {
    const { machine, detector } = this;
    machine.report(`${detector} unknown origin`, thread.blame * 2 + Number(thread.op === Op.Assert), () => {
      const { address, size } = point;
      const stored = thread.op === Op.Store;
      const low = stored ? thread.oldValue : machine.ram.read(address, size);
      const high = stored ? thread.oldHigh : machine.ram.readHigh(address, size);
      const values = { oldValue: hex(size, point.value, point.high), value: hex(size, low, high) };
      const side = { blame: thread.blame, record: { ...machine.describeAccess(thread), ...values } };
      const object = machine.describeObject(address, thread.site);
      return raceFinding(machine, { detector, how: "unknown-origin", object }, [side]);
    });
  }
}

function isScalar(size: number): boolean {
  return size === 4 || size === 8 || size === 1 || size === 2;
}

/** Whether the access just made changed memory. A range is taken to have. */
function changedValue(thread: ThreadView): boolean {
  const { op } = thread;
  if (op !== Op.Store && op !== Op.Update) return op === Op.StoreRange || op === Op.Free;
  return thread.value !== thread.oldValue || thread.high !== thread.oldHigh;
}

function hex(size: number, low: number, high: number): string {
  const value = BigInt.asUintN(size * 8, (BigInt(high) << 32n) | BigInt(low >>> 0));
  return `0x${value.toString(16).padStart(size * 2, "0")}`;
}
