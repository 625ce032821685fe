import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { MODEL_NAMES } from "../../src/model/options.js";
import { buildFiles } from "../support/build.js";
import { explore } from "../support/explore.js";
import { bugsOf, isReportOf, PROGRAMS, withBug } from "./programs.js";

/** How many executions show that the correct program is clean. */
const RUNS = {
  "atomics.c": 300,
  "c11-threads.c": 300,
  "exits.c": 300,
  "libc.c": 1,
  "library.c": 300,
  "lifetimes.c": 300,
  "lock-free.c": 300,
  "locks.c": 300,
  "many-threads.c": 10,
  "memory.c": 300,
  "orders.c": 300,
  "polling.c": 3000,
  "suspicious.c": 300,
  "thread-pool.c": 300,
  "time.c": 300,
  "waits.c": 300,
};
const DETECTORS = ["kcsan", "lockdep", "kasan", "hb"];

const titles = ({ findings }) => findings.map(({ kind, title }) => `${kind}: ${title}`);

describe.each(Object.entries(RUNS))("%s", (name, runs) => {
  const path = join(PROGRAMS, name);
  let module;
  beforeAll(async () => {
    module = await buildFiles([path]);
  });

  test.each(MODEL_NAMES)("is clean under %s, and no execution is cut short", (model) => {
    const campaign = explore(module, { runs, model, detect: DETECTORS });
    expect(titles(campaign)).toEqual([]);
    expect(campaign.statistics.cutOffs).toBe(0);
  });

  test.each(bugsOf(path))("with bug $number gives $title under $model", (bug) => {
    const isIt = (finding) => isReportOf(bug, finding) && finding.evidence === "witnessed";
    const campaign = explore(withBug(module, bug.number), { runs: 20_000, model: bug.model, stopOnFirst: isIt });
    expect(campaign.findings.some(isIt), titles(campaign).join("\n")).toBe(true);
  });

  test.each(bugsOf(path).filter(({ model }) => model !== "sc"))("with bug $number needs $model", (bug) => {
    const model = MODEL_NAMES[MODEL_NAMES.indexOf(bug.model) - 1];
    expect(titles(explore(withBug(module, bug.number), { runs, model }))).toEqual([]);
  });
});
