import type { TimelineEvent } from "../../model/records.js";
import { clipped, count, plural } from "../format.js";
import { type Html, html } from "../html.js";
import type { SourceLinks } from "../links.js";
import type { Activity, ActivityLane } from "./activity.js";
import type { Row } from "./excerpt.js";

/** A bounded part of a run of any length. */
export interface TimelineView {
  activity: Activity;
  rows: Row[];
}

export interface TimelineLinks {
  source: SourceLinks;
  /** The page that shows every event from an index on. */
  unfold: (from: number) => string;
}

const MAX_COLUMNS = 5;
const LANE_HEIGHT = 24;
const THREAD_COLOURS = 6;
/** How many events a link to one event shows before it. */
const LEAD_IN = 20;

interface Column {
  title: string;
  cpus: number[];
}

/** A column for each CPU in view. Where there are too many, those that matter least share the last. */
export function columnsOf(events: readonly TimelineEvent[]): Column[] {
  const weights = new Map<number, number>();
  for (const { cpu, type, relevant } of events) {
    weights.set(cpu, (weights.get(cpu) ?? 0) + (type === "bug" ? events.length : Number(relevant)));
  }
  const ranked = [...weights].sort((a, b) => b[1] - a[1]).map(([cpu]) => cpu);
  const shared = ranked.length > MAX_COLUMNS ? ranked.splice(MAX_COLUMNS - 1) : [];
  const own = ranked
    .sort((a, b) => (a >>> 0) - (b >>> 0))
    .map((cpu) => ({ title: cpu < 0 ? "Device" : `CPU ${cpu}`, cpus: [cpu] }));
  return shared.length > 0 ? [...own, { title: `${shared.length} other CPUs`, cpus: shared }] : own;
}

/** The whole run and the part of it that is in view. */
class SwimLanes {
  private readonly shown = new Set<number>();
  private readonly columns: Column[];
  /** The thread last seen in each column, which needs no name tag again. */
  private readonly running: (string | undefined)[] = [];

  constructor(
    private readonly view: TimelineView,
    private readonly links: TimelineLinks,
  ) {
    const rows = view.rows.filter((row) => row.type === "event");
    for (const { index } of rows) this.shown.add(index);
    this.columns = columnsOf(rows.map(({ event }) => event));
  }

  map(): Html {
    const { lanes, omitted, events } = this.view.activity;
    return html`<div class="activity"><svg width="100%" height="${lanes.length * LANE_HEIGHT}" role="group" aria-label="When each thread ran">
      ${lanes.map((lane, position) => this.lane(lane, position * LANE_HEIGHT))}</svg></div>
      <p class="legend"><span><i class="key bug"></i>bug</span><span><i class="key reordered"></i>reordered access</span>
      <span>${plural(events, "event")}${omitted > 0 && `; ${plural(omitted, "more thread")} not drawn`}</span></p>`;
  }

  table(): Html {
    return html`<div class="scroll"><table class="lanes lanes-${this.columns.length}">
      <thead><tr><th class="step">Step</th>${this.columns.map(({ title }) => html`<th>${title}</th>`)}</tr></thead>
      <tbody>${this.view.rows.map((row) => this.row(row))}</tbody></table></div>`;
  }

  private colour(thread: string): string {
    const position = this.view.activity.lanes.findIndex(({ name }) => name === thread);
    return position < 0 ? "thread-other" : `thread-${position % THREAD_COLOURS}`;
  }

  private urlOf(index: number): string {
    return `${this.shown.has(index) ? "" : this.links.unfold(Math.max(index - LEAD_IN, 0))}#e${index}`;
  }

  private lane({ name, spans, marks }: ActivityLane, top: number): Html {
    const { slots, events } = this.view.activity;
    const across = (slot: number): string => `${((100 * slot) / slots).toFixed(2)}%`;
    const middle = top + LANE_HEIGHT / 2;
    return html`<g class="${this.colour(name)}">
      <text x="-12" y="${middle + 4}" text-anchor="end">${clipped(name, 20)}</text>
      <line class="rule" x2="100%" y1="${middle}" y2="${middle}"/>
      ${spans.map(
        ({ from, to }) =>
          html`<a href="${this.urlOf(Math.ceil((from * events) / slots))}" tabindex="-1"><rect x="${across(from)}" y="${middle - 6}" width="${across(to - from)}" height="12" rx="2"/></a>`,
      )}
      ${marks.map(
        ({ slot, index, type, text }) =>
          html`<a href="${this.urlOf(index)}"><title>${text}</title><circle class="${type}" cx="${across(slot + 0.5)}" cy="${middle}" r="${type === "bug" ? 7 : 5}"/></a>`,
      )}</g>`;
  }

  private row(row: Row): Html {
    if (row.type === "fold") {
      this.running.length = 0;
      const follows = this.shown.has(row.from - 1);
      const from = follows ? row.from : Math.max(row.from + row.count - 10 * LEAD_IN, row.from);
      return html`<tr class="fold"><td></td><td colspan="${this.columns.length}">
        <a href="${this.links.unfold(from)}">${plural(row.count, "event")} folded</a></td></tr>`;
    }
    const { event, index } = row;
    const own = this.columns.findIndex(({ cpus }) => cpus.includes(event.cpu));
    return html`<tr id="e${index}"><td class="step">${count(event.step)}</td>${this.columns.map((_, column) =>
      column === own ? this.cell(event, column) : html`<td></td>`,
    )}</tr>`;
  }

  private cell({ type, text, place, threadName, relevant, reordered }: TimelineEvent, column: number): Html {
    const arrives = this.running[column] !== threadName;
    this.running[column] = threadName;
    return html`<td class="${this.colour(threadName)}">${arrives && html`<div class="thread">${threadName}</div>`}
      <div class="event ${type}${reordered && " reordered"}${relevant && " relevant"}"><code>${text}</code>
      ${place && this.links.source.place(place, "name")}</div></td>`;
  }
}

/** A map of the whole run with a lane for each thread, over the events in view with a column for each CPU. */
export function swimLanes(view: TimelineView, links: TimelineLinks): Html {
  if (view.rows.length === 0) return html`<p class="empty">The run has no events.</p>`;
  const lanes = new SwimLanes(view, links);
  return html`${lanes.map()}${lanes.table()}`;
}
