import dagre from "@dagrejs/dagre";
import type { LockClass, LockEdge } from "../../export/lock-graph.js";
import { clipped } from "../format.js";
import { type Html, html } from "../html.js";

export interface LockDrawing {
  classes: readonly LockClass[];
  edges: readonly LockEdge[];
  chosen: string | undefined;
  classUrl: (lock: LockClass) => string;
  edgeUrl: (edge: LockEdge) => string;
}

interface Point {
  x: number;
  y: number;
}

/** Of the style sheet's 12 px monospace. */
const CHARACTER_WIDTH = 7.3;
const NODE_HEIGHT = 28;
const LONGEST_LABEL = 32;
/** A wider drawing scrolls, as its text would be too small if it shrank to fit. */
const WIDEST_TO_SHRINK = 1700;

function at({ x, y }: Point): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}

/** A smooth path from the first point to the last, pulled towards those between. */
function curveThrough(points: readonly Point[]): string {
  const bends = points.slice(1, -1).map((point, index) => {
    const next = points[index + 2];
    const last = index + 3 === points.length;
    return `Q${at(point)} ${at(last ? next : { x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 })}`;
  });
  return `M${at(points[0])}${bends.join("")}`;
}

/** A class that is taken under itself. The layout's own route for such an edge misses the box. */
function loopOver({ x, y }: Point): string {
  const top = y - NODE_HEIGHT / 2;
  const corner = (across: number, up: number): string => at({ x: x + across, y: top - up });
  return `M${corner(12, 0)}C${corner(24, 22)} ${corner(-24, 22)} ${corner(-12, 0)}`;
}

function arrowhead(id: string): Html {
  return html`<marker id="${id}" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="9" markerHeight="9" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 1L10 5L0 9Z"/></marker>`;
}

/** Outer locks on the left, inner ones on the right. An arrow that points back closes a cycle. */
export function lockDrawing({ classes, edges, chosen, classUrl, edgeUrl }: LockDrawing): Html {
  const graph = new dagre.graphlib.Graph();
  graph.setGraph({ rankdir: "LR", nodesep: 14, edgesep: 12, ranksep: 64, marginx: 20, marginy: 20 });
  // The layout keeps names as the keys of plain objects, so it never sees the target's.
  const ids = new Map(classes.map(({ name }, index) => [name, `lock${index}`]));
  const idOf = (name: string): string => ids.get(name) as string;
  for (const { name } of classes) {
    graph.setNode(idOf(name), {
      width: clipped(name, LONGEST_LABEL).length * CHARACTER_WIDTH + 22,
      height: edges.some(({ from, to }) => from === name && to === name) ? 2 * NODE_HEIGHT : NODE_HEIGHT,
    });
  }
  for (const { from, to, cycle } of edges) {
    if (from !== to) graph.setEdge(idOf(from), idOf(to), { weight: cycle > 0 ? 4 : 1 });
  }
  dagre.layout(graph);

  const arrows = edges
    .toSorted((a, b) => a.cycle - b.cycle)
    .map((edge) => {
      const [from, to] = [idOf(edge.from), idOf(edge.to)];
      const path = from === to ? loopOver(graph.node(from)) : curveThrough(graph.edge(from, to).points);
      return html`<a href="${edgeUrl(edge)}" class="edge${edge.cycle > 0 && " cycle"}"><title>${edge.from} → ${edge.to}</title><path class="reach" d="${path}"/><path class="line" d="${path}"/></a>`;
    });
  const boxes = classes.map((lock) => {
    const { x, y, width } = graph.node(idOf(lock.name));
    return html`<a href="${classUrl(lock)}" class="lock${lock.inCycle && " cycle"}${lock.name === chosen && " chosen"}"><title>${lock.name}</title>
      <g transform="translate(${at({ x, y })})"><rect x="${(-width / 2).toFixed(1)}" y="${-NODE_HEIGHT / 2}" width="${width.toFixed(1)}" height="${NODE_HEIGHT}" rx="6"/>
      <text y="4" text-anchor="middle">${clipped(lock.name, LONGEST_LABEL)}</text></g></a>`;
  });
  const width = Math.ceil(graph.graph().width ?? 0);
  const height = Math.ceil(graph.graph().height ?? 0);
  return html`<div class="scroll"><svg class="graph${width > WIDEST_TO_SHRINK && " large"}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="group" aria-label="Lock graph">
    <defs>${arrowhead("arrow")}${arrowhead("cycle-arrow")}</defs>${arrows}${boxes}</svg></div>`;
}
