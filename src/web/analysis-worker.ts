// The thread behind `Analyst`. It keeps its last results, since readers come back to the same crash and source.
import { createHash } from "node:crypto";
import { parentPort, workerData } from "node:worker_threads";
import type { SavedRun, TimelineEvent } from "../model/records.js";
import { SiteBits } from "../module/abi.js";
import type { ModuleInfo } from "../module/module.js";
import { type CrashKey, StoreReader } from "../store/index.js";
import { concurrentLines, timeline } from "../triage/index.js";
import type { Concurrency, Question } from "./analyst.js";
import { type Activity, activity } from "./timeline/activity.js";
import { story, stretch } from "./timeline/excerpt.js";
import type { TimelineView } from "./timeline/swim-lanes.js";

/** A request replays new corpus entries for about this long, and leaves the rest to the next. */
const REPLAY_BUDGET_MS = 2000;
const REPLAY_BATCH = 100;

const store = StoreReader.open(workerData as string);
let lastRun: { key: string; events: TimelineEvent[]; activity: Activity } | undefined;
let overlap = { key: "", replayed: new Set<string>(), lines: new Map<string, Map<number, boolean>>() };

function timelineView(crash: CrashKey, from: number | undefined): TimelineView {
  const reproducer = store.reproducer(crash);
  const key = `${crash.build} ${crash.model} ${crash.id} ${reproducer.traceHash}`;
  if (lastRun?.key !== key) {
    // Two long timelines at once could exhaust the heap.
    lastRun = undefined;
    const events = timeline(store.module(crash.build), reproducer);
    lastRun = { key, events, activity: activity(events) };
  }
  const { events } = lastRun;
  return { activity: lastRun.activity, rows: from === undefined ? story(events) : stretch(events, from) };
}

function digest(run: SavedRun): string {
  return createHash("sha256").update(JSON.stringify(run)).digest("base64");
}

/** The lines that access a named piece of shared memory, none of them yet known to do so concurrently. */
function linesWithAccesses({ sites, locations, files }: ModuleInfo): Concurrency["lines"] {
  const lines: Concurrency["lines"] = new Map();
  for (const { bits, name, location } of sites) {
    if ((bits & SiteBits.SizeMask) === 0 || name === undefined) continue;
    for (let at = location; at >= 0; at = locations[at].inlinedAt) {
      const { path } = files[locations[at].file];
      lines.set(path, (lines.get(path) ?? new Map()).set(locations[at].line, false));
    }
  }
  return lines;
}

function concurrency(): Concurrency {
  const campaign = store.campaign();
  if (!campaign) return { lines: new Map(), replayed: 0, entries: 0 };
  const key = JSON.stringify([campaign.build, campaign.options]);
  const module = store.module(campaign.build);
  if (overlap.key !== key) overlap = { key, replayed: new Set(), lines: linesWithAccesses(module.info) };
  const { replayed, lines } = overlap;
  const runs = store.corpusRuns();
  const waiting = runs.filter((run) => !replayed.has(digest(run)));
  for (const end = performance.now() + REPLAY_BUDGET_MS; waiting.length > 0 && performance.now() < end; ) {
    const batch = waiting.splice(0, REPLAY_BATCH);
    for (const [file, found] of concurrentLines(module, campaign.options, batch)) {
      const known = lines.get(file) ?? new Map<number, boolean>();
      lines.set(file, known);
      for (const line of found) known.set(line, true);
    }
    for (const run of batch) replayed.add(digest(run));
  }
  return { lines, replayed: runs.length - waiting.length, entries: runs.length };
}

parentPort?.on("message", (question: Question) => {
  try {
    const value = question.topic === "timeline" ? timelineView(question.crash, question.from) : concurrency();
    parentPort?.postMessage({ value });
  } catch (error) {
    parentPort?.postMessage({ error: (error as Error).message });
  }
});
