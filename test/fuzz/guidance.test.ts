import { beforeAll, describe, expect, it } from "vitest";
import { Fuzzer, type Guidance } from "../../src/fuzz/index.js";
import { Lab } from "../../src/fuzz/lab.js";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import type { TargetModule } from "../../src/module/module.js";
import { formatProgram, parseProgram } from "../../src/program/index.js";
import { CALM } from "../../src/schedule/schedule.js";
import { buildFiles, buildSource } from "../support/build.js";
import { explore } from "../support/explore.js";

// Each bug stands for a kind, and all are in one target, with a frequent crash among them.
const SOURCE = `
#include <snarl.h>
#include <string.h>
#define APART __attribute__((noinline)) static
static volatile int zero, states[4], keys[4], used, locks[3], ready;
APART void start(void) { if (!zero) ready = 1; }
APART long frequent(long x) { snarl_assert(x == 0); return 0; }
APART long magic(unsigned command) { snarl_assert(command != 0x51ab77c3u + zero); return 0; }
APART long tag(const char *data, long size) {
  snarl_assert(size < 12 || memcmp(data + 4, "firmware", 8) != 0);
  return 0;
}
APART long bytewise(const char *data, long size) {
  static volatile char word[] = "unlocked";
  if (size < 8) return -1;
  int same = 0;
#pragma nounroll
  while (same < 8 + zero && data[same] == word[same]) same++;
  snarl_assert(same < 8);
  return 0;
}
APART long create(long key) { int slot = used; if (slot < 4) { keys[slot] = key; used = slot + 1; } return 0; }
#define STEP(name, from, then) APART long name(long key) { \\
  for (int i = 0; i < used; i++) if (keys[i] == key && states[i] == from) { then; states[i] = from + 1; } \\
  return 0; }
STEP(first, 0, )
STEP(second, 1, )
STEP(third, 2, )
STEP(deep, 3, snarl_assert(zero))
APART long mirrored(long from, long to) {
  if (from == to) return -1;
  snarl_lock((void *)&locks[from], 0); snarl_lock((void *)&locks[to], 0);
  snarl_unlock((void *)&locks[to], 0); snarl_unlock((void *)&locks[from], 0);
  return 0;
}
SNARL_INIT(start);
SNARL_SYSCALL(frequent, "frequent(x: int[0:7])");
SNARL_SYSCALL(magic, "magic(command: int[0:0xffffffff])");
SNARL_SYSCALL(tag, "tag(data: buf[0:32], size: len[data])");
SNARL_SYSCALL(bytewise, "bytewise(data: buf[0:24], size: len[data])");
SNARL_SYSCALL(create, "create(key: int[100:1000000])");
SNARL_SYSCALL(first, "first(key: int[100:1000000])");
SNARL_SYSCALL(second, "second(key: int[100:1000000])");
SNARL_SYSCALL(third, "third(key: int[100:1000000])");
SNARL_SYSCALL(deep, "deep(key: int[100:1000000])");
SNARL_SYSCALL(mirrored, "mirrored(from: int[0:2], to: int[0:2])");
`;

let module: TargetModule;
beforeAll(async () => {
  module = await buildSource(SOURCE);
});

const culprits = (seed: number, without: Guidance[] = []) =>
  explore(module, { runs: 6000, seed, without, detect: [] }).findings.map(({ title }) => / in (\w+)/.exec(title)?.[1]);

describe("with a frequent crash in the way", () => {
  it.each([1, 2])("magic numbers, tags, a keyed protocol and a mirrored call are all found (seed %i)", (seed) => {
    expect(culprits(seed)).toEqual(
      expect.arrayContaining(["frequent", "magic", "tag", "bytewise", "deep", "mirrored"]),
    );
  });

  it("the tag is not found without comparison feedback", () => {
    expect(culprits(1, ["comparisons"])).not.toContain("tag");
  });
});

it("a milestone keeps only the calls that it read from", () => {
  const lab = new Lab(module, { run: DEFAULT_RUN_OPTIONS, strategy: "guided", seed: 1 });
  const program = parseProgram("magic(1); create(500); frequent(0); first(500); magic(2); second(500)", lab.syscalls);
  lab.execute({ input: { program, schedule: CALM }, profile: true }, { origin: "seed", execution: 0, imported: true });
  const cut = lab.milestones.of(program, lab.syscalls).map(({ lead, call }) =>
    formatProgram({ setup: [...lead, call], tasks: [] }, lab.syscalls)
      .match(/\w+\(.*\)/g)
      ?.join(" "),
  );
  expect(cut).toEqual([
    "magic(1)",
    "create(500)",
    "frequent(0)",
    "create(500) first(500)",
    "create(500) first(500) second(500)",
  ]);
});

it("what SNARL_INIT ran counts as covered", () => {
  expect(
    new Fuzzer(module, { run: DEFAULT_RUN_OPTIONS, strategy: "guided", seed: 1 }).statistics().edges,
  ).toBeGreaterThan(0);
});

it("a shorter program that reaches the same takes a longer one's place", () => {
  const lab = new Lab(module, { run: DEFAULT_RUN_OPTIONS, strategy: "guided", seed: 1 });
  const run = (text: string) =>
    lab.execute(
      { input: { program: parseProgram(text, lab.syscalls), schedule: CALM } },
      { origin: "", execution: 0, imported: true },
    ).entry;
  run("magic(1)");
  const long = run("create(500);".repeat(4) + "magic(1);".repeat(7));
  expect(run("create(500);".repeat(4))).toBeDefined();
  expect(run("magic(1);".repeat(7))).toBeDefined();
  expect(long?.place).toBe(-1);
});

it.each([
  ["handshake", 1500],
  ["crowd-reset", 1500],
])("the deep case %s takes fewer than %i executions", async (name, runs) => {
  const deep = await buildFiles([`bench/targets/deep/${name}.c`]);
  const found = [1, 2, 3].filter(
    (seed) => explore(deep, { runs, seed, stopOnFirst: true }).findings[0]?.kind === "assertion",
  );
  expect(found.length).toBeGreaterThanOrEqual(2);
});
