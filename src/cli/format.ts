import type { CrashSummary } from "../model/records.js";
import { printable } from "../util/printable.js";

/** By hand, since the first call of `toLocaleString` costs more than a small campaign does. */
export function count(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(value: number, noun: string, nouns = `${noun}s`): string {
  return `${count(value)} ${value === 1 ? noun : nouns}`;
}

export function timeSpan(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)}s`;
  const whole = Math.round(seconds);
  const units = { d: whole / 86_400, h: (whole / 3600) % 24, m: (whole / 60) % 60, s: whole % 60 };
  const parts = Object.entries(units).map(([unit, amount]) => `${Math.floor(amount)}${unit}`);
  const first = parts.findIndex((part) => !part.startsWith("0"));
  return parts.slice(first, first + 2).join(" ");
}

export function ago(time: number | null): string {
  return time === null ? "none yet" : `${timeSpan(Math.max(0, Date.now() - time) / 1000)} ago`;
}

export function share(part: number, whole: number): string {
  return `${count(part)} of ${count(whole)} (${whole === 0 ? 0 : Math.floor((100 * part) / whole)}%)`;
}

/** Aligned columns, with figures to the right. */
export function table(headings: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const cells = [headings, ...rows].map((row) =>
    row.map((cell) => (typeof cell === "number" ? count(cell) : printable(cell))),
  );
  const widths = headings.map((_, column) => cells.reduce((most, row) => Math.max(most, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    typeof rows[0]?.[column] === "number" ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return cells.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

export function crashTable(crashes: readonly CrashSummary[]): string {
  return table(
    ["ID", "KIND", "EVIDENCE", "HITS", "TITLE"],
    crashes.map(({ id, kind, evidence, hits, title }) => [id, kind, evidence, hits, title]),
  );
}
