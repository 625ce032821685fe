import type { TimelineEvent } from "../model/records.js";

interface TraceEvent {
  name: string;
  ph: "X" | "M" | "i";
  pid: number;
  tid: number;
  ts?: number;
  dur?: number;
  cat?: string;
  s?: "g";
  args?: Record<string, string | number | boolean>;
}

const DEVICE_TRACK = 1 << 20;

/** Chrome's trace events: a track for each CPU, a slice for each thread's turn on it, and a microsecond for each event. */
export function perfettoTrace(events: readonly TimelineEvent[]): string {
  const trackOf = (cpu: number): number => (cpu < 0 ? DEVICE_TRACK : cpu + 1);
  const trace: TraceEvent[] = [{ name: "process_name", ph: "M", pid: 1, tid: 0, args: { name: "Snarl" } }];
  for (const cpu of new Set(events.map((event) => event.cpu))) {
    trace.push({
      name: "thread_name",
      ph: "M",
      pid: 1,
      tid: trackOf(cpu),
      args: { name: cpu < 0 ? "device" : `CPU ${cpu}` },
    });
  }
  let turn = { name: "", dur: 0, tid: 0 };
  for (const [ts, { cpu, threadName, type, text, step, place, reordered }] of events.entries()) {
    const at = { pid: 1, tid: trackOf(cpu), ts };
    if (turn.name !== threadName || turn.tid !== at.tid) {
      const slice = { name: threadName, cat: "thread", ph: "X" as const, dur: 0, ...at };
      trace.push(slice);
      turn = slice;
    }
    turn.dur++;
    const args = { step, reordered, ...(place && { function: place.function, source: `${place.file}:${place.line}` }) };
    trace.push(
      type === "bug"
        ? { name: text, cat: type, ph: "i", s: "g", ...at, args }
        : { name: text, cat: type, ph: "X", dur: 1, ...at, args },
    );
  }
  return JSON.stringify({ traceEvents: trace, displayTimeUnit: "ms" });
}
