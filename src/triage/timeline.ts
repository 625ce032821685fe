import { threadsOf } from "../model/detector-detail.js";
import type { Finding } from "../model/finding.js";
import type { Reproducer, TimelineEvent } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import { type Narration, Narrator } from "./narrator.js";
import { isSameBug, replayRuns } from "./replay.js";

const STRUCTURE: readonly TimelineEvent["type"][] = [
  "call",
  "return",
  "interrupt",
  "switch",
  "wait",
  "wake",
  "fence",
  "bug",
];
/** Events just before the bug, which are always worth showing. */
const LEAD_IN = 4;

/** Whether an event touches the memory that the finding is about; without such, any that threads share. */
function memoryTest(finding: Finding, events: readonly Narration[]): (event: Narration) => boolean {
  const { detail } = finding;
  const accesses = detail.type === "race" ? detail.accesses : detail.type === "heap" ? [detail.access] : undefined;
  if (accesses)
    return (event) =>
      accesses.some(({ address, size }) => event.address < address + size && address < event.address + event.size);
  if (finding.kind !== "assertion" && finding.kind !== "hang" && finding.kind !== "memory") return () => false;
  const writers = new Map<number, number>();
  for (const { type, address, thread, threadName } of events) {
    if (type === "write" && threadName !== "setup")
      writers.set(address, (writers.get(address) ?? thread) === thread ? thread : -1);
  }
  const shared = new Set(
    events.filter(({ address, thread }) => (writers.get(address) ?? thread) !== thread).map(({ address }) => address),
  );
  return (event) => shared.has(event.address);
}

function markRelevant(events: Narration[], finding: Finding, touchesBug: (event: Narration) => boolean): void {
  const bugAt = events.length - 1;
  const threads = new Set(threadsOf(finding).map(({ thread }) => thread));
  const isAboutLocks = finding.kind === "lock-order" || finding.kind === "deadlock" || finding.kind === "lock-misuse";
  for (const [at, event] of events.entries()) {
    const isLocking = (event.type === "lock" || event.type === "unlock") && (isAboutLocks || threads.has(event.thread));
    const isLastBeforeSwitch = events[at + 1]?.thread !== event.thread;
    event.relevant =
      STRUCTURE.includes(event.type) ||
      event.reordered ||
      isLocking ||
      isLastBeforeSwitch ||
      at >= bugAt - LEAD_IN ||
      touchesBug(event);
  }
}

/** The story of a crash, up to the bug. One that rests on several runs has them one after another. */
export function timeline(module: TargetModule, reproducer: Reproducer): TimelineEvent[] {
  let narrator!: Narrator;
  const { executor, findings } = replayRuns(module, reproducer.options, reproducer.runs, (machine) => {
    narrator = new Narrator(machine);
    return [narrator];
  });
  let { events } = narrator;
  const { runStart } = narrator;
  const finding = findings.find((candidate) => isSameBug(candidate, reproducer.finding));
  if (finding) {
    const [first] = threadsOf(finding).toSorted((a, b) => b.step - a.step);
    const reportedAt = executor.findingSteps.get(finding) ?? 0;
    // A cycle that earlier runs completed may be reported before this run has shown its part.
    const step = reportedAt > 0 ? reportedAt : executor.machine.steps;
    const after = events.findIndex((event, at) => at >= runStart && event.step > step);
    if (after >= 0) events.length = after;
    const last = finding.kind === "hang" ? undefined : events.at(-1);
    events.push({
      step,
      thread: last?.thread ?? first.thread,
      threadName: last?.threadName ?? first.name,
      cpu: last?.cpu ?? first.cpu,
      type: "bug",
      text: finding.title,
      place: (finding.kind === "data-race" ? events.findLast(({ place }) => place)?.place : undefined) ?? finding.place,
      reordered: false,
      relevant: true,
      address: 0,
      size: 0,
    });
  }
  const shown = finding ?? reproducer.finding;
  const touchesBug = memoryTest(shown, events);
  const lastOfThread = new Map(events.map((event) => [event.thread, event]));
  // The story of a race ends before its stalled side has run.
  const isStalled = (event: Narration): boolean =>
    shown.kind === "data-race" && touchesBug(event) && lastOfThread.get(event.thread) === event;
  events = events.filter((event) => !event.pending || isStalled(event));
  markRelevant(events, shown, touchesBug);
  return events.map(({ address: _address, size: _size, pending: _pending, ...event }) => event);
}
