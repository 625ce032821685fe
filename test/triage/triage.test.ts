import { beforeAll, describe, expect, test } from "vitest";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import { describeSyscalls, formatProgram } from "../../src/program/index.js";
import { perfettoTrace } from "../../src/report/perfetto.js";
import { timelineText } from "../../src/report/timeline-text.js";
import { Executor } from "../../src/run/executor.js";
import { findingId } from "../../src/run/finding-id.js";
import {
  concurrentLines,
  confirm,
  minimize,
  replay,
  retest,
  sizeOfReproducer,
  timeline,
} from "../../src/triage/index.js";
import { buildSource } from "../support/build.js";
import { DiceScheduler, programOf } from "../support/machine.js";

const SOURCE = `#include <snarl.h>
#define ONCE(x) (*(volatile int *)&(x))
#define CALL(name) static long name(void); SNARL_SYSCALL(name, #name "()"); static long name(void)
static struct { int opened, count; } stats;
static int lock, second, noise[8], payload, ready, x, y, saw, balance;
static void say(const char *format, ...) { __builtin_va_list list; __builtin_va_start(list, format); snarl_vprint(format, list); }
CALL(idle) { for (int i = 0; i < 8; i++) ONCE(noise[i]) = i; return 0; }
CALL(open) { ONCE(stats.opened) = 1; return 0; }
CALL(bump)
{
#ifdef EDITED
	idle();
#endif
	if (!ONCE(stats.opened))
		return 0;
	say("%s %04d %llx %.1f|%-3c|\\n", "bump", -7, 1ull << 40, 2.5, 'z');
#ifdef FIXED
	snarl_lock(&lock, 0);
	stats.count++;
	snarl_unlock(&lock, 0);
#else
	stats.count++;
#endif
	return 0;
}
CALL(deposit) { int old = balance; ONCE(noise[0]) = 1; balance = old + 1; ONCE(noise[1]) = 1; snarl_assert(ONCE(balance) == old + 1); return 0; }
CALL(publish) { ONCE(payload) = 42; ONCE(ready) = 1; return 0; }
CALL(consume) { if (ONCE(ready)) snarl_assert(ONCE(payload) == 42); return 0; }
static long won(void) { snarl_assert(__atomic_add_fetch(&saw, 1, __ATOMIC_RELAXED) == 1); return 0; }
CALL(left) { if (ONCE(x)) return 0; ONCE(x) = 1; return ONCE(y) ? 0 : won(); }
CALL(right) { if (ONCE(y)) return 0; ONCE(y) = 1; return ONCE(x) ? 0 : won(); }
CALL(forward) { snarl_lock(&lock, 0); snarl_lock(&second, 0); snarl_unlock(&second, 0); snarl_unlock(&lock, 0); return 0; }
CALL(backward) { snarl_lock(&second, 0); snarl_lock(&lock, 0); snarl_unlock(&lock, 0); snarl_unlock(&second, 0); return 0; }
`;

let module;
beforeAll(async () => {
  module = await buildSource(SOURCE);
});

/** Runs the programs in turn until the last shows a finding with such a title. */
function crash(title, ...texts) {
  const syscalls = describeSyscalls(module.info);
  const executor = new Executor(module, DEFAULT_RUN_OPTIONS);
  for (let seed = 0; seed < 5000; seed++) {
    let found;
    const runs = texts.map((text) => {
      const program = programOf(module, text);
      const outcome = executor.run(program, new DiceScheduler(seed));
      found = outcome.findings.find((finding) => title.test(finding.title));
      return { program: formatProgram(program, syscalls), decisions: outcome.decisions() };
    });
    if (found) return confirm(module, DEFAULT_RUN_OPTIONS, runs, found);
  }
  throw new Error(`${title} was not found`);
}

function minimized(reproducer) {
  const steps = minimize(module, reproducer);
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

const RACE = "idle; idle open bump idle | idle idle | idle bump idle bump | idle";

describe("minimising", () => {
  test("takes a race down to its two calls, its set-up and one switch", () => {
    const original = crash(/data-race/, RACE);
    const small = minimized(original);
    expect(sizeOfReproducer(module, original).calls).toBe(12);
    expect(sizeOfReproducer(module, small)).toEqual({ tasks: 2, calls: 3, switches: 1, reorderings: 0 });
    expect(small.finding).toMatchObject({ title: original.finding.title, strongestModel: "sc" });
    expect(replay(module, small)).toMatchObject({ reproduced: true, traceHash: small.traceHash });
    expect(minimized(original)).toEqual(small);
  });

  test("keeps an assertion from turning into the race behind it, and relates the two", () => {
    const small = minimized(crash(/assertion failed in deposit/, "idle deposit | deposit idle | deposit"));
    expect(small.finding.kind).toBe("assertion");
    expect(sizeOfReproducer(module, small)).toMatchObject({ tasks: 2, calls: 2 });
    expect(small.related).toEqual([findingId(crash(/data-race/, "deposit | deposit").finding)]);
  });

  test.each([
    [/in consume/, "idle publish | idle consume consume", "weak"],
    [/in won/, "idle left | right idle", "tso"],
  ])("leaves %s one reordering, and names its strongest model", (title, program, model) => {
    const small = minimized(crash(title, program));
    expect(sizeOfReproducer(module, small)).toMatchObject({ calls: 2, reorderings: 1 });
    expect(small.finding.strongestModel).toBe(model);
    expect(small.finding.reorderings).toMatchObject([{ kind: "stale-load", passed: { access: "write" } }]);
  });

  test("keeps a run for each edge of a predicted cycle", () => {
    const small = minimized(crash(/possible deadlock/, "idle forward | idle", "open; backward idle"));
    expect(small.finding.evidence).toBe("predicted");
    expect(small.runs.map(({ program }) => program.match(/\w+(?=\()/g))).toEqual([["forward"], ["backward"]]);
    expect(replay(module, small).reproduced).toBe(true);
  });
});

describe("replaying", () => {
  test("gives what the target printed", () => {
    expect(replay(module, minimized(crash(/data-race/, RACE))).output).toBe(
      "bump -007 10000000000 2.5|z  |\n".repeat(2),
    );
  });

  test("never succeeds once the record has been tampered with", () => {
    const saved = minimized(crash(/data-race/, RACE));
    const [run] = saved.runs;
    const tampered = [
      { ...saved, traceHash: "0".repeat(16) },
      { ...saved, runs: [{ ...run, decisions: run.decisions.slice(0, 4) }] },
      { ...saved, runs: [{ ...run, decisions: [...run.decisions, 14, 2, 999, 3] }] },
      { ...saved, runs: [{ ...run, program: run.program.replace("open", "idle") }] },
    ];
    for (const each of tampered)
      expect(replay(module, each)).toMatchObject({ reproduced: false, divergence: expect.any(String) });
  });

  test("on a new build tells a fix from an edit that only moves the bug", async () => {
    const saved = minimized(crash(/data-race/, RACE));
    const edited = retest(await buildSource(`\n\n${SOURCE}`, { defines: ["EDITED"] }), saved, 2000);
    expect(edited.status).toBe("still-fails");
    expect(findingId(edited.reproducer.finding)).toBe(findingId(saved.finding));
    const fixed = retest(await buildSource(SOURCE, { defines: ["FIXED"] }), saved, 2000);
    expect(fixed).toEqual({ status: "not-reproduced", executions: 2000 });
  });
});

describe("the story of a run", () => {
  test("names members, values and stale reads, and ends with the bug", () => {
    const race = timelineText(timeline(module, minimized(crash(/data-race/, RACE))));
    expect(race).toMatch(/CPU 0 +CPU 1/);
    expect(race).toMatch(/write stats\.opened = 1 +test\.c:8/);
    expect(race).toMatch(/is about to \w+ stats\.count/);
    expect(race.split("\n").at(-1)).toContain("!! KCSAN: data-race in bump / bump");
    const stale = timeline(module, minimized(crash(/in consume/, "publish | consume")));
    expect(stale.filter(({ reordered }) => reordered).map(({ text }) => text)).toEqual(["read payload == 0 (stale)"]);
  });

  test("folds what does not matter", () => {
    const text = timelineText(timeline(module, crash(/data-race/, "idle open; bump | bump")));
    expect(text).toContain("... 8 steps");
    expect(text).not.toContain("noise");
  });

  test("becomes trace events whose slices nest", () => {
    const events = timeline(module, crash(/data-race/, RACE));
    const slices = JSON.parse(perfettoTrace(events)).traceEvents.filter(({ ph }) => ph === "X");
    const turns = slices.filter(({ cat }) => cat === "thread");
    const steps = slices.filter(({ cat }) => cat !== "thread");
    expect(steps).toHaveLength(events.length - 1);
    for (const { ts, tid } of steps) {
      expect(turns.filter((turn) => turn.tid === tid && turn.ts <= ts && ts < turn.ts + turn.dur)).toHaveLength(1);
    }
  });

  test("tells concurrent lines from those of the set-up", () => {
    const { options, runs } = minimized(crash(/data-race/, RACE));
    const lines = concurrentLines(module, options, runs).get("test.c");
    expect([lines.has(22), lines.has(8)]).toEqual([true, false]);
  });
});
