import type { Frame } from "../model/finding.js";
import { printable } from "../util/printable.js";
import { trimmed } from "./finding-stacks.js";
import type { LockEdge, LockGraph } from "./lock-graph.js";

const CYCLE_STYLE = 'color="#d1242f", fontcolor="#d1242f", penwidth=2';

/** Graphviz expands backslash escapes and HTML entities even inside quotes. */
function quoted(...lines: string[]): string {
  const escaped = lines.map((line) => printable(line).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;"));
  return `"${escaped.join("\\n")}"`;
}

function frameText(frame: Frame): string {
  return `${frame.function} ${frame.file}:${frame.line}`;
}

function edgeAttributes({ facts, cycle }: LockEdge): string {
  const { stack } = facts[0];
  const label = quoted(
    ...(stack.length > 0 ? [trimmed(stack).place.function] : []),
    facts.map((fact) => fact.kind).join(", "),
  );
  return `label=${label}, tooltip=${quoted(...stack.map(frameText))}${cycle > 0 ? `, ${CYCLE_STYLE}` : ""}`;
}

/** The lock graph for Graphviz, with the cycles that can deadlock in red. */
export function dotText(name: string, graph: LockGraph): string {
  const ids = new Map(graph.classes.map((each, index) => [each.name, `lock${index}`]));
  const nodes = graph.classes.map(({ name: className, usage, inCycle }) => {
    const label = quoted(className, ...usage.map((fact) => fact.kind));
    return `  ${ids.get(className)} [label=${label}${inCycle ? `, ${CYCLE_STYLE}` : ""}];`;
  });
  return [
    `digraph ${quoted(name)} {`,
    "  rankdir=LR;",
    '  node [shape=box, style=rounded, fontname="Helvetica"];',
    '  edge [fontname="Helvetica", fontsize=10];',
    ...nodes,
    ...graph.edges.map((edge) => `  ${ids.get(edge.from)} -> ${ids.get(edge.to)} [${edgeAttributes(edge)}];`),
    "}",
    "",
  ].join("\n");
}
