import { basename } from "node:path";
import pc from "picocolors";
import type { TimelineEvent } from "../model/records.js";
import { printable } from "../util/printable.js";

const SHORTEST_FOLD = 3;
const STEP_WIDTH = 6;
const WIDEST_COLUMN = 56;
const NARROWEST_COLUMN = 6;

export interface TimelineStyle {
  color?: boolean;
  width?: number | undefined;
  /** The text of a line of source, where it is known. */
  sourceLine?: (file: string, line: number) => string | undefined;
}

/** An event, or how many in a row were folded away. */
type Row = { event: TimelineEvent; folded: number };

function fold(events: readonly TimelineEvent[]): Row[] {
  const rows: Row[] = [];
  for (let at = 0; at < events.length; ) {
    let end = at;
    while (end < events.length && !events[end].relevant && events[end].thread === events[at].thread) end++;
    const folded = end - at >= SHORTEST_FOLD ? end - at : 0;
    rows.push({ event: events[at], folded });
    at += Math.max(folded, 1);
  }
  return rows;
}

function labelOf({ type, threadName, text }: TimelineEvent): string {
  if (type === "bug") return `!! ${text}`;
  if (type === "call") return text.startsWith(threadName) ? `> ${text}` : `> ${threadName}: ${text}`;
  return `${{ return: "<", interrupt: ">>", switch: "~" }[type as string] ?? " "} ${text}`;
}

function painterOf(event: TimelineEvent, colors: ReturnType<typeof pc.createColors>): (text: string) => string {
  if (event.type === "bug") return (text) => colors.bold(colors.red(text));
  if (event.reordered) return colors.magenta;
  if (event.type === "call" || event.type === "interrupt") return colors.bold;
  if (event.type === "lock" || event.type === "unlock" || event.type === "wait") return colors.cyan;
  return event.relevant && event.type !== "switch" && event.type !== "return" ? String : colors.dim;
}

/** A column for each CPU, with time running down and the source on the right. */
export function timelineText(
  events: readonly TimelineEvent[],
  { color = false, width = 160, sourceLine }: TimelineStyle = {},
): string {
  const colors = pc.createColors(color);
  const rows = fold(events);
  const cpus = [...new Set(events.map(({ cpu }) => cpu))].sort((a, b) => (a >>> 0) - (b >>> 0));
  const longest = rows.reduce(
    (most, { event }) => (event.type === "bug" ? most : Math.max(most, labelOf(event).length)),
    0,
  );
  const last = Math.min(longest + 2, WIDEST_COLUMN);
  // One event stands on each line, so columns may overlap where many CPUs must share the width.
  const column = Math.max(
    Math.min(last, Math.floor((width - STEP_WIDTH - last - 30) / Math.max(cpus.length - 1, 1))),
    NARROWEST_COLUMN,
  );
  const sourceAt = column * (cpus.length - 1) + last;
  const heading = cpus.map((cpu) => `${cpu < 0 ? "device" : `CPU ${cpu}`} `.padEnd(column)).join("");
  const lines = [colors.bold(`${"step".padStart(STEP_WIDTH)}  ${heading.trimEnd().padEnd(sourceAt)} source`)];
  let shown = "";
  for (const [at, { event, folded }] of rows.entries()) {
    if (at > 0 && event.step < rows[at - 1].event.step) lines.push("", colors.bold("In another run:"));
    const indent = column * cpus.indexOf(event.cpu);
    const label = folded > 0 ? `  ... ${folded} steps` : printable(labelOf(event));
    const place = folded > 0 ? undefined : event.place;
    const where = place ? `${basename(place.file)}:${place.line}` : "";
    const code = place && where !== shown ? (sourceLine?.(place.file, place.line)?.trim() ?? "") : "";
    shown = where || shown;
    const gap = " ".repeat(Math.max(sourceAt - indent - label.length, 0) + 1);
    const source = where && gap + colors.dim(printable(`${where}  ${code.replaceAll("\t", " ")}`).trimEnd());
    const step = colors.dim(String(event.step).padStart(STEP_WIDTH));
    lines.push(`${step}  ${" ".repeat(indent)}${painterOf(event, colors)(label)}${source}`);
  }
  return lines.join("\n");
}
