import pc from "picocolors";
import { expect, test } from "vitest";
import { count, timeSpan } from "../../src/cli/format.js";
import { statusScreen } from "../../src/cli/status-screen.js";
import { duration, integer, size } from "../../src/cli/values.js";
import type { CampaignStart, CampaignStatus } from "../../src/index.js";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";

test("values of flags", () => {
  expect(["90s", "10m", "8h", "1h30m", "2.5", "500ms", "2w"].map(duration)).toEqual([
    90, 600, 28_800, 5400, 2.5, 0.5, 1_209_600,
  ]);
  for (const text of ["", "0s", "-1s", "10 minutes", "1h30", "s", "1.2.3"]) expect(() => duration(text)).toThrow();
  const runs = integer({ min: 1, max: 1e6 });
  expect(["50000", "50_000", "5e4", "0xc350"].map(runs)).toEqual([50_000, 50_000, 50_000, 50_000]);
  for (const text of ["", "0", "1.5", "12abc", "1e7"]) expect(() => runs(text)).toThrow();
  expect(["65536", "64k", "1M", "1GiB"].map(size({ min: 1, max: 2 ** 30 }))).toEqual([
    65_536,
    65_536,
    2 ** 20,
    2 ** 30,
  ]);
});

test("figures", () => {
  expect([0, 999, 1000, 1_234_567.6].map(count)).toEqual(["0", "999", "1,000", "1,234,568"]);
  expect([0.24, 9.97, 59.6, 3725, 200_000].map(timeSpan)).toEqual(["0.2s", "10s", "1m 0s", "1h 2m", "2d 7h"]);
});

test.each([50, 80, 200])("the screen fits %i columns, and a title cannot drive the terminal", (columns) => {
  const start: CampaignStart = {
    name: "shop",
    build: "",
    db: "",
    seed: 1,
    workers: 2,
    strategy: "guided",
    options: DEFAULT_RUN_OPTIONS,
    resumedAt: 0,
  };
  const crash = {
    id: "3f9a1c2e",
    kind: "assertion",
    evidence: "witnessed",
    first_exec: 1,
    file: "",
    hits: 12_345,
  } as const;
  const status: CampaignStatus = {
    phase: "fuzzing",
    seconds: 61,
    execs: 1e12,
    ownExecs: 1,
    execsPerSec: 21_000,
    corpus: 87,
    favoured: 9,
    edges: 412,
    edgesTotal: 500,
    interleavings: 70,
    lockEdges: 9,
    stepLimitHits: 0,
    restarts: 0,
    lastFindAt: null,
    lastCrashAt: null,
    hub: null,
    crashes: new Array(40).fill({ ...crash, title: `\x1b[2J\n${"long ".repeat(60)}` }),
  };
  const screen = statusScreen(start, status, { columns, rows: 24 }, pc.createColors(false));
  const [, ...box] = screen.split("\n");
  expect(box.length).toBeLessThan(24);
  expect(new Set(box.map((line) => line.length))).toEqual(new Set([Math.min(columns, 100)]));
  expect(screen).toContain("412 of 500 (82%)");
  expect(screen).not.toContain("\x1b");
});
