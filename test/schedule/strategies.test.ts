import { beforeAll, describe, expect, it } from "vitest";
import type { ThreadView } from "../../src/machine/view.js";
import { DEFAULT_RUN_OPTIONS } from "../../src/model/options.js";
import type { TargetModule } from "../../src/module/module.js";
import { describeSyscalls, parseProgram } from "../../src/program/index.js";
import { Executor } from "../../src/run/executor.js";
import { GuidedScheduler } from "../../src/schedule/guided.js";
import { PctScheduler } from "../../src/schedule/pct.js";
import { PosScheduler } from "../../src/schedule/pos.js";
import { RandomScheduler } from "../../src/schedule/random.js";
import { CALM, type Hold, hold, type Schedule } from "../../src/schedule/schedule.js";
import { Choice, type Pending, type Scheduler } from "../../src/schedule/scheduler.js";
import { buildSource } from "../support/build.js";

const SOURCE = `
#include <snarl.h>
static volatile int a, b, c, x, y, z, i, shared;
static long first(void) { a = 1; b = 1; c = 1; return 0; }
static long second(void) { x = 1; y = 1; z = 1; return 0; }
static long put(void) { shared = 1; return 0; }
static long get(void) { return shared; }
static long spin(void) { while (!c) snarl_yield(); return 0; }
static void tick(void) { i = 1; }
SNARL_SYSCALL(first, "first()");
SNARL_SYSCALL(second, "second()");
SNARL_SYSCALL(put, "put()");
SNARL_SYSCALL(get, "get()");
SNARL_SYSCALL(spin, "spin()");
SNARL_IRQ(tick);
`;
const BOTH = "task: first()\ntask: second()";

let module: TargetModule;
let executor: Executor;
let guided: GuidedScheduler;
let accesses: { name: string; site: number; thread: number; value: number }[] = [];

beforeAll(async () => {
  module = await buildSource(SOURCE);
  executor = new Executor(
    module,
    { ...DEFAULT_RUN_OPTIONS, detect: [] },
    {
      observers: ({ symbols }) => [
        {
          access({ address, blame, id, value }: ThreadView): void {
            accesses.push({ name: symbols.variableAt(address)?.name ?? "?", site: blame, thread: id, value });
          },
        },
      ],
    },
  );
  guided = new GuidedScheduler(module.info.sites.length, DEFAULT_RUN_OPTIONS.maxThreads);
});

/** The variables that were accessed, in order. */
function order(program: string, scheduler: Scheduler): string {
  accesses = [];
  expect(executor.run(parseProgram(program, describeSyscalls(module.info)), scheduler).end).toBe("finished");
  return accesses.map(({ name }) => name).join("");
}

const wished = (program: string, schedule: Partial<Schedule>) =>
  order(program, guided.reset({ ...CALM, order: "oldest", ...schedule }));

function accessTo(name: string, program = BOTH): (typeof accesses)[number] {
  wished(program, { interrupts: 1 });
  return accesses.findLast((access) => access.name === name) ?? expect.fail(`nothing accesses ${name}`);
}

const holdAt = (name: string, rest: Partial<Hold> = {}): Hold => ({ ...hold(accessTo(name).site, 1000), ...rest });

describe("the unguided strategies", () => {
  const orders = (make: (seed: number) => Scheduler, runs = 4000) =>
    Array.from({ length: runs }, (_, seed) => order(BOTH, make(Math.imul(seed, 0x9e3779b1))).replaceAll("i", ""));
  const switches = (text: string) => text.match(/[abc]+|[xyz]+/g)?.length ?? 0;

  it.each([new RandomScheduler(), new PosScheduler()])("reach all 20 interleavings of two threes (%#)", (strategy) => {
    expect(new Set(orders((seed) => strategy.reset(seed, 8), 12_000)).size).toBe(20);
  });

  it("pct makes up to two preemptions, and no more", () => {
    const pct = new PctScheduler();
    expect(new Set(orders((seed) => pct.reset(seed, 8)).map(switches))).toEqual(new Set([2, 3, 4]));
  });

  it("pos lets a waiting step keep its priority, so it starves a thread more often than a random walk", () => {
    const [pos, random] = [new PosScheduler(), new RandomScheduler()];
    const serial = (all: string[]) => all.filter((each) => switches(each) === 2).length;
    expect(serial(orders((seed) => pos.reset(seed, 8)))).toBeGreaterThan(
      1.3 * serial(orders((seed) => random.reset(seed, 8))),
    );
  });

  it.each([new RandomScheduler(), new PctScheduler(), new PosScheduler()])(
    "depend on the seed alone (%#)",
    (strategy) => {
      expect(orders((seed) => strategy.reset(seed, 8), 40)).toEqual(orders((seed) => strategy.reset(seed, 8), 40));
    },
  );
});

it("every strategy is patient with a sleeper about once in eight", () => {
  const resets: ((seed: number) => Scheduler)[] = [
    (seed) => guided.reset({ ...CALM, seed }),
    ...[new RandomScheduler(), new PctScheduler(), new PosScheduler()].map(
      (each) => (seed: number) => each.reset(seed, 8),
    ),
  ];
  for (const reset of resets) {
    const answers = Array.from({ length: 4000 }, (_, seed) =>
      reset(seed).choose(Choice.Patience, 2, { id: 0, blame: 0 } as Pending),
    );
    expect(answers.filter((answer) => answer === 1).length / 4000).toBeCloseTo(1 / 8, 1);
  }
});

describe("the guided scheduler", () => {
  it("runs on the memory model only if it may reorder, or is asked to show where it could", () => {
    const stale = { kind: "answer", choice: Choice.Read, site: 0, skip: 0, all: false, answer: 1 } as const;
    const schedules = [CALM, { ...CALM, reorderOdds: 4 }, { ...CALM, wishes: [stale] }];
    expect(schedules.map((schedule) => guided.reset(schedule).sequential)).toEqual([true, false, false]);
    expect(guided.reset(CALM, true).sequential).toBe(false);
  });

  it("switches only where it is asked to", () => {
    expect([wished(BOTH, {}), wished(BOTH, { order: "newest" })]).toEqual(["abcxyz", "xyzabc"]);
  });

  it("holds a thread while others can run", () => {
    expect(wished(BOTH, { wishes: [holdAt("b")] })).toBe("axyzbc");
  });

  it("resumes the held thread as soon as a site has been passed", () => {
    expect(wished(BOTH, { wishes: [holdAt("b", { until: accessTo("y").site, resumes: true })] })).toBe("axybcz");
  });

  it("builds an ordering up from several wishes, whatever the seed", () => {
    const until = (name: string) => ({ until: accessTo(name).site, resumes: true });
    const wishes = [holdAt("b", until("x")), holdAt("c", until("y"))];
    for (let seed = 0; seed < 10; seed++) expect(wished(BOTH, { seed, wishes })).toBe("axbycz");
  });

  it("counts visits, and holds a crowd with one wish", () => {
    expect(wished("task: first(); first()\ntask: second()", { wishes: [holdAt("b", { skip: 1 })] })).toBe("abcaxyzbc");
    const crowd = `${"task: first()\n".repeat(100)}task: second()`;
    expect(wished(crowd, { wishes: [holdAt("b", { all: true })] }).replaceAll("a", "")).toMatch(/^xyz[bc]{200}$/);
  });

  it("lands an interrupt at a site", () => {
    const wishes = [holdAt("c", { runner: accessTo("i").thread, raises: true, until: accessTo("i").site })];
    expect(wished(BOTH, { wishes })).toBe("abicxyz");
  });

  it("gives a hold up when the others wait for the held thread", () => {
    expect(wished("task: first()\ntask: spin()", { wishes: [holdAt("b")] })).toMatch(/^ac+bcc$/);
  });

  it("makes one load stale", () => {
    const program = "task: put()\ntask: get()";
    const { site, value } = accessTo("shared", program);
    wished(program, { wishes: [{ kind: "answer", choice: Choice.Read, site, skip: 0, all: false, answer: 9 }] });
    expect([value, accesses.at(-1)?.value]).toEqual([1, 0]);
  });

  it("changes nothing before a wish takes effect", () => {
    const wishes = [holdAt("c")];
    for (let seed = 0; seed < 50; seed++) {
      const noisy = { seed, order: "shuffled", switchOdds: 2, interrupts: 2 } as const;
      const plain = wished(BOTH, noisy);
      expect(wished(BOTH, { ...noisy, wishes }).startsWith(plain.slice(0, plain.indexOf("c")))).toBe(true);
    }
  });
});
