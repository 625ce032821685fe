import fc from "fast-check";
import { expect, it } from "vitest";
import { FROM_SHARED_HOLDER, LockGraph, TO_RECURSIVE_READER } from "../../src/detect/lockdep/graph.js";

type Arc = [from: number, to: number, kind: number];

/** Linux's definition, by brute force: some closed walk has no recursive reader followed by a shared holder. */
function canDeadlock(arcs: Arc[]): boolean {
  const follows = (a: Arc, b: Arc): boolean =>
    a[1] === b[0] && !(a[2] & TO_RECURSIVE_READER && b[2] & FROM_SHARED_HOLDER);
  return arcs.some((first) => {
    const reached = new Set([first]);
    for (const arc of reached) for (const next of arcs) if (follows(arc, next)) reached.add(next);
    return [...reached].some((last) => follows(last, first));
  });
}

it("finds a cycle as soon as the graph can deadlock, and no sooner", () => {
  const arcs = fc.uniqueArray(fc.tuple(fc.nat(6), fc.nat(6), fc.nat(3)), { maxLength: 16, selector: String });
  const property = fc.property(arcs, (all) => {
    const graph = new LockGraph<undefined>();
    for (const [i, [from, to, kind]] of all.entries()) {
      const found = graph.cyclesThrough(graph.add(from, to, kind, undefined)).length > 0;
      expect(found).toBe(canDeadlock(all.slice(0, i + 1)));
      if (found) break;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

it("gives only the shortest cycle of a dense graph, and the whole of a long ring", () => {
  const graph = new LockGraph<undefined>();
  for (let to = 1; to < 100; to++) for (let from = 0; from < to; from++) graph.add(from, to, 0, undefined);
  expect(graph.cyclesThrough(graph.add(99, 0, 0, undefined)).map((cycle) => cycle.length)).toEqual([2]);
  const ring = new LockGraph<undefined>();
  for (let from = 1; from < 500; from++) ring.add(from, (from + 1) % 500, 0, undefined);
  expect(ring.cyclesThrough(ring.add(0, 1, 0, undefined)).map((cycle) => cycle.length)).toEqual([500]);
});
