import { instance } from "@viz-js/viz";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dotText } from "../../src/export/dot.js";
import { lockGraph } from "../../src/export/lock-graph.js";
import type { LockFact } from "../../src/model/records.js";
import { edge } from "./fixtures.js";

function inCycles(...facts: LockFact[]): string[] {
  return lockGraph(facts)
    .edges.filter(({ cycle }) => cycle > 0)
    .map(({ from, to, cycle }) => `${from}${to}:${cycle}`);
}

describe("the lock graph", () => {
  it("marks each cycle, and not the edge between two", () => {
    const facts = [edge("a", "b"), edge("b", "a"), edge("b", "c"), edge("c", "d"), edge("d", "c"), edge("e", "e")];
    expect(inCycles(...facts)).toEqual(["ab:1", "ba:1", "cd:2", "dc:2", "ee:3"]);
    expect(lockGraph(facts.toReversed())).toEqual(lockGraph(facts));
  });

  it("leaves a cycle unmarked where a recursive reader meets a shared holder", () => {
    expect(inCycles(edge("a", "b", "ER"), edge("b", "a", "SN"))).toEqual([]);
    expect(inCycles(edge("a", "b", "EN"), edge("b", "a", "SN"))).toEqual(["ab:1", "ba:1"]);
    expect(inCycles(edge("a", "b", "ER"), edge("b", "a", "SN"), edge("b", "a", "EN"))).toEqual(["ab:1", "ba:1"]);
  });

  it("tells two classes of one name apart, and leaves out locks that have no class", () => {
    const facts = [edge("lock", "b", "EN", ["1", "2"]), edge("b", "lock", "EN", ["2", "3"])];
    expect(inCycles(...facts)).toEqual([]);
    expect(lockGraph(facts).classes.map(({ name }) => name)).toEqual(["b", "lock", "lock#2"]);
    expect(inCycles(edge("a", "b"), { ...edge("b", "a"), local: true })).toEqual([]);
  });

  it("marks exactly the edges whose end leads back to their start", () => {
    const name = fc.constantFrom(..."abcdefg");
    const agrees = fc.property(fc.array(fc.tuple(name, name), { maxLength: 12 }), (pairs) => {
      for (const { from, to, cycle } of lockGraph(pairs.map(([a, b]) => edge(a, b))).edges) {
        const reached = new Set([to]);
        for (const at of reached) for (const [a, b] of pairs) if (a === at) reached.add(b);
        expect(cycle > 0).toBe(reached.has(from));
      }
    });
    fc.assert(agrees, { seed: 1, numRuns: 300 });
  });

  it("follows a cycle of any length", () => {
    const ring = Array.from({ length: 20_000 }, (_, at) => edge(`l${at}`, `l${(at + 1) % 20_000}`));
    expect(inCycles(...ring)).toHaveLength(20_000);
  });
});

describe("DOT", () => {
  it("is drawn by Graphviz with every name as it was, and only the cycle in red", async () => {
    const odd = '&amp;"]; x -> y \\N\\';
    const dot = dotText('a"b', lockGraph([edge("a", odd), edge(odd, "a"), edge("a", "c")]));
    const svg = (await instance()).renderString(dot, { format: "svg" });
    expect(svg.match(/class="node"/g)).toHaveLength(3);
    expect(svg).toContain(">&amp;amp;&quot;]; x &#45;&gt; y \\N\\</text>");
    const edges = svg.match(/class="edge">.*?<path [^>]*>/gs) ?? [];
    expect(edges.map((each) => each.includes("#d1242f")).sort()).toEqual([false, true, true]);
  });
});
