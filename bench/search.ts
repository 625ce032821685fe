// Executions to the bug on deep cases: guided against the unguided strategies, or with each kind of guidance left out.
// Usage: node bench/run.mjs search [--seeds N] [--budget N] [--ablate]
import { readdirSync } from "node:fs";
import { parseArgs } from "node:util";
import { GUIDANCE, type Guidance } from "../src/fuzz/index.js";
import { DEFAULT_RUN_OPTIONS, STRATEGY_NAMES } from "../src/model/options.js";
import type { TargetModule } from "../src/module/module.js";
import { buildKernel, Hunt, isReportOf, PLANTED_BUGS } from "../test/kernel/planted.js";
import { buildFiles } from "../test/support/build.js";
import { type ExploreOptions, explore } from "../test/support/explore.js";
import { printTable, times } from "./support/table.js";

const FOLDER = "bench/targets/deep";
const KERNEL_EXECUTIONS = 48_000;
const EARLY = 6_000;

const { values } = parseArgs({
  options: {
    seeds: { type: "string", default: "5" },
    budget: { type: "string", default: "5000" },
    ablate: { type: "boolean", default: false },
  },
});
const seeds = Array.from({ length: Number(values.seeds) }, (_, index) => index + 1);
const budget = Number(values.budget);

const cases = new Map<string, TargetModule>();
for (const file of readdirSync(FOLDER).filter((name) => name.endsWith(".c"))) {
  cases.set(file.slice(0, -2), await buildFiles([`${FOLDER}/${file}`]));
}

const mean = (numbers: number[]): number => numbers.reduce((sum, each) => sum + each, 0) / numbers.length;
/** A trial that found nothing counts as the budget, so the true figure is higher. */
const geometricMean = (trials: number[]): number =>
  Math.exp(mean(trials.map((each) => Math.log(Math.min(each, budget)))));

function trialsOf(module: TargetModule, options: Partial<ExploreOptions>): number[] {
  return seeds.map(
    (seed) =>
      explore(module, { ...options, seed, runs: budget, stopOnFirst: true }).findings[0]?.firstExec ??
      Number.POSITIVE_INFINITY,
  );
}

function cell(trials: number[]): string {
  const found = trials.filter(Number.isFinite).length;
  const figure = Math.round(geometricMean(trials)).toLocaleString("en");
  return found === trials.length ? figure : `≥ ${figure} (${found}/${trials.length})`;
}

function compareStrategies(): void {
  const results = [...cases.values()].map((module) => STRATEGY_NAMES.map((strategy) => trialsOf(module, { strategy })));
  const totals = STRATEGY_NAMES.map((_, column) => results.flatMap((row) => row[column]));
  const rows = [...cases.keys()].map((name, row) => [`\`${name}\``, ...results[row].map(cell)]);
  printTable(
    ["Case", ...STRATEGY_NAMES.map((name) => `\`${name}\``)],
    [...rows, ["**Geometric mean**", ...totals.map(cell)]],
  );
  const [guided, ...unguided] = totals.map(geometricMean);
  console.log(`The best unguided strategy needs ${times(Math.min(...unguided) / guided)} the executions of guided.`);
}

/** With all the kernel's bugs in: how many are found, how many findings are left predicted, and what an execution costs. */
function onTheKernel(kernel: TargetModule, without: Guidance[]): (string | number)[] {
  const hunts = seeds.map((seed) => {
    const hunt = new Hunt(kernel, DEFAULT_RUN_OPTIONS, seed, { without });
    hunt.run(KERNEL_EXECUTIONS);
    const firsts = PLANTED_BUGS.flatMap(
      (bug) => hunt.entries.find(({ finding }) => isReportOf(bug, finding))?.execution ?? [],
    );
    return { firsts, predicted: hunt.predicted.size, steps: hunt.fuzzer.statistics().steps / KERNEL_EXECUTIONS };
  });
  const average = (of: (hunt: (typeof hunts)[number]) => number): string => mean(hunts.map(of)).toFixed(1);
  return [
    average(({ firsts }) => firsts.filter((first) => first <= EARLY).length),
    average(({ firsts }) => firsts.length),
    average(({ predicted }) => predicted),
    mean(hunts.map(({ steps }) => steps)),
  ];
}

async function ablate(): Promise<void> {
  const kernel = await buildKernel();
  const rows = [[], ...GUIDANCE.map((guidance) => [guidance])].map((without) => [
    without.length > 0 ? without[0] : "nothing",
    cell([...cases.values()].flatMap((module) => trialsOf(module, { without }))),
    ...onTheKernel(kernel, without),
  ]);
  const found = [EARLY, KERNEL_EXECUTIONS].map((count) => `Kernel bugs in ${count.toLocaleString("en")}`);
  printTable(["Left out", "Deep cases", ...found, "Still predicted", "Steps an execution"], rows);
}

if (values.ablate) await ablate();
else compareStrategies();
