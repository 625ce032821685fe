import { beforeAll, describe, expect, it } from "vitest";
import type { RaceDetail } from "../../src/model/detector-detail.js";
import type { Finding } from "../../src/model/finding.js";
import type { RunOptions } from "../../src/model/options.js";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import { EMPTY_PROGRAM } from "../../src/model/program.js";
import type { TargetModule } from "../../src/module/module.js";
import { findingText } from "../../src/report/finding-text.js";
import { Executor } from "../../src/run/executor.js";
import { buildSource } from "../support/build.js";
import { DiceScheduler, programOf, runMany } from "../support/machine.js";
import { buildFixture, entries, permutations, titles } from "./support.js";

let module: TargetModule;
beforeAll(async () => {
  module = await buildFixture("races");
});

const run = (program: string, options: Partial<RunOptions> & { runs?: number } = {}): Finding[] =>
  runMany(module, program, { runs: 300, model: "sc", ...options });
const race = (...functions: string[]): string[] => [`KCSAN: data-race in ${functions.sort().join(" / ")}`];
const raceOf = (program: string): string[] => race(...program.replace(/.*;/, "").trim().split(" | "));
const detailOf = (finding: Finding): RaceDetail => finding.detail as RaceDetail;

const RACY = [
  "write_plain | read_plain",
  "write_plain | write_plain",
  "write_same | read_plain",
  "write_marked | read_plain",
  "write_plain | read_marked",
  "add_atomic | read_plain",
  "swap_succeeds | read_plain",
  "swap_fails | write_plain",
  "write_wide | read_upper_half",
  "fill_1_to_11 | write_byte_1",
  "fill_1_to_11 | write_byte_11",
  "copy_block | write_block_end",
  "set_bit_a | set_bit_b",
  "add_locked | add_unlocked",
  "add_read_locked | get_read_locked",
];

const RACE_FREE = [
  "read_plain | read_plain | read_marked",
  "write_marked | read_marked | add_atomic",
  "swap_fails | read_plain",
  "write_byte_0 | write_byte_1",
  "fill_1_to_11 | write_byte_0 | write_byte_12",
  "copy_block | read_source",
  "set_bit_a | set_bit_b_locked",
  "add_locked | sub_locked | get_read_locked | get_read_locked",
  "write_plain; read_plain | read_plain",
  "write_intended | read_plain",
  "write_plain | read_intended",
  "write_unseen | read_marked",
  "add_then_spawn",
  "read_dma_marked",
];

describe.each(["kcsan", "collider", "hb"] as const)("%s", (detector) => {
  const detect = [detector];
  it.each(RACY)("reports %s", (program) => {
    const findings = run(program, { detect, runs: 600 });
    expect(titles(findings)).toEqual(raceOf(program));
    expect(findings[0].evidence).toBe(detector === "hb" ? "predicted" : "witnessed");
  });

  it.each(RACE_FREE)("is quiet on %s", (program) => {
    expect(titles(run(program, { detect, model: "weak" }))).toEqual([]);
  });

  it("reports a child that runs beside its parent", () => {
    expect(titles(run("spawn_then_add", { detect, runs: 600 }))).toEqual(race("add_in_thread", "spawn_then_add"));
  });

  it("on one CPU, takes preemption off to exclude tasks and interrupts off to exclude interrupts", () => {
    const options = { detect, cpus: 1, runs: 600 };
    expect(titles(run("add_preempt_off | add_preempt_off", options))).toEqual([]);
    expect(titles(run("raise add_irqs_off", options))).toEqual([]);
    expect(titles(run("raise add_unlocked", options))).toEqual(race("add_unlocked", "handler"));
  });
});

describe("kcsan", () => {
  it("shows both accesses, their locks and the variable", () => {
    const [finding] = run("add_locked | write_plain");
    const { accesses, object } = detailOf(finding);
    const locked = accesses.find((access) => access.stack.some((frame) => frame.function === "add_locked"));
    expect(object.name).toBe("word");
    expect(accesses.map((access) => access.size)).toEqual([4, 4]);
    expect(accesses[0].cpu).not.toBe(accesses[1].cpu);
    expect(locked?.locks.map((lock) => lock.name)).toEqual(["lock"]);
    expect(finding.place?.function).toBe("write_plain");
    expect(findingText(finding)).toMatch(
      /write to 0x\w{8} of 4 bytes by task \d on cpu \d:\n write_plain \S*races\.c:\d+/,
    );
  });

  it("reports an interrupt that disabled preemption lets in", () => {
    expect(titles(run("raise add_preempt_off", { cpus: 1 }))).toEqual(race("add_preempt_off", "handler"));
  });

  it("reports a change of unknown origin, with both values", () => {
    expect(titles(run("write_unseen | read_plain"))).toEqual(race("read_plain"));
    const [finding] = run("read_dma");
    expect(finding.title).toBe(race("read_dma")[0]);
    expect(findingText(finding)).toMatch(/race at unknown origin[\s\S]*value changed: 0x0000000\d -> 0x0000000\d/);
  });

  it("takes a free for a write, unless KASAN will report the same bug", () => {
    const program = "allocate; free_item | follow_pointer";
    expect(titles(run(program, { detect: ["kcsan"] }))).toEqual(race("follow_pointer", "free_item"));
    expect(titles(run(program))).toEqual(["KASAN: use-after-free Read in follow_pointer"]);
  });

  it.each([
    ["assert_writer | write_marked", true],
    ["assert_writer | read_plain | assert_writer", false],
    ["assert_access | read_marked", true],
    ["assert_access | assert_writer", true],
    ["assert_access | read_intended", false],
    ["assert_flipped_bits | flip_bits", true],
    ["assert_other_bits | flip_bits", false],
    ["scope_around_flag | read_after_flag", true],
    ["scope_before_flag | read_after_flag", false],
  ])("checks exclusivity in %s", (program, fails) => {
    const expected = fails ? [raceOf(program)[0].replace("data-race", "assert: race")] : [];
    expect(titles(run(program))).toEqual(expected);
  });

  it("has Linux's filters as options", () => {
    const changeOnly = { kcsanValueChangeOnly: true };
    expect(titles(run("write_same | read_plain", changeOnly))).toEqual([]);
    expect(titles(run("write_plain | read_plain", changeOnly))).toEqual(race("read_plain", "write_plain"));
    const atomic = { kcsanPlainWritesAtomic: true };
    expect(titles(run("write_plain | write_plain | read_marked", atomic))).toEqual([]);
    expect(titles(run("write_plain | read_plain", atomic))).toEqual(race("read_plain", "write_plain"));
    expect(titles(run("copy_block | write_block_end", atomic))).toEqual(race("copy_block", "write_block_end"));
  });

  it("watches fewer accesses in classic mode, and finds the same race", () => {
    const hits = (kcsanSkip: number): number => {
      const executor = new Executor(module, { ...DEFAULT_RUN_OPTIONS, model: "sc", kcsanSkip });
      const program = programOf(module, "write_plain | read_plain");
      const seeds = Array.from({ length: 600 }, (_, seed) => seed);
      return seeds.filter((seed) => executor.run(program, new DiceScheduler(seed)).findings.length > 0).length;
    };
    expect(hits(50)).toBeGreaterThan(0);
    expect(hits(50) * 5).toBeLessThan(hits(1));
    expect(titles(run("add_locked | sub_locked", { kcsanSkip: 1 }))).toEqual([]);
  });
});

const ORDERED = [
  "send_release | receive_acquire",
  "send_wmb | receive_rmb",
  "send_c11_fence | receive_c11_fence",
  "send_exchange | receive_acquire",
  "publish_pointer | follow_pointer",
  "publish_index | follow_index",
  "publish_pointer; rcu_read | rcu_retire",
];
const UNORDERED = [
  "send_relaxed | receive_acquire",
  "send_release | receive_relaxed",
  "send_wmb | receive_relaxed",
  "publish_pointer_relaxed | follow_pointer",
];

describe("barriers", () => {
  it.each(ORDERED)("order %s", (program) => {
    for (const model of ["sc", "tso", "weak"] as const) {
      expect(titles(run(program, { model, detect: ["kcsan", "hb"] }))).toEqual([]);
    }
  });

  it.each(UNORDERED)("are missing in %s", (program) => {
    expect(titles(run(program))).toEqual([]);
    expect(titles(run(program, { detect: ["hb"] }))).toEqual(raceOf(program));
    const findings = run(program, { model: "weak" });
    expect(titles(findings)).toEqual(raceOf(program));
    expect(detailOf(findings[0])).toMatchObject({
      how: "reordered",
      accesses: [{ access: "write" }, { access: "read" }],
    });
    expect(findingText(findings[0])).toMatch(/stale load of/);
    // What memory holds is not what the load read.
    expect(detailOf(findings[0]).accesses[1].value).toBeUndefined();
  });

  it("are no substitute for a grace period", () => {
    const program = "publish_pointer; rcu_read | rcu_retire_early";
    expect(titles(run(program, { detect: ["hb"] }))).toEqual(raceOf(program));
  });
});

describe("lockset", () => {
  const detect = ["lockset"] as const;
  it.each([
    "add_locked | add_unlocked",
    "set_bit_a set_bit_a | set_bit_b set_bit_b",
    "add_read_locked | add_read_locked",
  ])("predicts a race in %s", (program) => {
    const findings = run(program, { detect });
    expect(titles(findings)).toEqual(race(...program.split(" | ").map((task) => task.split(" ")[0])));
    expect(findings[0].evidence).toBe("predicted");
  });

  it.each(RACE_FREE)("is quiet on %s", (program) => {
    expect(titles(run(program, { detect }))).toEqual([]);
  });

  it("lets a variable be set up, then only read, or owned by one task", () => {
    expect(titles(run("write_plain; add_unlocked add_unlocked", { detect }))).toEqual([]);
    expect(titles(run("publish_pointer | rcu_read | follow_pointer", { detect }))).toEqual([]);
  });
});

it("lockset gives main what its threads used, once it has joined them all", async () => {
  const program = await buildSource(`#include <snarl.h>
    int lock, total;
    static void add(void *unused) { snarl_lock(&lock, 0); total++; snarl_unlock(&lock, 0); }
    int main(void) {
      int early = snarl_choose(2);
      int first = snarl_thread_create(add, 0, 0, "a", 0), second = snarl_thread_create(add, 0, 0, "b", 0);
      snarl_thread_join(first);
      if (early) total = 0;
      snarl_thread_join(second);
      return total++;
    }`);
  const executor = new Executor(program, { ...DEFAULT_RUN_OPTIONS, detect: ["lockset"] });
  const lines = new Set<number | undefined>();
  for (let seed = 0; seed < 200; seed++) {
    for (const finding of executor.run(EMPTY_PROGRAM, new DiceScheduler(seed), "explain").findings)
      for (const { stack } of detailOf(finding).accesses) lines.add(stack[0].line);
  }
  expect(lines).toEqual(new Set([3, 8]));
});

describe("steering", () => {
  const suspects = (program: string): string[] => {
    const executor = new Executor(module, { ...DEFAULT_RUN_OPTIONS, detect: ["kasan"] }, { profilers: () => [] });
    const outcome = executor.run(programOf(module, program), new DiceScheduler(1), "profile");
    expect(outcome.findings).toEqual([]);
    return [...new Set(executor.hints.suspects.map((site) => executor.machine.symbols.functionOf(site)))].sort();
  };

  it("names suspects and reports nothing", () => {
    expect(suspects("add_locked | add_unlocked")).toEqual(["add_locked", "add_unlocked"]);
    expect(suspects("add_locked | sub_locked")).toEqual([]);
  });
});

describe("one bug, one entry", () => {
  const counts = (program: string): number[] => {
    const findings = run(program, { model: "weak", runs: 600 });
    expect(findings.length).toBeGreaterThan(1);
    return [...new Set(permutations(findings).map(entries))];
  };

  it("folds one missing lock seen against several partners", () => {
    expect(counts("add_locked | sub_locked | add_unlocked | add_unlocked")).toEqual([1]);
    expect(counts("value_locked | count_locked | item_unlocked | item_unlocked")).toEqual([1]);
  });

  it("keeps two races apart", () => {
    expect(counts("add_unlocked add_other_unlocked | add_unlocked add_other_unlocked")).toEqual([2]);
    expect(counts("add_locked value_locked | add_unlocked item_unlocked")).toEqual([2]);
  });
});
