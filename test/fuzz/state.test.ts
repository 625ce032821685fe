import { describe, expect, it } from "vitest";
import { buildSource } from "../support/build.js";
import { explore } from "../support/explore.js";

const SEEDS = [1, 2, 3, 4, 5];

const perCpu = (update: string) => `
#include <snarl.h>
#include <linux/percpu.h>
#include <linux/rwsem.h>
static DECLARE_RWSEM(lock);
static DEFINE_PER_CPU(long, lookups);
static long lookup(void) { down_read(&lock); ${update}; up_read(&lock); return 0; }
SNARL_SYSCALL(lookup, "lookup()");
`;

const hook = (second: string) => `
#include <snarl.h>
#include <linux/compiler.h>
static int values[64], *hook;
static long set(long n) { WRITE_ONCE(hook, n ? &values[n] : NULL); return 0; }
static long use(void) { int *first = READ_ONCE(hook); return first ? READ_ONCE(*${second}) : 0; }
SNARL_SYSCALL(set, "set(n: int[0:63])");
SNARL_SYSCALL(use, "use()");
`;

describe.each([
  {
    name: "per-CPU data with preemption on",
    bad: perCpu("++*raw_cpu_ptr(&lookups)"),
    good: perCpu("++*get_cpu_ptr(&lookups); put_cpu()"),
    kind: "data-race",
    runs: 30,
  },
  {
    name: "a pointer taken away between two reads",
    bad: hook("READ_ONCE(hook)"),
    good: hook("first"),
    kind: "memory",
    runs: 850,
  },
])("$name", ({ bad, good, kind, runs }) => {
  it(`is found within ${runs} executions from every seed`, async () => {
    const module = await buildSource(bad);
    const kinds = SEEDS.map((seed) => explore(module, { runs, seed }).findings[0]?.kind);
    expect(kinds).toEqual(SEEDS.map(() => kind));
  });

  it("has a twin that stays clean", async () => {
    expect(explore(await buildSource(good), { runs: 3000, seed: 1 }).findings).toEqual([]);
  });
});
