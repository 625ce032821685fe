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
  minimized,
  optionsFor,
  PLANTED_BUGS,
  type PlantedBug,
} from "../test/kernel/planted.js";
import { type Series, stepPlot } from "./support/step-plot.js";

/** Executions after a bug is found, in which a second entry for it would show. */
const AFTERMATH = 10_000;
const PLOT_SECONDS = 15;
const PLOT_FILE = join(KERNEL_FOLDER, "../../docs/images/bugs-over-time.svg");

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: "string", default: "5" },
    budget: { type: "string", default: "500000" },
    plot: { type: "boolean", default: false },
  },
});
const seeds = Array.from({ length: Number(values.seeds) }, (_, index) => index + 1);

function median(numbers: number[]): number {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

function figure(value: number, digits = 0): string {
  return Number.isFinite(value) ? value.toFixed(digits) : "not found";
}

async function measure(bug: PlantedBug) {
  const module = await buildKernel(`ONLY=${bug.name}`);
  const trials = seeds.map((seed) => {
    const hunt = new Hunt(module, optionsFor(bug), seed);
    const found = hunt.run(Number(values.budget), (finding) => isReportOf(bug, finding));
    hunt.run(AFTERMATH);
    return { found, entries: hunt.entries.length, size: found && sizeOf(minimized(module, optionsFor(bug), found)) };
  });
  const middle = (of: (trial: (typeof trials)[number]) => number | undefined): number =>
    median(trials.map((trial) => of(trial) ?? Number.POSITIVE_INFINITY));
  return {
    found: trials.filter((trial) => trial.found).length,
    executions: middle((trial) => trial.found?.execution),
    seconds: middle((trial) => trial.found?.seconds),
    entries: Math.max(...trials.map((trial) => trial.entries)),
    tasks: middle((trial) => trial.size?.tasks),
    calls: middle((trial) => trial.size?.calls),
    switches: middle((trial) => trial.size?.switches),
  };
}

async function printTable(): Promise<void> {
  console.log("| Bug | Kind | Found | Executions | Seconds | Entries | Tasks | Calls | Switches |");
  console.log("|---|---|--:|--:|--:|--:|--:|--:|--:|");
  const rows: Awaited<ReturnType<typeof measure>>[] = [];
  const print = (name: string, kind: string, row: (typeof rows)[number]): void => {
    const size = [row.entries, row.tasks, row.calls, row.switches].map((value) => figure(value)).join(" | ");
    const speed = `${figure(row.executions)} | ${figure(row.seconds, 2)}`;
    console.log(`| ${name} | ${kind} | ${row.found}/${seeds.length} | ${speed} | ${size} |`);
  };
  for (const bug of PLANTED_BUGS) {
    if (positionals.length > 0 && !positionals.includes(bug.name)) continue;
    const row = await measure(bug);
    rows.push(row);
    print(`\`${bug.name}\``, bug.kind, row);
  }
  const keys = Object.keys(rows[0]) as (keyof (typeof rows)[number])[];
  const medians = Object.fromEntries(keys.map((key) => [key, median(rows.map((row) => row[key]))]));
  print("**Median**", "", medians as (typeof rows)[number]);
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
  const series = STRATEGY_NAMES.map((strategy) => discoveries(module, strategy));
  const total = PLANTED_BUGS.filter((bug) => !bug.needs.failAllocations).length;
  mkdirSync(dirname(PLOT_FILE), { recursive: true });
  writeFileSync(PLOT_FILE, stepPlot(`Planted bugs found, of ${total}`, series, PLOT_SECONDS, total));
  console.log(`| Strategy | Bugs found in ${PLOT_SECONDS} s, of ${total} |\n|---|--:|`);
  for (const { name, times } of series) console.log(`| \`${name}\` | ${times.length} |`);
}

await (values.plot ? writePlot() : printTable());
