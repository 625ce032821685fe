import { IntList } from "../../util/int-list.js";

const PAGE_SHIFT = 10;

/** An integer for each granule of memory, 0 at first. Only pages that were written take room or time to clear. */
export class Shadow {
  /** By page: where its slots begin in `slots`, plus one. */
  private readonly directory: Int32Array;
  private readonly pages = new IntList();
  private readonly slots = new IntList();
  private readonly slotsPerPage: number;

  constructor(
    memoryBytes: number,
    private readonly granuleShift: number,
  ) {
    this.directory = new Int32Array((memoryBytes >>> PAGE_SHIFT) + 1);
    this.slotsPerPage = 1 << (PAGE_SHIFT - granuleShift);
  }

  clear(): void {
    for (let i = 0; i < this.pages.length; i++) this.directory[this.pages.items[i]] = 0;
    this.pages.length = this.slots.length = 0;
  }

  get(address: number): number {
    const base = this.directory[address >>> PAGE_SHIFT];
    return base === 0 ? 0 : this.slots.items[base - 1 + this.offsetOf(address)];
  }

  set(address: number, value: number): void {
    const page = address >>> PAGE_SHIFT;
    if (this.directory[page] === 0) {
      const start = this.slots.extend(this.slotsPerPage);
      this.slots.items.fill(0, start, start + this.slotsPerPage);
      this.directory[page] = start + 1;
      this.pages.push(page);
    }
    this.slots.items[this.directory[page] - 1 + this.offsetOf(address)] = value;
  }

  /** Zeroes every granule that the range touches. */
  erase(address: number, size: number): void {
    const last = address + size - 1;
    for (let from = address; from <= last; from = ((from >>> PAGE_SHIFT) + 1) << PAGE_SHIFT) {
      const base = this.directory[from >>> PAGE_SHIFT] - 1;
      if (base < 0) continue;
      const end = from >>> PAGE_SHIFT === last >>> PAGE_SHIFT ? this.offsetOf(last) + 1 : this.slotsPerPage;
      this.slots.items.fill(0, base + this.offsetOf(from), base + end);
    }
  }

  private offsetOf(address: number): number {
    return (address >>> this.granuleShift) & (this.slotsPerPage - 1);
  }
}
