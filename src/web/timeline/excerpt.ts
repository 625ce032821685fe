import type { TimelineEvent } from "../../model/records.js";

export type Row =
  | { type: "event"; index: number; event: TimelineEvent }
  /** Events that are left out, from index `from` on. */
  | { type: "fold"; from: number; count: number };

/** A run of up to this many events is shown whole. */
const SHORT_RUN = 48;
/** Shown on either side of a bug, whether or not they bear on it. */
const BUG_CONTEXT = 4;
/** A fold takes a row itself, so a shorter stretch is not worth folding. */
const SHORTEST_FOLD = 3;
const MAX_STORY_EVENTS = 240;
export const PAGE_EVENTS = 400;

function rowsOf(events: readonly TimelineEvent[], indices: readonly number[], shortestFold: number): Row[] {
  const rows: Row[] = [];
  let next = 0;
  for (const index of [...indices, events.length]) {
    if (index - next >= shortestFold) rows.push({ type: "fold", from: next, count: index - next });
    else for (; next < index; next++) rows.push({ type: "event", index: next, event: events[next] });
    if (index < events.length) rows.push({ type: "event", index, event: events[index] });
    next = index + 1;
  }
  return rows;
}

function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(to - from, 0) }, (_, offset) => from + offset);
}

/** What bears on the bug, with the rest folded. Of too much, it keeps what leads up to the bug. */
export function story(events: readonly TimelineEvent[]): Row[] {
  if (events.length <= SHORT_RUN) return rowsOf(events, range(0, events.length), 1);
  const bug = events.findLastIndex((event) => event.type === "bug");
  const focus = bug >= 0 ? bug : events.length - 1;
  const matters = (index: number): boolean => events[index].relevant || Math.abs(index - focus) <= BUG_CONTEXT;
  const kept: number[] = [];
  for (let index = focus + 1; index < events.length && kept.length < MAX_STORY_EVENTS / 6; index++) {
    if (matters(index)) kept.push(index);
  }
  for (let index = focus; index >= 0 && kept.length < MAX_STORY_EVENTS; index--) if (matters(index)) kept.push(index);
  return rowsOf(
    events,
    kept.sort((a, b) => a - b),
    SHORTEST_FOLD,
  );
}

/** One page of every event, from index `from` on. */
export function stretch(events: readonly TimelineEvent[], from: number): Row[] {
  const start = Math.max(Math.min(from, events.length - 1), 0);
  return rowsOf(events, range(start, Math.min(start + PAGE_EVENTS, events.length)), 1);
}
