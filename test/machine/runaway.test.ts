import { beforeAll, describe, expect, test } from "vitest";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import { Executor } from "../../src/run/executor.js";
import { buildSource } from "../support/build.js";
import { DiceScheduler, programOf, runMany } from "../support/machine.js";

const SOURCE = `
#include <snarl.h>
#define CALL(name) static long name(long n); SNARL_SYSCALL(name, #name "(n: int[0:100000000])"); static long name(long n)
struct node { char pad[5000]; int value; };
static struct node *volatile none;
static volatile int sink;
static int *volatile leaked;

CALL(null_field) { return none->value; }
CALL(wild) { return *(volatile int *)(0x70000000 + n); }
CALL(wild_high) { *(volatile int *)0xdeadbeec = 1; return 0; }
CALL(huge_fill) { char *p = snarl_alloc(8, 0, 0); __builtin_memset(p, 0, -n); return 0; }
__attribute__((noinline)) static int descend(long n) { if (n) sink = descend(n - 1); return sink; }
CALL(recurse) { return descend(n); }
__attribute__((noinline)) static int sprawl(long n) { int big[20000]; leaked = big; if (n) sink = sprawl(n - 1); return big[0]; }
CALL(recurse_wide) { return sprawl(n); }
CALL(divide) { return 100 / n; }
CALL(trap) { if (n) __builtin_trap(); return 0; }
static int two(int a, int b) { return a + b; }
static int (*volatile pointers[2])(int, int) = { two, 0 };
CALL(call) { return pointers[n & 1](1, 2); }
CALL(call_mistyped) { return ((long long (*)(double))pointers[0])(1); }
CALL(allocate) { snarl_assert(!snarl_alloc(n * 100, 0, 0) == (n > 10000000)); return 0; }
CALL(churn) { while (n--) { char *p = snarl_alloc(1 << 20, 0, 0); snarl_assert(p && !p[9]); p[9] = 1; snarl_free(p); } return 0; }
static void *idle(void *unused) { return unused; }
CALL(threads)
{
	static int ids[2000];
	int made = 0;
	while (made < n && (ids[made] = snarl_thread_create(idle, (void *)made, 0, 0, 0)) > 0)
		made++;
	for (int i = 0; i < made; i++)
		snarl_assert(snarl_thread_join(ids[i]) == (void *)i);
	snarl_assert(n > 1024 ? made < n : made == n);
	return 0;
}
CALL(litter) { int junk[64]; leaked = junk; for (int i = 0; i < 64; i++) leaked[i] = n; return 0; }
CALL(uninitialised) { int junk[64]; leaked = junk; return leaked[20]; }
`;

let module;
beforeAll(async () => {
  module = await buildSource(SOURCE);
});

const titles = (program) => runMany(module, program, { runs: 3 }).map(({ kind, title }) => `${kind}: ${title}`);

describe("a runaway target", () => {
  test.each([
    ["null_field(0)", "BUG: null pointer dereference in null_field"],
    ["wild(0)", "BUG: unable to handle wild pointer in wild"],
    ["wild_high(0)", "BUG: unable to handle wild pointer in wild_high"],
    ["huge_fill(1)", "BUG: unable to handle wild pointer in huge_fill"],
    ["recurse(100000000)", "BUG: stack overflow in descend"],
    ["recurse_wide(100)", "BUG: stack overflow in sprawl"],
    ["divide(0)", "divide error in divide"],
    ["trap(1)", "invalid opcode in trap"],
    ["call(1)", "BUG: null pointer dereference in call"],
    ["call_mistyped(0)", "BUG: bad function pointer in call_mistyped"],
  ])("%s is a memory report", (program, title) => expect(titles(program)).toEqual([`memory: ${title}`]));

  test.each([
    "recurse(2500) | recurse(2500)",
    "recurse_wide(8)",
    "divide(3) trap(0) call(0)",
    "allocate(1000) allocate(20000000)",
    "churn(400)",
    "threads(300)",
    "threads(2000)",
  ])("%s is within the limits, or fails as C does", (program) => expect(titles(program)).toEqual([]));

  test("leaves nothing behind for the next execution", () => {
    const executor = new Executor(module, DEFAULT_RUN_OPTIONS);
    const hashOf = (program) => executor.run(programOf(module, program), new DiceScheduler(1)).traceHash();
    const clean = hashOf("uninitialised(0) allocate(1)");
    for (const program of ["litter(7)", "recurse(100000000) | litter(9)", "call_mistyped(0)", "churn(20) wild(0)"]) {
      expect(hashOf(program)).not.toBe(clean);
      expect(hashOf("uninitialised(0) allocate(1)"), program).toBe(clean);
    }
  });

  test("leaves nothing behind for the machine that takes over its memory", () => {
    const hashAfter = (program) => {
      const executor = new Executor(module, DEFAULT_RUN_OPTIONS);
      const hash = executor.run(programOf(module, "uninitialised(0) allocate(1)"), new DiceScheduler(1)).traceHash();
      executor.run(programOf(module, program), new DiceScheduler(1));
      executor.close();
      return hash;
    };
    const hashes = ["litter(7)", "recurse(100000000) | litter(9)", "churn(20) wild(0)", "litter(1)"].map(hashAfter);
    expect(new Set(hashes).size).toBe(1);
  });
});
