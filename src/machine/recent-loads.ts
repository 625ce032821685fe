import type { Ram } from "../memory/ram.js";

const CAPACITY = 16;
const FIELDS = 4;

export interface RecentLoad {
  address: number;
  size: number;
  value: number;
  blame: number;
}

const NONE: readonly RecentLoad[] = [];

/** The last loads that decided a thread's branches: when it sleeps, its condition is among them. */
export class RecentLoads {
  /** While set, receives every load as well. */
  log: RecentLoad[] | undefined = undefined;
  private readonly ring = new Int32Array(CAPACITY * FIELDS);
  private count = 0;

  reset(): void {
    this.count = 0;
  }

  add(address: number, size: number, value: number, blame: number): void {
    const at = this.at(this.count++);
    this.ring[at] = address;
    this.ring[at + 1] = size;
    this.ring[at + 2] = value;
    this.ring[at + 3] = blame;
    this.log?.push({ address, size, value, blame });
  }

  /** For each address that has changed since it was last loaded, that load; newest first. */
  outdated(ram: Ram): readonly RecentLoad[] {
    let loads = NONE;
    for (let i = this.count - 1; i >= Math.max(0, this.count - CAPACITY); i--) {
      const load = this.at(i);
      if (ram.read(this.ring[load], this.ring[load + 1]) === this.ring[load + 2] || this.isReloaded(i)) continue;
      loads = [...loads, this.describe(load)];
    }
    return loads;
  }

  all(): RecentLoad[] {
    return Array.from({ length: Math.min(this.count, CAPACITY) }, (_, i) => this.describe(i * FIELDS));
  }

  private at(index: number): number {
    return (index & (CAPACITY - 1)) * FIELDS;
  }

  private isReloaded(index: number): boolean {
    for (let i = index + 1; i < this.count; i++) if (this.ring[this.at(i)] === this.ring[this.at(index)]) return true;
    return false;
  }

  private describe(at: number): RecentLoad {
    const { ring } = this;
    return { address: ring[at], size: ring[at + 1], value: ring[at + 2], blame: ring[at + 3] };
  }
}
