import type { DataType, Location, Site } from "../../module/module.js";
import { Table } from "../table.js";
import type { Unit } from "../unit.js";

/** The module-wide tables, into which each file's indices are translated. */
export class Tables {
  readonly files = new Table<string>();
  readonly locations = new Table<Location>();
  readonly types = new Table<DataType>();
  readonly sites: Site[] = [];
  /** For each counter, the locations that it vouches for. */
  readonly counters: number[][] = [];
  private readonly translated = new Map<Location, number>();

  constructor(private readonly normalize: (path: string) => string) {}

  location(unit: Unit, index: number): number {
    if (index < 0) return -1;
    const own = unit.locations[index];
    const found =
      this.translated.get(own) ??
      this.locations.add({
        ...own,
        file: this.files.add(this.normalize(unit.files[own.file])),
        inlinedAt: this.location(unit, own.inlinedAt),
      });
    this.translated.set(own, found);
    return found;
  }

  type(unit: Unit, index: number): number {
    if (index < 0) return -1;
    const own = unit.types[index];
    if (own.kind === "array") return this.types.add({ ...own, element: this.type(unit, own.element) });
    return this.types.add({
      ...own,
      members: own.members.map((each) => ({ ...each, type: this.type(unit, each.type) })),
    });
  }

  /** Returns the number of the first. */
  addSites(unit: Unit, sites: readonly Site[]): number {
    for (const site of sites) this.sites.push({ ...site, location: this.location(unit, site.location) });
    return this.sites.length - sites.length;
  }

  addCounters(unit: Unit, counters: readonly number[][]): number {
    for (const locations of counters) this.counters.push(locations.map((index) => this.location(unit, index)));
    return this.counters.length - counters.length;
  }
}
