// Fuzzes the bundled kernel without its bugs, under each model on 1, 2 and 4 CPUs. Any report is a false one.
// Usage: node bench/run.mjs clean [executions in all] [seed]
import { DEFAULT_RUN_OPTIONS, MODEL_NAMES } from "../src/model/options.js";
import { findingText } from "../src/report/finding-text.js";
import { buildKernel, Hunt } from "../test/kernel/planted.js";

const CPU_COUNTS = [1, 2, 4];
const [total = 450_000, firstSeed = 1] = process.argv.slice(2).map(Number);
const executions = Math.ceil(total / (MODEL_NAMES.length * CPU_COUNTS.length));
const module = await buildKernel("FIXED");

console.log("| Model | CPUs | Executions | Cut off | Branches | Reports |\n|---|--:|--:|--:|--:|--:|");
let seed = firstSeed;
for (const model of MODEL_NAMES) {
  for (const cpus of CPU_COUNTS) {
    const hunt = new Hunt(module, { ...DEFAULT_RUN_OPTIONS, model, cpus, failAllocations: true }, seed++);
    hunt.run(executions);
    const { cutOffs, edges } = hunt.fuzzer.statistics();
    console.log(`| \`${model}\` | ${cpus} | ${executions} | ${cutOffs} | ${edges} | ${hunt.entries.length} |`);
    for (const { finding, runs } of hunt.entries) {
      console.error(`${findingText(finding, { color: false })}\n${runs.at(-1)?.program}`);
      process.exitCode = 1;
    }
  }
}
