import type { ThreadView } from "../../machine/view.js";
import { conflicts, KIND_COUNT } from "./access-kind.js";

const BUCKETS = 1024;
/** Level 0 holds what lies within one 8-byte granule; the others, ranges no longer than their granule. */
const LEVEL_SHIFTS = [3, 7, 12, 30];
/** More threads than this at one address add hits, not bugs. */
const MAX_HITS = 8;

export class Watchpoint {
  address = 0;
  size = 0;
  kind = 0;
  blame = 0;
  /** When a scoped assertion began; -1 for a paused access. */
  scopeStep = -1;
  /** The bits that `ASSERT_EXCLUSIVE_BITS` claims, or 0. */
  mask = 0;
  /** What memory held when it was set. */
  value = 0;
  high = 0;
  /** A write that explains a change of value has been seen. */
  seen = false;

  /** The list that it is on, or -1 while it is not set. */
  list = -1;
  next = 0;
  previous = 0;

  constructor(
    readonly index: number,
    public thread: ThreadView,
  ) {}
}

/**
 * Watchpoints hashed by address, with a list for each kind of access, so that a look-up meets only
 * those that it conflicts with, however many threads wait to read the same word.
 */
export class WatchTable {
  count = 0;
  /** The results of the last `find`. */
  readonly hits: Watchpoint[] = [];
  private hitCount = 0;
  /** Index 0 ends a list. */
  private readonly points: Watchpoint[] = [];
  private readonly heads = new Int32Array(LEVEL_SHIFTS.length * BUCKETS * KIND_COUNT);
  private readonly levelCounts = new Int32Array(LEVEL_SHIFTS.length);
  /** By bucket of level 0: how many watchpoints it has, of any kind. */
  private readonly narrowCounts = new Int32Array(BUCKETS);
  private wideCount = 0;

  create(thread: ThreadView): Watchpoint {
    if (this.points.length === 0) this.points.push(new Watchpoint(0, thread));
    const point = new Watchpoint(this.points.length, thread);
    this.points.push(point);
    return point;
  }

  set(point: Watchpoint): void {
    const { address, size } = point;
    let level = (address & 7) + size <= 8 ? 0 : 1;
    while (level < LEVEL_SHIFTS.length - 1 && size > 1 << LEVEL_SHIFTS[level]) level++;
    const list = (level * BUCKETS + ((address >>> LEVEL_SHIFTS[level]) & (BUCKETS - 1))) * KIND_COUNT + point.kind;
    point.list = list;
    point.previous = 0;
    point.next = this.heads[list];
    this.points[point.next].previous = point.index;
    this.heads[list] = point.index;
    this.levelCounts[level]++;
    if (level === 0) this.narrowCounts[(address >>> 3) & (BUCKETS - 1)]++;
    else this.wideCount++;
    this.count++;
  }

  unset(point: Watchpoint): void {
    if (point.previous === 0) this.heads[point.list] = point.next;
    else this.points[point.previous].next = point.next;
    this.points[point.next].previous = point.previous;
    const level = (point.list / (BUCKETS * KIND_COUNT)) | 0;
    this.levelCounts[level]--;
    if (level === 0) this.narrowCounts[(point.address >>> 3) & (BUCKETS - 1)]--;
    else this.wideCount--;
    point.list = -1;
    this.count--;
  }

  clear(): void {
    for (let i = 1; this.count > 0; i++) if (this.points[i].list >= 0) this.unset(this.points[i]);
  }

  /** False for nearly every access: `find` would find nothing. */
  mayOverlap(address: number, size: number): boolean {
    return (this.narrowCounts[(address >>> 3) & (BUCKETS - 1)] | this.wideCount) !== 0 || (address & 7) + size > 8;
  }

  /** Puts in `hits` up to a few watchpoints that share a byte with the access and conflict with it. */
  find(address: number, size: number, kind: number, limit = MAX_HITS): number {
    this.hitCount = 0;
    if (this.levelCounts[0] > 0) this.search(0, address >>> 3, (address + size - 1) >>> 3, address, size, kind, limit);
    if (this.wideCount === 0) return this.hitCount;
    for (let level = 1; level < LEVEL_SHIFTS.length; level++) {
      if (this.levelCounts[level] === 0) continue;
      const shift = LEVEL_SHIFTS[level];
      this.search(level, (address >>> shift) - 1, (address + size - 1) >>> shift, address, size, kind, limit);
    }
    return this.hitCount;
  }

  private search(
    level: number,
    first: number,
    last: number,
    address: number,
    size: number,
    kind: number,
    limit: number,
  ): void {
    const { heads } = this;
    const end = Math.min(last, first + BUCKETS - 1);
    for (let granule = first; granule <= end; granule++) {
      const lists = (level * BUCKETS + (granule & (BUCKETS - 1))) * KIND_COUNT;
      if ((heads[lists] | heads[lists + 1] | heads[lists + 2] | heads[lists + 3]) === 0) continue;
      for (let other = 0; other < KIND_COUNT; other++) {
        if (conflicts(kind, other)) this.collect(heads[lists + other], address, size, limit);
      }
    }
  }

  private collect(head: number, address: number, size: number, limit: number): void {
    for (let at = head; at !== 0 && this.hitCount < limit; at = this.points[at].next) {
      const point = this.points[at];
      if (point.address < address + size && address < point.address + point.size) this.hits[this.hitCount++] = point;
    }
  }
}
