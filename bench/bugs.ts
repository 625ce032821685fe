// How soon one worker finds each planted bug of the bundled kernel, alone, from an empty corpus.
// Usage: node bench/run.mjs bugs [--seeds N] [--budget N] [--plot] [name...]
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { DEFAULT_RUN_OPTIONS, STRATEGY_NAMES, type StrategyName } from "../src/model/options.js";
import type { TargetModule } from "../src/module/module.js";
import {
  buildKernel,
  Hunt,
  isReportOf,
  KERNEL_FOLDER,
  optionsFor,
  PLANTED_BUGS,
  type PlantedBug,
  withOnly,
} from "../test/kernel/planted.js";
import { type Series, stepPlot } from "./support/step-plot.js";
import { median } from "./support/table.js";

/** Executions after a bug is found, in which a predicted one can be witnessed, and a second entry would show. */
const AFTERMATH = 500;
const PLOT_SECONDS = 8;
const WARM_UP_EXECUTIONS = 15_000;
const PLOT_FILE = join(KERNEL_FOLDER, "../../docs/images/bugs-over-time.svg");

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: "string", default: "5" },
    budget: { type: "string", default: "150000" },
    plot: { type: "boolean", default: false },
  },
});
const seeds = Array.from({ length: Number(values.seeds) }, (_, index) => index + 1);

function figure(value: number, digits = 0): string {
  return Number.isFinite(value)
    ? value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits })
    : "not found";
}

function measure(kernel: TargetModule, bug: PlantedBug) {
  const module = withOnly(kernel, bug.name);
  const trials = seeds.map((seed) => {
    const hunt = new Hunt(module, optionsFor(bug), seed);
    const found = hunt.run(Number(values.budget), (finding) => isReportOf(bug, finding));
    hunt.run(AFTERMATH);
    return { found, entries: hunt.entries.length, predicted: hunt.predicted.size > 0 };
  });
  return {
    found: trials.filter((trial) => trial.found).length,
    witnessed: trials.filter((trial) => trial.found && !trial.predicted).length,
    executions: median(trials.map((trial) => trial.found?.execution ?? Number.POSITIVE_INFINITY)),
    seconds: median(trials.map((trial) => trial.found?.seconds ?? Number.POSITIVE_INFINITY)),
    entries: Math.max(...trials.map((trial) => trial.entries)),
  };
}

async function printTable(): Promise<void> {
  const kernel = await buildKernel();
  const bugs = PLANTED_BUGS.filter(({ name }) => positionals.length === 0 || positionals.includes(name));
  console.log("| Bug | Kind | Found | Witnessed | Executions | Seconds | Entries |\n|---|---|--:|--:|--:|--:|--:|");
  const rows = bugs.map((bug) => {
    const row = measure(kernel, bug);
    const cells = [row.found, row.witnessed, figure(row.executions), figure(row.seconds, 2), row.entries];
    console.log(`| \`${bug.name}\` | ${bug.kind} | ${cells.join(" | ")} |`);
    return row;
  });
  const [executions, seconds] = [median(rows.map((row) => row.executions)), median(rows.map((row) => row.seconds))];
  console.log(`| **Median** | | | | ${figure(executions)} | ${figure(seconds, 2)} | |`);
}

/** When the n-th bug was found with all of them in, as the median over the seeds. */
function discoveries(module: TargetModule, strategy: StrategyName): Series {
  const trials = seeds.map((seed) => {
    const hunt = new Hunt(module, DEFAULT_RUN_OPTIONS, seed, { strategy });
    while (hunt.seconds < PLOT_SECONDS) hunt.run(1000);
    return PLANTED_BUGS.map((bug) => hunt.entries.find((entry) => isReportOf(bug, entry.finding))?.seconds)
      .map((seconds) => seconds ?? Number.POSITIVE_INFINITY)
      .sort((a, b) => a - b);
  });
  const times = PLANTED_BUGS.map((_, rank) => median(trials.map((trial) => trial[rank])));
  return { name: strategy, times: times.filter((seconds) => seconds <= PLOT_SECONDS) };
}

async function writePlot(): Promise<void> {
  const module = await buildKernel();
  // Or the first strategy alone would pay for Node's warm-up.
  for (const strategy of STRATEGY_NAMES) new Hunt(module, DEFAULT_RUN_OPTIONS, 0, { strategy }).run(WARM_UP_EXECUTIONS);
  const series = STRATEGY_NAMES.map((strategy) => discoveries(module, strategy));
  const total = PLANTED_BUGS.filter((bug) => !bug.needs.failAllocations).length;
  mkdirSync(dirname(PLOT_FILE), { recursive: true });
  writeFileSync(PLOT_FILE, stepPlot(`Planted bugs found, of ${total}`, series, PLOT_SECONDS, total));
  console.log(`| Strategy | Bugs found in ${PLOT_SECONDS} s, of ${total} |\n|---|--:|`);
  for (const { name, times } of series) console.log(`| \`${name}\` | ${times.length} |`);
}

await (values.plot ? writePlot() : printTable());
