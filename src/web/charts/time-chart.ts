import { compact, count, duration } from "../format.js";
import { type Html, html } from "../html.js";

export interface Point {
  seconds: number;
  value: number;
}

export interface TimeChart {
  title: string;
  /** A colour class of the style sheet. */
  tone: "blue" | "green" | "red" | "violet";
  /** In order of time. */
  points: readonly Point[];
  /** Draws a count as a staircase, since it has no values between samples. */
  stepped?: boolean;
}

const HEIGHT = 168;
const PLOT_WIDTH = 1000;
const HOVER_COLUMNS = 48;
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];
const DAY = 86_400;

/** The least of 1, 2 and 5 times a power of ten that is at least `rough`. */
function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
}

/** Whole, round values from zero to the first that is at least `max`. */
export function valueTicks(max: number): number[] {
  const step = roundStep(Math.max(max / 4, 1));
  return Array.from({ length: Math.max(Math.ceil(max / step), 1) + 1 }, (_, index) => index * step);
}

/** Times that are round on a clock, from zero up to `seconds`. */
export function timeTicks(seconds: number): number[] {
  const rough = seconds / 5;
  const step =
    rough < 0.5 ? roundStep(rough) : (CLOCK_STEPS.find((each) => each >= rough) ?? DAY * roundStep(rough / DAY));
  return Array.from({ length: Math.floor(seconds / step) + 1 }, (_, index) => index * step);
}

function share(fraction: number): string {
  return `${(100 * fraction).toFixed(2)}%`;
}

/** Columns that show the nearest sample under the pointer, by CSS alone. */
function hoverColumns(points: readonly Point[], end: number, y: (value: number) => number): Html[] {
  let nearest = 0;
  return Array.from({ length: HOVER_COLUMNS }, (_, column) => {
    const distance = (index: number): number =>
      Math.abs(points[index].seconds - ((column + 0.5) / HOVER_COLUMNS) * end);
    while (nearest + 1 < points.length && distance(nearest + 1) <= distance(nearest)) nearest++;
    const { seconds, value } = points[nearest];
    const x = share(seconds / end);
    return html`<g class="probe"><rect x="${share(column / HOVER_COLUMNS)}" width="${share(1 / HOVER_COLUMNS)}" height="${HEIGHT}"/>
      <g><line x1="${x}" x2="${x}" y2="${HEIGHT}"/><circle cx="${x}" cy="${y(value)}" r="4"/>
      <text x="100%" y="-22" text-anchor="end">${count(value)} at ${duration(seconds)}</text></g></g>`;
  });
}

/** Only the curve is stretched to the page's width. Labels are placed by percentages, so they keep their size. */
function plot({ title, points, stepped }: TimeChart, last: Point): Html {
  const end = last.seconds;
  const ticks = valueTicks(points.reduce((max, { value }) => Math.max(max, value), 0));
  const y = (value: number): number => Number((HEIGHT * (1 - value / ticks[ticks.length - 1])).toFixed(1));
  const x = (seconds: number): string => ((PLOT_WIDTH * seconds) / end).toFixed(1);
  const curve = points
    .map(({ seconds, value }, index) =>
      stepped && index > 0 ? `H${x(seconds)}V${y(value)}` : `${index > 0 ? "L" : "M"}${x(seconds)} ${y(value)}`,
    )
    .join("");
  return html`<svg class="plot" width="100%" height="${HEIGHT}" role="img" aria-label="${title}: ${count(last.value)} after ${duration(end)}">
    ${ticks.map(
      (tick) => html`<line class="rule" x2="100%" y1="${y(tick)}" y2="${y(tick)}"/>
        <text x="-8" y="${y(tick) + 4}" text-anchor="end">${compact(tick)}</text>`,
    )}
    ${timeTicks(end).map((tick) => html`<text x="${share(tick / end)}" y="${HEIGHT + 18}" text-anchor="middle">${duration(tick)}</text>`)}
    <svg viewBox="0 0 ${PLOT_WIDTH} ${HEIGHT}" preserveAspectRatio="none">
      <path class="area" d="${curve}V${HEIGHT}H${x(points[0].seconds)}Z"/><path class="curve" d="${curve}"/>
    </svg>
    <circle class="tip" cx="100%" cy="${y(last.value)}" r="3"/>${hoverColumns(points, end, y)}
  </svg>`;
}

/** A value over the campaign's running time. */
export function timeChart(chart: TimeChart): Html {
  const last = chart.points.at(-1);
  return html`<figure class="card chart ${chart.tone}"><figcaption>${chart.title}</figcaption>
    ${last && last.seconds > 0 ? plot(chart, last) : html`<p class="empty">No samples yet.</p>`}</figure>`;
}
