import { beforeAll, describe, expect, it } from "vitest";
import { Fuzzer, type FuzzerOptions, minimizeCorpus, programOfInput, searchAround } from "../../src/fuzz/index.js";
import { DEFAULT_RUN_OPTIONS, STRATEGY_NAMES } from "../../src/model/options.js";
import type { TargetModule } from "../../src/module/module.js";
import { DECISION_SIZE, Switch } from "../../src/schedule/decisions.js";
import { confirm } from "../../src/triage/index.js";
import { buildSource } from "../support/build.js";

const SOURCE = `
#include <snarl.h>
static int x, y, count, table[4];
static void nest(int *outer, int *inner) {
  snarl_lock(outer, 0); snarl_lock(inner, 0); snarl_unlock(inner, 0); snarl_unlock(outer, 0);
}
static long forward(void) { nest(&x, &y); return 0; }
static long backward(long mode) {
  if (mode == 3) { snarl_lock(&y, 0); snarl_lock(&x, 0); snarl_unlock(&x, 0); snarl_unlock(&y, 0); }
  return 0;
}
static long bump(long slot) {
#ifdef NEWER
  snarl_lock(&x, 0); count++; snarl_unlock(&x, 0);
#else
  if (__atomic_exchange_n(&table[slot], 1, __ATOMIC_SEQ_CST)) count++;
#endif
  return 0;
}
SNARL_SYSCALL(bump, "bump(slot: int[0:3])");
SNARL_SYSCALL(forward, "forward()");
#ifndef NEWER
SNARL_SYSCALL(backward, "backward(mode: int[0:7])");
#endif
`;

let module: TargetModule;
let newer: TargetModule;

beforeAll(async () => {
  module = await buildSource(SOURCE);
  newer = await buildSource(SOURCE, { defines: ["NEWER"] });
});

const start = (options: Partial<FuzzerOptions> = {}, target = module) =>
  new Fuzzer(target, { run: DEFAULT_RUN_OPTIONS, strategy: "guided", seed: 1, ...options });

/** What a store would hold after a campaign in slices of this size. */
function campaign(fuzzer: Fuzzer, executions: number, slice = executions) {
  const corpus = new Set<string>();
  const harvests = [];
  const hits: Record<string, number> = {};
  while (fuzzer.executions < executions) {
    fuzzer.run({ executions: Math.min(slice, executions - fuzzer.executions) });
    const harvest = JSON.parse(JSON.stringify(fuzzer.harvest())) as ReturnType<Fuzzer["harvest"]>;
    for (const input of harvest.retired) corpus.delete(input);
    for (const { input } of harvest.entries) corpus.add(input);
    for (const [id, count] of Object.entries(harvest.hits)) hits[id] = (hits[id] ?? 0) + count;
    harvests.push(harvest);
  }
  const sightings = harvests.flatMap((harvest) => harvest.sightings);
  const lockFacts = harvests.flatMap((harvest) => harvest.lockFacts);
  return { corpus: [...corpus], sightings, lockFacts, hits, statistics: fuzzer.statistics() };
}

describe("a campaign", () => {
  it.each(STRATEGY_NAMES)("under %s depends on its seed, and not on how it is sliced", (strategy) => {
    const whole = campaign(start({ strategy }), 800);
    expect(campaign(start({ strategy }), 800, 7)).toEqual(whole);
    expect(campaign(start({ strategy, seed: 2 }), 800).corpus).not.toEqual(whole.corpus);
    expect(whole.corpus).toHaveLength(whole.statistics.corpus);
  });

  it("counts every execution under some mutator and some strategy", () => {
    const { mutators, strategies } = campaign(start(), 1000).statistics;
    for (const yields of [mutators, strategies])
      expect(yields.reduce((sum, each) => sum + each.executions, 0)).toBe(1000);
    expect(mutators.map(({ name }) => name)).toEqual(expect.arrayContaining(["profile", "minimize", "reverse"]));
  });

  it("leaves the schedule to an unguided strategy", () => {
    const { corpus, statistics } = campaign(start({ strategy: "pos" }), 500);
    expect(statistics.strategies.map(({ name }) => name)).toEqual(["pos"]);
    expect(corpus.flatMap((input) => JSON.parse(input).schedule.wishes)).toEqual([]);
  });

  it("sights each bug once, and again when it is witnessed, with runs that show it", () => {
    const { sightings, hits } = campaign(start(), 2000);
    const story = sightings.map(({ finding }) => `${finding.kind} ${finding.evidence}`);
    expect(story.filter((each) => each.startsWith("data-race"))).toEqual(["data-race witnessed"]);
    expect(story.filter((each) => each.endsWith("predicted"))).toEqual(["lock-order predicted"]);
    expect(story).toHaveLength(3);
    for (const { id, runs, finding } of sightings) {
      expect(confirm(module, DEFAULT_RUN_OPTIONS, runs, finding)?.finding.title).toBe(finding.title);
      expect(hits[id]).toBeGreaterThan(1);
    }
  });

  it("passes over the findings that it is told to ignore", () => {
    const { sightings, hits } = campaign(start({ ignores: ({ kind }) => kind !== "data-race" }), 2000);
    expect(sightings.map(({ finding }) => finding.kind)).toEqual(["data-race"]);
    expect(Object.keys(hits)).toEqual([sightings[0].id]);
  });

  it("ends a slice when its steps are spent", () => {
    const fuzzer = start({}, newer);
    expect(fuzzer.run({ executions: 1e6, steps: 1 })).toBe(1);
    expect(fuzzer.run({ executions: 1e6, steps: 5000 })).toBeLessThan(200);
  });

  it("can tell the input under way", () => {
    const fuzzer = start();
    fuzzer.run({ executions: 1 });
    expect(fuzzer.currentInput()).toBe(fuzzer.harvest().entries[0].input);
  });
});

describe("imports", () => {
  it("bring back the coverage and the very runs, uncounted", () => {
    const source = start();
    while (source.executions < 1500) source.run({ executions: 1500 - source.executions });
    const { entries } = source.harvest();
    const resumed = start({ seed: 9 });
    for (const { input } of entries) expect(resumed.importInput(input)).toBe(true);
    const { coverage, interleavings } = source.statistics();
    expect(resumed.statistics()).toMatchObject({ executions: 0, coverage, interleavings });
    const harvest = resumed.harvest();
    expect(harvest.hits).toEqual({});
    // A run that reorders nothing is the same with the memory model and without; only its header tells which.
    const bare = ({ program, decisions }) => [
      program,
      decisions[0] === Switch.Header ? decisions.slice(DECISION_SIZE) : decisions,
    ];
    for (const { input, run, imported } of harvest.entries) {
      expect([bare(run), imported]).toEqual([bare(entries.find((entry) => entry.input === input).run), true]);
    }
  });

  it("join lock facts of different fuzzers into a cycle", () => {
    const runs = ["task: forward()", "task: backward(3)"].flatMap((program) => {
      const fuzzer = start();
      fuzzer.importProgram(program, {});
      return fuzzer
        .harvest()
        .lockFacts.filter(({ fact }) => fact.to !== "")
        .map(({ run }) => run);
    });
    const joiner = start();
    for (const run of runs) expect(joiner.importRun(run)).toBe(true);
    expect(joiner.harvest().sightings).toMatchObject([{ finding: { kind: "lock-order" }, runs, imported: true }]);
  });

  it("from an older build lose the calls that are gone", () => {
    const fuzzer = start({}, newer);
    for (const input of campaign(start(), 500).corpus) expect(fuzzer.importInput(input)).toBe(true);
    const programs = fuzzer
      .harvest()
      .entries.map(({ input }) => programOfInput(input))
      .join();
    expect([programs.includes("forward"), programs.includes("backward")]).toEqual([true, false]);
  });

  it("refuse what is malformed, and survive what is absurd", () => {
    const fuzzer = start();
    const good = JSON.parse(campaign(start(), 500).corpus.find((input) => input.includes('"hold"')) ?? "");
    const changed = (change: object) => JSON.stringify({ ...good, ...change });
    const wish = (change: object) =>
      changed({
        schedule: {
          ...good.schedule,
          wishes: [{ ...good.schedule.wishes.find((each) => each.kind === "hold"), ...change }],
        },
      });
    const malformed = [
      "",
      "null",
      "{",
      changed({ version: 2 }),
      changed({ program: "bump(" }),
      wish({ skip: -1 }),
      wish({ site: 0.5 }),
    ];
    expect(malformed.filter((input) => fuzzer.importInput(input))).toEqual([]);
    const absurd = [
      wish({ site: 1e8 }),
      wish({ site: -1, all: true }),
      wish({ runner: 1e8 }),
      wish({ patience: 0, visits: 0 }),
    ];
    expect(absurd.filter((input) => !fuzzer.importInput(input))).toEqual([]);
    expect(fuzzer.importRun({ program: "task: forward()", decisions: [1, 2, 3] })).toBe(false);
    expect(fuzzer.importRun({ program: "task: forward()", decisions: [0, 0, 0, 999] })).toBe(false);
    expect(() => fuzzer.importProgram("\nnope()", { file: "s.prog" })).toThrow("s.prog:2");
    expect(campaign(fuzzer, 300).statistics.executions).toBe(300);
  });
});

describe("tools", () => {
  it("minimise a corpus without losing coverage", () => {
    const inputs = [1, 2, 3].flatMap((seed) => campaign(start({ seed }), 500).corpus);
    const kept = minimizeCorpus(module, DEFAULT_RUN_OPTIONS, [...inputs, "rubbish"]);
    const [all, few] = [inputs, kept].map((set) => {
      const fuzzer = start();
      for (const input of set) fuzzer.importInput(input);
      return [fuzzer.statistics().coverage, fuzzer.statistics().interleavings];
    });
    expect(few).toEqual(all);
    expect(kept.length).toBeLessThan(inputs.length / 2);
  });

  it("search around a program: briefly if the bug is there, and to the budget if it is not", () => {
    const programs = ["bump(1)\ntask: bump(1)\ntask: bump(1)"];
    const search = { programs, executions: 400, seed: 1, matches: ({ kind }) => kind === "data-race" };
    const found = searchAround(module, DEFAULT_RUN_OPTIONS, search);
    expect(found.sighting?.finding.title).toBe("KCSAN: data-race in bump / bump");
    expect(found.executions).toBeLessThan(10);
    expect(searchAround(newer, DEFAULT_RUN_OPTIONS, search)).toEqual({ executions: 400, sighting: undefined });
  });
});
