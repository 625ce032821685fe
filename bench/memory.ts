// What each memory model costs: the same programs under the same schedules, each model in a process of its own.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { build, resolveProject, sourceProject } from "../src/build/index.js";
import { DEFAULT_RUN_OPTIONS, MODEL_NAMES, type ModelName } from "../src/model/options.js";
import { EMPTY_PROGRAM, type Program } from "../src/model/program.js";
import type { TargetModule } from "../src/module/module.js";
import { describeSyscalls, parseProgram } from "../src/program/index.js";
import { Executor } from "../src/run/executor.js";
import { PctScheduler } from "../src/schedule/pct.js";
import { Choice } from "../src/schedule/scheduler.js";

/** Loops that do nothing but what is dearest for a weak model. The first choice picks one. */
const SOURCE = `#include <snarl.h>
static int lock, counter, flag, data[64], rounds;
static char pages[4][1 << 16];

static void locks(long id) { for (int i = 0; i < rounds; i++) {
	snarl_lock(&lock, 0); counter++; data[i & 63] = i; snarl_unlock(&lock, 0); } }
static void atomics(long id) { for (int i = 0; i < rounds; i++) {
	__atomic_fetch_add(&counter, 1, __ATOMIC_ACQ_REL);
	__atomic_store_n(&flag, i, __ATOMIC_RELEASE);
	data[id] += __atomic_load_n(&flag, __ATOMIC_ACQUIRE); } }
static void fills(long id) { for (int i = 0; i < rounds; i++) __builtin_memset(pages[id], i, sizeof(pages[id])); }

static const struct { void (*work)(long); int threads, rounds; } cases[] = {
	{ locks, 4, 25 }, { atomics, 4, 25 }, { fills, 4, 1 }, { locks, 500, 4 }, { atomics, 4, 200000 } };

int main(void)
{
	int chosen = snarl_choose(sizeof(cases) / sizeof(*cases)), ids[500];
	rounds = cases[chosen].rounds;
	for (long i = 0; i < cases[chosen].threads; i++) ids[i] = snarl_thread_create(cases[chosen].work, (void *)i, 0, "w", 0);
	for (int i = 0; i < cases[chosen].threads; i++) snarl_thread_join(ids[i]);
	return 0;
}`;
const CASES = ["4 threads, only locks", "4 threads, only atomics", "64 KB memsets", "500 threads, one lock"];
const LONG_CASE = CASES.length;
const TURNS = 3;
const ROUNDS = 12;
const ROUND_MICROSECONDS = 250_000;

class CaseScheduler extends PctScheduler {
  constructor(private readonly chosen?: number) {
    super();
  }

  override choose(choice: Choice, count: number): number {
    return choice === Choice.Value ? (this.chosen ?? super.choose(choice, count)) : super.choose(choice, count);
  }
}

const cpuTime = (): number => process.cpuUsage().user + process.cpuUsage().system;
const executorFor = (module: TargetModule, model: ModelName): Executor =>
  new Executor(module, { ...DEFAULT_RUN_OPTIONS, model });

/** Microseconds of CPU for an execution, in the best of a few rounds. */
function measure(executor: Executor, programs: readonly Program[], scheduler: CaseScheduler): number {
  let best = Number.POSITIVE_INFINITY;
  let steps = 100;
  for (let round = 0; round < ROUNDS; round++) {
    const start = cpuTime();
    let runs = 0;
    while (cpuTime() - start < ROUND_MICROSECONDS)
      for (let i = 0; i < 16; i++, runs++)
        steps = executor.run(programs[runs % programs.length], scheduler.reset(runs, steps)).steps;
    best = Math.min(best, (cpuTime() - start) / runs);
  }
  return best;
}

/** Kilobytes that stay allocated after one execution of four million steps, beyond those after a short one. */
function growth(executor: Executor): number {
  const inUse = (): number => {
    // Buffers that one collection finds dead are counted until the next.
    globalThis.gc?.();
    globalThis.gc?.();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const before = inUse();
  const { end } = executor.run(EMPTY_PROGRAM, new CaseScheduler(LONG_CASE).reset(1, 4_000_000));
  if (end !== "finished") throw new Error(`the long execution ended with "${end}"`);
  return (inUse() - before) / 1024;
}

const kernel = await build(resolveProject(["kernel"], { defines: ["FIXED"] }));
const loops = await build(sourceProject("loops", SOURCE));
const model = MODEL_NAMES.find((name) => name === process.argv[2]);

if (model) {
  const syscalls = describeSyscalls(kernel.info);
  const seeds = readdirSync("corpus/kernel").filter((name) => name.endsWith(".prog"));
  const programs = seeds.map((name) => parseProgram(readFileSync(`corpus/kernel/${name}`, "utf8"), syscalls));
  const times = [measure(executorFor(kernel, model), programs, new CaseScheduler())];
  const executor = executorFor(loops, model);
  times.push(...CASES.map((_, chosen) => measure(executor, [EMPTY_PROGRAM], new CaseScheduler(chosen))));
  console.log(JSON.stringify({ times, growth: growth(executor) }));
} else {
  const inChild = (name: ModelName): { times: number[]; growth: number } =>
    JSON.parse(execFileSync(process.execPath, ["--expose-gc", process.argv[1], name], { encoding: "utf8" }));
  // They take turns, so that a change in the machine's load hits all alike.
  const turns = Array.from({ length: TURNS }, () => MODEL_NAMES.map(inChild));
  const [sc, tso, weak] = turns[0].map(({ times, growth }, i) => ({
    times: times.map((_, row) => Math.min(...turns.map((turn) => turn[i].times[row]))),
    growth,
  }));
  console.log("| Execution | sc, µs | tso, µs | weak, µs | weak / sc |\n|---|---|---|---|---|");
  for (const [row, name] of ["The bundled kernel's seed programs", ...CASES].entries()) {
    const times = [sc, tso, weak].map((each) => each.times[row].toFixed(1)).join(" | ");
    console.log(`| ${name} | ${times} | ${(weak.times[row] / sc.times[row]).toFixed(2)} |`);
  }
  const kept = [sc, tso, weak].map((each) => `${each.growth.toFixed(0)} KB`).join(" | ");
  console.log(`| Memory kept after four million steps | ${kept} | |`);
}
