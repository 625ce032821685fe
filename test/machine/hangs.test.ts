import { beforeAll, describe, expect, test } from "vitest";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import { Executor } from "../../src/run/executor.js";
import { ReplayScheduler } from "../../src/schedule/replay.js";
import { Choice } from "../../src/schedule/scheduler.js";
import { buildSource } from "../support/build.js";
import { DiceScheduler, programOf, runMany } from "../support/machine.js";

const SOURCE = `
#include <snarl.h>
#define ONCE(x) (*(volatile int *)&(x))
#define CALL(name, text) static long name(void); SNARL_SYSCALL(name, #name "()" text); static long name(void)
static int flag, other, word, count, spins, lock, second, bell, timer, ticks, mine[2];

static int wait_for(int *condition, unsigned flags)
{
	for (;;) {
		snarl_wait_prepare(&bell, flags);
		if (ONCE(*condition))
			break;
		if (snarl_wait_commit(SNARL_FOREVER) == SNARL_INTERRUPTED)
			return -1;
	}
	snarl_wait_cancel();
	return 0;
}

CALL(set, "") { ONCE(flag) = 1; return 0; }
CALL(ring, "") { ONCE(flag) = 1; snarl_wake(&bell, SNARL_WAKE_ALL); return 0; }
CALL(ring_early, "") { snarl_wake(&bell, SNARL_WAKE_ALL); ONCE(flag) = 1; return 0; }
CALL(wait, "") { return wait_for(&flag, SNARL_WAIT_INTERRUPTIBLE); }
CALL(wait_lazily, "") { return wait_for(&flag, SNARL_WAIT_INTERRUPTIBLE | SNARL_WAIT_LAZY); }
CALL(wait_hard, "") { return wait_for(&flag, 0); }
CALL(wait_declared, " [blocks]") { return wait_for(&flag, 0); }
CALL(wait_locked, " [blocks]") { snarl_lock(&lock, 0); wait_for(&flag, 0); snarl_unlock(&lock, 0); return 0; }
CALL(pass_lock, "") { snarl_lock(&lock, 0); snarl_unlock(&lock, 0); return 0; }
CALL(pause, "")
{
	if (ONCE(flag) > 1)
		return 0;
	snarl_wait(&other, 0, 0, SNARL_WAIT_INTERRUPTIBLE, SNARL_FOREVER);
	snarl_assert(snarl_context() & SNARL_SIGNAL_PENDING);
	return 0;
}

static void tick(void *unused) { ONCE(ticks)++; snarl_wake(&bell, SNARL_WAKE_ALL); snarl_defer(&timer, tick, 0, 0, 1e6, 0); }
static void idle_tick(void *unused) { ONCE(ticks)++; snarl_defer(&timer, idle_tick, 0, 0, 1e6, 0); }
static void countdown(void *unused) { if (++ONCE(ticks) < 500) snarl_defer(&timer, countdown, 0, 0, 1e6, 0); else ring(); }
CALL(start_ticks, "") { return snarl_defer(&timer, tick, 0, 0, 1e6, 0); }
CALL(start_idle_ticks, "") { return snarl_defer(&timer, idle_tick, 0, 0, 1e6, 0); }
CALL(start_countdown, "") { return snarl_defer(&timer, countdown, 0, 0, 1e6, 0); }
static void *busy(void *unused) { for (;;) { ONCE(ticks)++; snarl_yield(); } }
CALL(start_busy, "") { return snarl_thread_create(busy, 0, 0, "busy", SNARL_THREAD_DETACHED); }

CALL(spin, "") { while (!ONCE(flag)); return 0; }
CALL(spin_declared, " [blocks]") { while (!ONCE(flag)) snarl_yield(); return 0; }
CALL(spin_counting, "") { while (!ONCE(flag)) ONCE(spins)++; return 0; }
CALL(spin_locked, "")
{
	for (int seen = 0; !seen;) { snarl_lock(&lock, 0); seen = other; snarl_unlock(&lock, 0); }
	return 0;
}
CALL(set_locked, "") { snarl_lock(&lock, 0); other = 1; snarl_unlock(&lock, 0); return 0; }
CALL(poll, "") { while (!ONCE(flag)) snarl_sleep(1e6, 0); return 0; }
CALL(poll_bounded, "") { for (int i = 0; i < 20000 && !ONCE(flag); i++) snarl_yield(); return 0; }
CALL(naps, "") { for (int i = 0; i < 200; i++) snarl_sleep(1e9, 0); return 0; }
CALL(wait_for_time, "") { snarl_time end = snarl_now() + 5e9; while (snarl_now() < end); return 0; }
CALL(work, "") { while (ONCE(count) < 50000) ONCE(count)++; return 0; }
CALL(compute, "") { unsigned x = ONCE(word); for (int i = 0; i < 3000000; i++) x = x * x + i; return x; }
CALL(endless, "") { for (;;); }
CALL(endless_sum, "") { unsigned x = ONCE(word) | 1; while (x != 2) x = x * 5 + 2; return x; }

CALL(ticket, "")
{
	int turn = __atomic_fetch_add(&word, 1, __ATOMIC_RELAXED);
	while (__atomic_load_n(&second, __ATOMIC_ACQUIRE) != turn);
	count++;
	__atomic_store_n(&second, turn + 1, __ATOMIC_RELEASE);
	return 0;
}

static long polite(int me)
{
	for (;;) {
		__atomic_store_n(&mine[me], 1, __ATOMIC_SEQ_CST);
		if (!__atomic_load_n(&mine[!me], __ATOMIC_SEQ_CST))
			break;
		__atomic_store_n(&mine[me], 0, __ATOMIC_SEQ_CST);
	}
	count++;
	__atomic_store_n(&mine[me], 0, __ATOMIC_SEQ_CST);
	return 0;
}
CALL(polite0, "") { return polite(0); }
CALL(polite1, "") { return polite(1); }
CALL(hog, "") { __atomic_store_n(&mine[1], 1, __ATOMIC_SEQ_CST); return 0; }

static long both(int *a, int *b) { snarl_lock(a, 0); snarl_lock(b, 0); snarl_unlock(b, 0); snarl_unlock(a, 0); return 0; }
CALL(forward, "") { return both(&lock, &second); }
CALL(backward, "") { return both(&second, &lock); }
CALL(twice, "") { return both(&lock, &lock); }
`;

let module;
beforeAll(async () => {
  module = await buildSource(SOURCE);
});

const causes = (program, options = {}) =>
  runMany(module, program, { runs: 60, ...options }).map(({ title, detail }) => `${title} (${detail.cause})`);

test("a device that reads a stale request in the end sees it", async () => {
  const polled = await buildSource(`#include <snarl.h>
static volatile int request, answer;
static void device(void) { if (request) answer = 1; }
static long ask(void) { request = 1; while (!answer); return 0; }
SNARL_DEVICE(device); SNARL_SYSCALL(ask, "ask()");`);
  const stalest = Object.assign(new DiceScheduler(1), {
    choose: (choice, count) => (choice === Choice.Read ? count - 1 : 0),
  });
  expect(new Executor(polled, DEFAULT_RUN_OPTIONS).run(programOf(polled, "ask"), stalest).findings).toEqual([]);
});

describe("a hang", () => {
  test.each([
    ["wait | ring_early", "wait_for (lost-wakeup)"],
    ["wait_declared | set", "wait_for (lost-wakeup)"],
    ["start_idle_ticks; wait | ring_early", "wait_for (lost-wakeup)"],
    ["wait_hard", "wait_for (asleep)"],
    ["spin", "spin (livelock)"],
    ["spin | spin | spin", "spin (livelock)"],
    ["spin_locked | spin_locked", "spin_locked (livelock)"],
    ["poll", "poll (livelock)"],
    ["hog; polite0", "polite (livelock)"],
    ["endless", "endless (endless-loop)"],
  ])("is found in %s", (program, expected) => {
    expect(causes(program)).toEqual([`INFO: task hung in ${expected}`]);
  });

  test.each([
    ["spin_counting", "spin_counting (livelock)"],
    ["start_ticks; wait_hard", "wait_for (asleep)"],
    ["start_idle_ticks; poll", "poll (livelock)"],
    ["endless_sum", "endless_sum (endless-loop)"],
  ])("is found, given time, in %s", (program, expected) => {
    expect(causes(program, { runs: 1, maxSteps: 200_000 })).toEqual([`INFO: task hung in ${expected}`]);
  });
});

describe("correct waiting ends by itself and is no hang", () => {
  const finishes = (program, runs, options = {}) => {
    const executor = new Executor(module, { ...DEFAULT_RUN_OPTIONS, ...options });
    for (let seed = 0; seed < runs; seed++) {
      const outcome = executor.run(programOf(module, program), new DiceScheduler(seed));
      expect([outcome.end, ...outcome.findings.map(({ title }) => title)], `seed ${seed}`).toEqual(["finished"]);
      const hash = outcome.traceHash();
      const replayed = executor.run(programOf(module, program), new ReplayScheduler(outcome.decisions()));
      expect([replayed.end, replayed.traceHash()], `replay of seed ${seed}`).toEqual(["finished", hash]);
    }
  };

  test.each([
    "wait",
    "wait | wait | ring",
    "wait_hard | ring",
    "wait ring | wait_hard",
    "wait_declared",
    "wait_lazily | ring_early",
    "wait_locked | pass_lock",
    "pause | set",
    "start_ticks; wait | set",
    "start_ticks; wait_hard | set",
    "start_ticks; wait",
    "start_busy; wait",
    "start_busy; set",
    "spin | set",
    "spin_declared",
    "spin_counting | set",
    "spin_locked | spin_locked | set_locked",
    "poll | naps set",
    "start_idle_ticks; naps",
    "wait_for_time",
    "polite0 polite0 | polite1 polite1",
  ])("%s", (program) => {
    finishes(program, 100);
    finishes(program, 30, { cpus: 1 });
  });

  test.each(["start_countdown; wait_hard", "poll_bounded", "work", "compute", "work set | spin"])(
    "%s, which is long",
    (program) => finishes(program, 2),
  );

  test("ten tasks spinning on two CPUs", () => finishes(Array(10).fill("ticket ticket").join("|"), 100, { cpus: 2 }));

  test("work beyond the step limit is cut short, not reported", () => {
    const executor = new Executor(module, { ...DEFAULT_RUN_OPTIONS, maxSteps: 20_000 });
    const { end, findings } = executor.run(programOf(module, "work"), new DiceScheduler(0));
    expect([end, findings]).toEqual(["limit", []]);
  });
});

describe("a deadlock needs no detector", () => {
  const titles = (program) => runMany(module, program, { detect: [] }).map(({ kind, title }) => `${kind}: ${title}`);

  test("between two tasks, or with itself", () => {
    expect(titles("forward | backward")).toEqual(["deadlock: deadlock in both"]);
    expect(titles("twice")).toEqual(["deadlock: deadlock in both"]);
  });

  test("and one order is none", () => expect(titles("forward | forward | pass_lock")).toEqual([]));
});
