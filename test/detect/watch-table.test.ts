import fc from "fast-check";
import { expect, it } from "vitest";
import { conflicts } from "../../src/detect/race/access-kind.js";
import { WatchTable } from "../../src/detect/race/watch-table.js";
import type { ThreadView } from "../../src/machine/view.js";

const access = fc.record({
  address: fc.tuple(fc.constantFrom(0x100000, 0x102000, 0x120000), fc.nat(200)).map(([base, offset]) => base + offset),
  size: fc.oneof(fc.constantFrom(1, 2, 4, 8), fc.integer({ min: 1, max: 140 }), fc.integer({ min: 1, max: 200_000 })),
  kind: fc.nat(3),
  removed: fc.boolean(),
});

it("finds exactly the watchpoints that share a byte with an access and conflict with it", () => {
  const property = fc.property(fc.array(access, { maxLength: 30 }), access, (watched, probe) => {
    const table = new WatchTable();
    const points = watched.map((each) => Object.assign(table.create({} as ThreadView), each));
    for (const point of points) table.set(point);
    for (const point of points) if (point.removed) table.unset(point);
    const overlaps = ({ address, size }: typeof probe): boolean =>
      address < probe.address + probe.size && probe.address < address + size;
    const expected = points.filter((point) => !point.removed && overlaps(point) && conflicts(point.kind, probe.kind));
    const count = table.find(probe.address, probe.size, probe.kind, points.length);
    expect(table.hits.slice(0, count).sort((a, b) => a.index - b.index)).toEqual(expected);
    if (expected.length > 0) expect(table.mayOverlap(probe.address, probe.size)).toBe(true);
    table.clear();
    expect(table.find(probe.address, probe.size, probe.kind)).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
