import type { TimelineEvent } from "../../model/records.js";

/** When each thread ran, at a resolution that does not grow with the run. */
export interface Activity {
  events: number;
  /** The run is cut into this many slots of equal length. */
  slots: number;
  lanes: ActivityLane[];
  /** Threads that got no lane. */
  omitted: number;
}

export interface ActivityLane {
  name: string;
  /** Runs of slots, the end excluded. */
  spans: { from: number; to: number }[];
  marks: { slot: number; index: number; type: "bug" | "reordered"; text: string }[];
}

const MAX_SLOTS = 300;
const MAX_LANES = 12;
const MAX_MARKS = 24;

export function activity(events: readonly TimelineEvent[]): Activity {
  const slots = Math.min(events.length, MAX_SLOTS);
  const threads = new Map<string, { lane: ActivityLane; weight: number }>();
  events.forEach(({ threadName: name, type, text, reordered, relevant }, index) => {
    const thread = threads.get(name) ?? { lane: { name, spans: [], marks: [] }, weight: 0 };
    threads.set(name, thread);
    const { spans, marks } = thread.lane;
    const slot = Math.floor((index * slots) / events.length);
    const last = spans[spans.length - 1];
    if (last && last.to >= slot) last.to = slot + 1;
    else spans.push({ from: slot, to: slot + 1 });
    if (type === "bug" ? marks.length < 2 * MAX_MARKS : reordered && marks.length < MAX_MARKS) {
      marks.push({ slot, index, type: type === "bug" ? "bug" : "reordered", text });
    }
    thread.weight += type === "bug" ? events.length : Number(relevant);
  });
  const weightiest = new Set([...threads.values()].sort((a, b) => b.weight - a.weight).slice(0, MAX_LANES));
  const lanes = [...threads.values()].filter((thread) => weightiest.has(thread)).map(({ lane }) => lane);
  return { events: events.length, slots, lanes, omitted: threads.size - lanes.length };
}
