import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { TimelineEvent } from "../../src/model/records.js";
import type { ModuleInfo } from "../../src/module/module.js";
import { SourceLinks } from "../../src/web/links.js";
import { activity } from "../../src/web/timeline/activity.js";
import { type Row, story, stretch } from "../../src/web/timeline/excerpt.js";
import { columnsOf, swimLanes } from "../../src/web/timeline/swim-lanes.js";

function event(step: number, cpu: number, type: TimelineEvent["type"] = "read", relevant = false): TimelineEvent {
  return {
    step,
    thread: cpu,
    threadName: `task ${cpu}`,
    cpu,
    type,
    text: `x = ${step}`,
    place: undefined,
    reordered: false,
    relevant,
  };
}

function run(length: number, make: (step: number) => TimelineEvent): TimelineEvent[] {
  return Array.from({ length }, (_, step) => make(step));
}

function shape(rows: Row[]): (number | string)[] {
  return rows.map((row) => (row.type === "event" ? row.index : `${row.count} from ${row.from}`));
}

describe("a timeline", () => {
  it("shows a short run whole", () => {
    expect(shape(story(run(3, (step) => event(step, 0))))).toEqual([0, 1, 2]);
  });

  it("folds what does not bear on the bug", () => {
    const events = run(100, (step) => event(step, 0, step === 50 ? "bug" : "read", step === 7 || step === 9));
    expect(shape(story(events))).toEqual([
      "7 from 0",
      7,
      8,
      9,
      "36 from 10",
      46,
      47,
      48,
      49,
      50,
      51,
      52,
      53,
      54,
      "45 from 55",
    ]);
  });

  it("accounts for every event once, in order", () => {
    const whole = fc.property(fc.array(fc.boolean(), { maxLength: 900, size: "max" }), fc.nat(1000), (flags, from) => {
      const events = flags.map((relevant, step) => event(step, 0, step === from ? "bug" : "read", relevant));
      for (const rows of [story(events), stretch(events, from)]) {
        const covered = rows.flatMap((row) =>
          row.type === "event" ? [row.index] : events.slice(row.from, row.from + row.count).map(({ step }) => step),
        );
        expect(covered).toEqual(events.map(({ step }) => step));
      }
    });
    fc.assert(whole, { seed: 1, numRuns: 60 });
  });

  it("keeps a column for the bug's CPU among many, and puts a device last", () => {
    const crowd = [...run(40, (step) => event(step, step)), event(40, 33, "bug")];
    expect(columnsOf(crowd).map(({ title }) => title)).toEqual(["CPU 0", "CPU 1", "CPU 2", "CPU 33", "36 other CPUs"]);
    expect(columnsOf([event(0, -1), event(1, 1)]).map(({ title }) => title)).toEqual(["CPU 1", "Device"]);
  });

  it("makes a small page of a million steps on 200 threads, with the bug on it", () => {
    const events = run(1_000_000, (step) => event(step, step % 200, step === 654_321 ? "bug" : "read", true));
    const links = {
      source: new SourceLinks({ files: [] } as unknown as ModuleInfo),
      unfold: (from: number) => `?from=${from}`,
    };
    const page = String(swimLanes({ activity: activity(events), rows: story(events) }, links));
    expect(page.length).toBeLessThan(200_000);
    expect(page).toContain('<tr id="e654321">');
    expect(page).toContain('<a href="#e654321">');
    expect(page).toContain("188 more threads not drawn");
  });
});
