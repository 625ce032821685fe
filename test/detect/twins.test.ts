import { expect, it } from "vitest";
import type { DetectorName } from "../../src/model/options.js";
import { explore } from "../support/explore.js";
import { buildFixture, entries } from "./support.js";

const race = (functions: string): string => `witnessed data-race: KCSAN: data-race in ${functions}`;

it("finds each broken idiom from an empty corpus, as one entry of its kind", async () => {
  const { findings } = explore(await buildFixture("twins"), { runs: 30_000 });
  const sleep = "witnessed lock-misuse: BUG: sleeping function called from invalid context in";
  const summaries = findings.map(({ evidence, kind, title }) => `${evidence} ${kind}: ${title}`);
  const bugs = [
    [race("count_frame / count_frame")],
    [race("send_parcel / weigh_parcel")],
    [race("vote / vote")],
    [race("use_bit_lock / use_bit_lock")],
    [race("count_event / interrupt")],
    [race("read_samples / sample")],
    ["witnessed lock-order: possible deadlock in reclaim_page"],
    ["predicted lock-order: possible deadlock in lock_child"],
    ["witnessed lock-misuse: inconsistent lock state in write_routes"],
    [`${sleep} scratch`, `${sleep} allocate_twice`],
    ["witnessed memory: KASAN: use-after-free Read in submit_job"],
    ["witnessed memory: KASAN: use-after-free Read of memory freed in abandon_scan"],
    ["witnessed memory: KASAN: use-after-free Read of memory freed in abandon_flush"],
    ["witnessed memory: KASAN: slab-out-of-bounds Write in terminate"],
  ];
  expect(summaries.sort()).toEqual(bugs.flat().sort());
  expect(entries(findings)).toBe(bugs.length);
});

it.each<[DetectorName[], number]>([
  [["kcsan", "lockdep", "kasan", "hb"], 4],
  [["kcsan", "lockdep", "kasan", "hb"], 1],
  [["collider"], 4],
])("%j are quiet on the right ones, on %i CPUs", async (detect, cpus) => {
  const { findings } = explore(await buildFixture("twins", ["FIXED"]), { runs: 10_000, detect, cpus });
  expect(findings.map(({ title }) => title)).toEqual([]);
});
