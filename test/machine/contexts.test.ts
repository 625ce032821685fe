import { beforeAll, describe, expect, test } from "vitest";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import { Executor } from "../../src/run/executor.js";
import { ReplayScheduler } from "../../src/schedule/replay.js";
import { buildSource } from "../support/build.js";
import { DiceScheduler, programOf, runMany } from "../support/machine.js";

const SOURCE = `
#include <snarl.h>
#define ONCE(x) (*(volatile int *)&(x))
#define CALL(name) static long name(void); SNARL_SYSCALL(name, #name "()"); static long name(void)
static int inside, armed, in_handler, dma, dma_on, dma_seen, bell, per_cpu[SNARL_MAX_CPUS], work, working, order, timers[2];
static int expected, total, started;
static int *shared;

static void exclusive(int *marker)
{
	snarl_assert(!ONCE(*marker));
	ONCE(*marker) = 1;
	ONCE(*marker) = 0;
}

static void handler(void)
{
	exclusive(&in_handler);
	if (ONCE(armed))
		snarl_assert(!ONCE(per_cpu[snarl_cpu()]));
	if (ONCE(dma) >= 20) {
		ONCE(dma_seen) = 1;
		snarl_wake(&bell, SNARL_WAKE_ALL);
	}
}
SNARL_IRQ(handler);
static void device(void) { if (ONCE(dma_on) && dma < 20) dma++; }
SNARL_DEVICE(device);

static void *background(void *unused) { ONCE(started)++; return 0; }
static void init(void)
{
	shared = snarl_alloc(4, 0, 0);
	snarl_thread_create(background, 0, 0, "early", SNARL_THREAD_DETACHED);
	snarl_assert(!started);
}
SNARL_INIT(init);
static void check(void) { snarl_assert(started == 1); snarl_assert(total == expected); }
SNARL_CHECK(check);

CALL(arm) { armed = 1; return 0; }
CALL(unprotected) { exclusive(&inside); return 0; }
CALL(no_preemption) { snarl_preempt_disable(1); exclusive(&inside); snarl_preempt_disable(-1); return 0; }
CALL(cpu_data) { exclusive(&per_cpu[snarl_cpu()]); return 0; }
CALL(cpu_data_pinned) { snarl_preempt_disable(1); cpu_data(); snarl_preempt_disable(-1); return 0; }
CALL(cpu_data_irqs_off) { int was = snarl_irq_set(0); cpu_data(); snarl_irq_set(was); return 0; }
CALL(transfer)
{
	ONCE(dma_on) = 1;
	for (;;) {
		snarl_wait_prepare(&bell, 0);
		if (ONCE(dma_seen))
			return snarl_wait_cancel();
		snarl_wait_commit(SNARL_FOREVER);
	}
}

static void worker(void *unused) { exclusive(&working); ONCE(order) = 1; }
CALL(queue) { return snarl_defer(&work, worker, 0, 0, 0, SNARL_DEFER_THREAD); }
CALL(flushed) { queue(); snarl_defer_wait(&work, SNARL_DEFER_PENDING); snarl_assert(ONCE(order)); return 0; }
CALL(unflushed) { queue(); snarl_assert(ONCE(order)); return 0; }
CALL(cancelled) { snarl_defer_cancel(&work); snarl_assert(!ONCE(working)); return 0; }
CALL(cancelled_sync) { snarl_defer_cancel(&work); snarl_defer_wait(&work, SNARL_DEFER_RUNNING); snarl_assert(!ONCE(working)); return 0; }
static void expire(void *deadline) { snarl_assert(snarl_now() >= (long)deadline); }
CALL(timed) { snarl_defer(&timers[0], expire, (void *)900000000, 0, 9e8, 0); return snarl_defer(&timers[1], expire, (void *)5, 0, 5, 0); }

CALL(read) { snarl_rcu_read(1); int *p = *(int *volatile *)&shared; int v = p ? *p : 0; snarl_rcu_read(-1); return v; }
CALL(read_unpreempted) { snarl_preempt_disable(1); int *p = *(int *volatile *)&shared; int v = p ? *p : 0; snarl_preempt_disable(-1); return v; }
static int *unpublish(void) { return __atomic_exchange_n(&shared, 0, __ATOMIC_RELAXED); }
static void reclaim(void *p) { snarl_free(p); }
CALL(free_at_once) { snarl_free(unpublish()); return 0; }
CALL(free_after_grace) { int *p = unpublish(); snarl_rcu_synchronize(); snarl_free(p); return 0; }
CALL(free_by_callback) { int *p = unpublish(); return snarl_defer(p, reclaim, p, 0, 0, SNARL_DEFER_AFTER_GRACE); }

CALL(add) { __atomic_fetch_add(&expected, 1, __ATOMIC_RELAXED); return __atomic_fetch_add(&total, 1, __ATOMIC_RELAXED); }
CALL(add_badly) { __atomic_fetch_add(&expected, 1, __ATOMIC_RELAXED); return ONCE(total)++; }
CALL(arithmetic)
{
	static volatile unsigned long long wide = 0xffffffff;
	static volatile unsigned char narrow[2] = { 255, 7 };
	unsigned long long old = 0x100000000;
	snarl_assert(__atomic_add_fetch(&wide, 1, __ATOMIC_SEQ_CST) == old);
	snarl_assert(__atomic_compare_exchange_n(&wide, &old, 3ull << 32, 0, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED));
	snarl_assert(!__atomic_compare_exchange_n(&wide, &old, 0, 0, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED) && old == 3ull << 32);
	snarl_assert(__atomic_fetch_sub(&wide, 1, __ATOMIC_SEQ_CST) == old && wide == 0x2ffffffff);
	snarl_assert(__atomic_fetch_add(&narrow[0], 2, __ATOMIC_SEQ_CST) == 255 && narrow[0] == 1 && narrow[1] == 7);
	return 0;
}
`;

let module;
beforeAll(async () => {
  module = await buildSource(SOURCE);
});

const titles = (program, options) => runMany(module, program, { runs: 600, ...options }).map(({ title }) => title);

describe("each misuse is found, and its twin is clean", () => {
  test.each([
    [
      "preemption on one CPU",
      "unprotected | unprotected",
      "no_preemption | no_preemption",
      { cpus: 1 },
      /in exclusive/,
    ],
    ["a second CPU", "no_preemption | no_preemption", "no_preemption", { cpus: 2 }, /in exclusive/],
    ["per-CPU data", "cpu_data | cpu_data", "cpu_data_pinned | cpu_data_pinned", {}, /in exclusive/],
    ["an interrupt", "arm; cpu_data_pinned", "arm; cpu_data_irqs_off | cpu_data_irqs_off", {}, /in handler/],
    ["a flush", "unflushed", "flushed | flushed | queue", {}, /in unflushed/],
    ["a cancel", "queue cancelled", "queue cancelled_sync", {}, /in cancelled/],
    ["a grace period", "read | free_at_once", "read | read_unpreempted | free_after_grace", {}, /use-after-free/],
    [
      "an RCU callback",
      "read_unpreempted | free_at_once",
      "read | read_unpreempted | free_by_callback",
      {},
      /use-after-free/,
    ],
    ["the final check", "add_badly | add_badly", "add | add | add", {}, /in check: total == expected/],
  ])("%s", (_name, buggy, correct, options, expected) => {
    expect(titles(buggy, options)).toContainEqual(expect.stringMatching(expected));
    expect(titles(correct, options)).toEqual([]);
  });

  test.each(["transfer", "transfer;", "timed", "arithmetic", ""])("'%s' works", (program) =>
    expect(titles(program, { runs: 50 })).toEqual([]),
  );
});

describe("recorded decisions", () => {
  const program =
    "arm queue; cpu_data_irqs_off read flushed | transfer timed | free_by_callback add | unprotected | add read";

  test.each([
    { model: "weak", cpus: 4 },
    { model: "tso", cpus: 2 },
    { model: "sc", cpus: 1 },
  ])("give the same trace on another machine: %o", (options) => {
    const [recorder, player] = [0, 1].map(() => new Executor(module, { ...DEFAULT_RUN_OPTIONS, ...options }));
    const hashes = new Set();
    for (let seed = 0; seed < 150; seed++) {
      const recorded = recorder.run(programOf(module, program), new DiceScheduler(seed));
      const scheduler = new ReplayScheduler(recorded.decisions());
      const replayed = player.run(programOf(module, program), scheduler);
      expect([replayed.end, replayed.traceHash(), scheduler.leftOver]).toEqual([
        recorded.end,
        recorded.traceHash(),
        undefined,
      ]);
      hashes.add(recorded.traceHash());
    }
    expect(hashes.size).toBeGreaterThan(140);
  });

  test("that do not fit say where", () => {
    const executor = new Executor(module, DEFAULT_RUN_OPTIONS);
    const decisions = executor.run(programOf(module, program), new DiceScheduler(3)).decisions();
    const outcome = executor.run(programOf(module, "add"), new ReplayScheduler(decisions));
    expect([outcome.end, outcome.divergence]).toEqual([
      "diverged",
      expect.stringMatching(/^decision \d+ of \d+: .*thread \d/),
    ]);
  });
});
