import { HARDIRQ, SOFTIRQ } from "../model/detector-detail.js";
import type { LockFact } from "../model/records.js";

/** "`to` was taken while `from` was held", with every way in which that was seen. */
export interface LockEdge {
  from: string;
  to: string;
  facts: LockFact[];
  /** The number, from 1, of the knot of cycles that the edge lies in; 0 if it can be part of no deadlock. */
  cycle: number;
}

export interface LockClass {
  name: string;
  /** Facts about this class alone, such as `hardirq-safe`. */
  usage: LockFact[];
  inCycle: boolean;
}

export interface LockGraph {
  classes: LockClass[];
  edges: LockEdge[];
  cycleCount: number;
}

/** Tarjan's algorithm, without recursion: the number of each vertex's strongly connected component. */
function components(successors: number[][]): Int32Array {
  const component = new Int32Array(successors.length).fill(-1);
  const order = new Int32Array(successors.length);
  const low = new Int32Array(successors.length);
  const nextChild = new Int32Array(successors.length);
  const open: number[] = [];
  let visited = 0;
  for (let root = 0; root < successors.length; root++) {
    const path = order[root] === 0 ? [root] : [];
    while (path.length > 0) {
      const vertex = path[path.length - 1];
      if (order[vertex] === 0) {
        order[vertex] = low[vertex] = ++visited;
        open.push(vertex);
      }
      const child = successors[vertex][nextChild[vertex]];
      if (child === undefined) {
        path.pop();
        while (low[vertex] === order[vertex] && component[vertex] < 0) component[open.pop() as number] = vertex;
      } else if (order[child] === 0) {
        path.push(child);
      } else {
        if (component[child] < 0) low[vertex] = Math.min(low[vertex], low[child]);
        nextChild[vertex]++;
      }
    }
  }
  return component;
}

/**
 * Numbers the edges of cycles that can deadlock. A recursive reader never waits for a shared holder, so each class
 * is two vertices, and one that was entered by a recursive reader has no way out through a shared holder.
 */
function markCycles(names: string[], edges: LockEdge[]): number {
  const vertexOf = new Map(names.map((name, index) => [name, 2 * index]));
  const arcs = edges.flatMap((edge) =>
    edge.facts.flatMap(({ kind }) => {
      const from = vertexOf.get(edge.from) as number;
      const to = (vertexOf.get(edge.to) as number) + Number(kind[1] === "R");
      return (kind[0] === "S" ? [from] : [from, from + 1]).map((start) => ({ edge, from: start, to }));
    }),
  );
  const successors = Array.from({ length: 2 * names.length }, (): number[] => []);
  for (const { from, to } of arcs) successors[from].push(to);
  const component = components(successors);
  const numbers = new Map<number, number>();
  for (const { edge, from, to } of arcs) {
    if (edge.cycle > 0 || component[from] !== component[to]) continue;
    edge.cycle = numbers.get(component[from]) ?? numbers.size + 1;
    numbers.set(component[from], edge.cycle);
  }
  return numbers.size;
}

/** Two classes can have one name. As in Linux, each after the first gets a number, or they would make false cycles. */
function withDistinctNames(facts: readonly LockFact[]): LockFact[] {
  const namesakes = new Map<string, string[]>();
  const distinct = (name: string, identity: string): string => {
    const known = namesakes.get(name) ?? [];
    namesakes.set(name, known);
    if (!known.includes(identity)) known.push(identity);
    return known[0] === identity ? name : `${name}#${known.indexOf(identity) + 1}`;
  };
  return facts.map((fact) => {
    // A fact's key is its two classes' keys, joined by its kind.
    const ends = fact.key.split(/ -[ES][NR]-> /).filter((end) => end !== HARDIRQ && end !== SOFTIRQ);
    return { ...fact, from: distinct(fact.from, ends[0]), to: fact.to && distinct(fact.to, ends[1]) };
  });
}

/** The campaign's lock-class graph, in an order that does not depend on the order of discovery. */
export function lockGraph(facts: readonly LockFact[]): LockGraph {
  const classes = new Map<string, LockClass>();
  const edges = new Map<string, LockEdge>();
  const classOf = (name: string): LockClass => {
    const found = classes.get(name) ?? { name, usage: [], inCycle: false };
    classes.set(name, found);
    return found;
  };
  const sortKey = (fact: LockFact): string => `${fact.from}\0${fact.to}\0${fact.key}`;
  const sorted = facts.filter((each) => !each.local).sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
  for (const fact of withDistinctNames(sorted)) {
    const { from, to } = fact;
    const holder = classOf(from);
    if (to === "") {
      holder.usage.push(fact);
      continue;
    }
    classOf(to);
    const edge = edges.get(`${from}\0${to}`) ?? { from, to, facts: [], cycle: 0 };
    edges.set(`${from}\0${to}`, edge);
    edge.facts.push(fact);
  }
  const cycleCount = markCycles([...classes.keys()], [...edges.values()]);
  for (const edge of edges.values()) if (edge.cycle > 0) classOf(edge.from).inCycle = true;
  return { classes: [...classes.values()], edges: [...edges.values()], cycleCount };
}
