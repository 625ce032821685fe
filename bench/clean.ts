// Fuzzes the bundled kernel without its bugs, under each model on 1, 2 and 4 CPUs. Any report is a false one.
// Usage: node bench/run.mjs clean [executions in all] [seed]. Ctrl-C prints the table so far.
import { setImmediate as nextTurn } from "node:timers/promises";
import { DEFAULT_RUN_OPTIONS, MODEL_NAMES } from "../src/model/options.js";
import { findingText } from "../src/report/finding-text.js";
import { buildKernel, Hunt } from "../test/kernel/planted.js";
import { printTable } from "./support/table.js";

const SLICE = 10_000;
const [total = 10_000_000, firstSeed = 1] = process.argv.slice(2).map(Number);
const module = await buildKernel("FIXED");
const campaigns = MODEL_NAMES.flatMap((model) => [1, 2, 4].map((cpus) => ({ model, cpus }))).map((machine, i) => ({
  ...machine,
  hunt: new Hunt(module, { ...DEFAULT_RUN_OPTIONS, ...machine, failAllocations: true }, firstSeed + i),
}));

let interrupted = false;
process.on("SIGINT", () => {
  interrupted = true;
});

// The campaigns take turns, so that a run that is cut short has covered them all alike.
for (let done = 0, turn = 0; done < total && !interrupted; turn++) {
  const { model, cpus, hunt } = campaigns[turn % campaigns.length];
  const [known, executions] = [hunt.entries.length, Math.min(SLICE, total - done)];
  hunt.run(executions);
  done += executions;
  for (const { finding, runs } of hunt.entries.slice(known)) {
    console.error(`Under ${model} on ${cpus} CPUs:\n${findingText(finding)}\n${runs.at(-1)?.program}`);
    process.exitCode = 1;
  }
  if (done % (10 * SLICE) === 0) console.error(`${done} executions`);
  await nextTurn();
}

printTable(
  ["Model", "CPUs", "Executions", "Cut off", "Branches", "Reports"],
  campaigns.map(({ model, cpus, hunt }) => {
    const { executions, cutOffs, edges } = hunt.fuzzer.statistics();
    return [model, cpus, executions, cutOffs, edges, hunt.entries.length];
  }),
);
