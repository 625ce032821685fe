import type { LockEdgeKind } from "../../model/detector-detail.js";

/** An edge's kind is a sum of these; 0 is an exclusive holder to a non-recursive acquirer. */
export const TO_RECURSIVE_READER = 1;
export const FROM_SHARED_HOLDER = 2;
export const KIND_NAMES: readonly LockEdgeKind[] = ["EN", "ER", "SN", "SR"];

/** Bounds on one search, which only a graph that is already full of cycles reaches. */
const MAX_VISITS = 20_000;
const MAX_CYCLES = 16;
const MAX_LENGTH = 1024;

export interface Edge<Data> {
  readonly from: number;
  readonly to: number;
  readonly kind: number;
  readonly data: Data;
}

/** A recursive reader does not wait for a shared holder, so no deadlock passes through such a pair. */
function blocks(into: Edge<unknown>, outOf: Edge<unknown>): boolean {
  return (into.kind & TO_RECURSIVE_READER) === 0 || (outOf.kind & FROM_SHARED_HOLDER) === 0;
}

/** Who waits for whom, between small, dense node numbers. */
export class LockGraph<Data> {
  /** By node, then by `to * 4 + kind`. */
  private readonly outgoing: (Map<number, Edge<Data>> | undefined)[] = [];
  private readonly incoming: (Edge<Data>[] | undefined)[] = [];

  get(from: number, to: number, kind: number): Edge<Data> | undefined {
    return this.outgoing[from]?.get(to * KIND_NAMES.length + kind);
  }

  add(from: number, to: number, kind: number, data: Data): Edge<Data> {
    const edge = { from, to, kind, data };
    this.outgoing[from] ??= new Map();
    this.outgoing[from].set(to * KIND_NAMES.length + kind, edge);
    this.incoming[to] ??= [];
    this.incoming[to].push(edge);
    return edge;
  }

  /**
   * The cycles that begin with this edge and can deadlock. Those that another edge cuts short are
   * left out: they show the same inversion again. So the result does not depend on which edge came last.
   */
  cyclesThrough(first: Edge<Data>): Edge<Data>[][] {
    if (first.from === first.to) return blocks(first, first) ? [[first]] : [];
    const distance = this.distancesTo(first.from);
    const cycles: Edge<Data>[][] = [];
    const path = [first];
    const onPath = new Set([first.to]);
    let visits = 0;
    const extend = (last: Edge<Data>): void => {
      const onward = [...(this.outgoing[last.to]?.values() ?? [])]
        .filter((edge) => distance.has(edge.to) && !onPath.has(edge.to) && blocks(last, edge))
        .sort((a, b) => (distance.get(a.to) ?? 0) - (distance.get(b.to) ?? 0));
      for (const edge of onward) {
        if (++visits > MAX_VISITS || cycles.length === MAX_CYCLES) return;
        path.push(edge);
        if (edge.to === first.from) {
          if (blocks(edge, first) && !this.hasShortcut(path)) cycles.push([...path]);
        } else if (path.length < MAX_LENGTH) {
          onPath.add(edge.to);
          extend(edge);
          onPath.delete(edge.to);
        }
        path.pop();
      }
    };
    if (distance.has(first.to)) extend(first);
    return cycles;
  }

  private distancesTo(goal: number): Map<number, number> {
    const distance = new Map([[goal, 0]]);
    for (const [node, steps] of distance) {
      for (const { from } of this.incoming[node] ?? []) if (!distance.has(from)) distance.set(from, steps + 1);
    }
    return distance;
  }

  private hasShortcut(cycle: readonly Edge<Data>[]): boolean {
    const leaving = new Map(cycle.map((edge) => [edge.from, edge]));
    return cycle.some((into) => {
      const own = leaving.get(into.to);
      for (const chord of this.outgoing[into.to]?.values() ?? []) {
        const rejoins = leaving.get(chord.to);
        if (!rejoins || rejoins === own || chord.to === own?.to) continue;
        if (blocks(into, chord) && blocks(chord, rejoins)) return true;
      }
      return false;
    });
  }
}
