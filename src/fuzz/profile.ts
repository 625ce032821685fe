import type { Observer } from "../machine/observer.js";
import type { MachineView, ThreadView } from "../machine/view.js";
import type { Comparison } from "../program/substitute.js";
import { mix } from "./hash.js";

const MAX_COMPARISONS = 256;
const MAX_PER_SITE = 6;
const MAX_COMPARED_BYTES = 64;

/** Collects, in a profiled execution, what its syscalls compared. */
export class Profile implements Observer {
  comparisons: Comparison[] = [];
  private readonly seen = new Set<number>();
  private readonly perSite = new Map<number, number>();
  private syscall = -1;

  constructor(private readonly machine: MachineView) {}

  begin(): void {
    this.comparisons = [];
    this.seen.clear();
    this.perSite.clear();
  }

  called(thread: ThreadView): void {
    this.syscall = thread.syscall;
  }

  access(thread: ThreadView): void {
    this.syscall = thread.syscall;
  }

  compared(site: number, aLow: number, aHigh: number, bLow: number, bHigh: number): void {
    if ((aLow === bLow && aHigh === bHigh) || !this.wants(site, mix(aLow ^ aHigh, bLow ^ bHigh))) return;
    const size = this.machine.symbols.bits[site] & 0xf || 4;
    const bytes = (low: number, high: number): Uint8Array => new Uint8Array(Int32Array.of(low, high).buffer, 0, size);
    this.add(site, bytes(aLow, aHigh), bytes(bLow, bHigh), true);
  }

  comparedBytes(site: number, a: number, b: number, size: number): void {
    const { bytes } = this.machine.ram;
    const [left, right] = [a >>> 0, b >>> 0].map((start) =>
      bytes.slice(start, start + Math.min(size, MAX_COMPARED_BYTES)),
    );
    if (left.length === 0 || left.length !== right.length || Buffer.compare(left, right) === 0) return;
    if (this.wants(site, [...left, ...right].reduce(mix))) this.add(site, left, right, false);
  }

  /** Either side may be the one that came from an argument. */
  private add(site: number, a: Uint8Array, b: Uint8Array, numeric: boolean): void {
    const { syscall } = this;
    this.comparisons.push(
      { site, syscall, seen: a, wanted: b, numeric },
      { site, syscall, seen: b, wanted: a, numeric },
    );
  }

  private wants(site: number, operands: number): boolean {
    const count = this.perSite.get(site) ?? 0;
    if (count === MAX_PER_SITE || this.comparisons.length >= 2 * MAX_COMPARISONS) return false;
    if (!this.isFirst(mix(operands, ~site))) return false;
    this.perSite.set(site, count + 1);
    return true;
  }

  private isFirst(key: number): boolean {
    const small = key >> 2;
    return !this.seen.has(small) && Boolean(this.seen.add(small));
  }
}
