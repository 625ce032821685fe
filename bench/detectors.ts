// The race detectors on the bundled kernel: what each finds, what it reports falsely, and what it costs.
// Usage: node bench/run.mjs detectors [executions] [seeds for the cost]
import { execFileSync } from "node:child_process";
import { DEFAULT_RUN_OPTIONS, type RunOptions } from "../src/model/options.js";
import { buildKernel, Hunt, isReportOf, PLANTED_BUGS, withOnly } from "../test/kernel/planted.js";
import { median, printTable, times } from "./support/table.js";

const CONFIGURATIONS: Record<string, Partial<RunOptions>> = {
  none: { detect: [] },
  "the default": {},
  kcsan: { detect: ["kcsan"] },
  "kcsan, every 50th access": { detect: ["kcsan"], kcsanSkip: 50 },
  collider: { detect: ["collider"] },
  hb: { detect: ["hb"] },
  lockset: { detect: ["lockset"] },
};
const RACES = PLANTED_BUGS.filter((bug) => bug.kind === "data-race");
/** Executions before the clock starts, while V8 compiles. */
const WARM_UP = 10_000;

interface Cost {
  secondsPerStep: number;
  bytes: number;
  falseReports: string[];
}

const [executions = 30_000, seedCount = 3] = process.argv.slice(2, 4).map(Number);
const seeds = Array.from({ length: seedCount }, (_, i) => i + 1);
const optionsOf = (name: string): RunOptions => ({ ...DEFAULT_RUN_OPTIONS, ...CONFIGURATIONS[name] });
const allBugs = await buildKernel();

/** A campaign on the kernel with no bugs. */
function measureCost(name: string, seed: number): Cost {
  const hunt = new Hunt(withOnly(allBugs), optionsOf(name), seed);
  hunt.run(WARM_UP);
  const [seconds, steps] = [hunt.seconds, hunt.fuzzer.statistics().steps];
  hunt.run(executions - WARM_UP);
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return {
    secondsPerStep: (hunt.seconds - seconds) / (hunt.fuzzer.statistics().steps - steps),
    bytes: heapUsed + arrayBuffers,
    falseReports: hunt.entries.map(({ finding }) => finding.title),
  };
}

/** Each has a process of its own, so that V8 compiles the machine for those detectors alone. */
function costInChild(name: string, seed: number): Cost {
  const args = ["--expose-gc", process.argv[1], String(executions), String(seed), name];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

/** For each planted race alone, the execution that first showed it; infinite if that is past the budget. */
function firstSightings(name: string): number[] {
  return RACES.map((bug) => {
    const hunt = new Hunt(withOnly(allBugs, bug.name), optionsOf(name), 1);
    return hunt.run(executions, (finding) => isReportOf(bug, finding))?.execution ?? Number.POSITIVE_INFINITY;
  });
}

function compare(): void {
  const names = Object.keys(CONFIGURATIONS);
  // They take turns, so that a change in the machine's load hits all alike.
  const rounds = seeds.map((seed) => names.map((name) => costInChild(name, seed)));
  const notes: string[] = [];
  const rows = names.slice(1).map((name) => {
    const pairs = rounds.map((round) => ({ own: round[names.indexOf(name)], none: round[0] }));
    const falseReports = new Set(pairs.flatMap(({ own }) => own.falseReports));
    const sightings = firstSightings(name);
    const found = sightings.filter(Number.isFinite);
    notes.push(...RACES.filter((_, i) => !Number.isFinite(sightings[i])).map((bug) => `${name} missed ${bug.name}`));
    notes.push(...[...falseReports].map((title) => `${name} falsely reported ${title}`));
    return [
      name,
      `${found.length} of ${RACES.length}`,
      median(found),
      falseReports.size,
      times(median(pairs.map(({ own, none }) => own.secondsPerStep / none.secondsPerStep))),
      `${(median(pairs.map(({ own, none }) => own.bytes - none.bytes)) / 2 ** 20).toFixed(1)} MB`,
    ];
  });
  printTable(["Detector", "Races found", "Median executions", "False reports", "Slowdown", "Extra memory"], rows);
  console.log(notes.join("\n"));
}

const child = process.argv[4];
if (child) console.log(JSON.stringify(measureCost(child, seedCount)));
else compare();
