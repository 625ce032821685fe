// The cost of a step on the bundled kernel, and how time and memory grow with steps, threads, heap and corpus.
import { spawnSync } from "node:child_process";
import { build, resolveProject } from "../src/build/index.js";
import { Fuzzer } from "../src/fuzz/index.js";
import { DEFAULT_RUN_OPTIONS } from "../src/model/options.js";
import { median, printTable, times } from "./support/table.js";

const SEEDS = [1, 2, 3];
const SLICE_STEPS = 200_000;

interface Case {
  target: string;
  defines: string[];
  warmUpSteps: number;
}

interface Sample {
  microseconds: number;
  nanosecondsPerStep: number;
  megabytes: number;
  corpus: number;
}

async function measure({ target, defines, warmUpSteps }: Case, seed: number): Promise<Sample> {
  const module = await build(resolveProject([target], { defines }));
  const fuzzer = new Fuzzer(module, { run: DEFAULT_RUN_OPTIONS, strategy: "guided", seed });
  const runUntil = (steps: number): { steps: number; executions: number; corpus: number } => {
    while (fuzzer.statistics().steps < steps) {
      fuzzer.run({ executions: Number.POSITIVE_INFINITY, steps: SLICE_STEPS });
      fuzzer.harvest();
    }
    return fuzzer.statistics();
  };
  const before = runUntil(warmUpSteps);
  const start = performance.now();
  const after = runUntil(before.steps + 3_000_000);
  const elapsed = performance.now() - start;
  return {
    microseconds: (elapsed * 1e3) / (after.executions - before.executions),
    nanosecondsPerStep: (elapsed * 1e6) / (after.steps - before.steps),
    megabytes: process.memoryUsage.rss() / 2 ** 20,
    corpus: after.corpus,
  };
}

/** Each sample has a process of its own, so that its memory is its own. */
async function sample(each: Case): Promise<Sample> {
  await build(resolveProject([each.target], { defines: each.defines }));
  const samples = SEEDS.map((seed): Sample => {
    const child = spawnSync(process.execPath, [process.argv[1], JSON.stringify(each), String(seed)], {
      encoding: "utf8",
    });
    if (child.status !== 0) throw new Error(child.stderr);
    return JSON.parse(child.stdout);
  });
  const middle = (key: keyof Sample): number => median(samples.map((one) => one[key]));
  return {
    microseconds: middle("microseconds"),
    nanosecondsPerStep: middle("nanosecondsPerStep"),
    megabytes: middle("megabytes"),
    corpus: middle("corpus"),
  };
}

function program(rounds: number, threads: number, blocks: number): Case {
  return {
    target: "bench/targets/scaling.c",
    defines: [`ROUNDS=${rounds}`, `THREADS=${threads}`, `BLOCKS=${blocks}`],
    warmUpSteps: 2_000_000,
  };
}

function kernel(warmUpSteps: number): Case {
  return { target: "kernel", defines: ["FIXED"], warmUpSteps };
}

async function report(): Promise<void> {
  const pairs: [string, Case, Case][] = [
    ["steps: 800 to 8,000", program(100, 2, 1), program(1000, 2, 1)],
    ["threads: 25 to 250", program(4, 25, 1), program(4, 250, 1)],
    ["heap: 4 to 40 MB", program(4, 2, 1000), program(4, 2, 10_000)],
    ["campaign length", kernel(3_000_000), kernel(30_000_000)],
  ];
  const rows = [];
  for (const [name, ...cases] of pairs) {
    const [small, large] = [await sample(cases[0]), await sample(cases[1])];
    const label =
      cases[0].target === "kernel" ? `${name} on the kernel (corpus ${small.corpus} to ${large.corpus})` : name;
    const pair = (key: keyof Sample): string => `${Math.round(small[key])} to ${Math.round(large[key])}`;
    rows.push([
      label,
      pair("microseconds"),
      times(large.microseconds / small.microseconds),
      pair("nanosecondsPerStep"),
      pair("megabytes"),
    ]);
  }
  printTable(["Ten times the", "µs an execution", "Growth", "ns a step, all included", "MB"], rows);
}

if (process.argv[2]) console.log(JSON.stringify(await measure(JSON.parse(process.argv[2]), Number(process.argv[3]))));
else await report();
