// Fuzzes the bundled kernel without its bugs, under each model on 1, 2 and 4 CPUs. Any report is a false one.
// Usage: node bench/run.mjs clean [executions in all] [first seed]
import { spawnSync } from "node:child_process";
import { DEFAULT_RUN_OPTIONS, MODEL_NAMES } from "../src/model/options.js";
import { findingText } from "../src/report/finding-text.js";
import { buildKernel, Hunt } from "../test/kernel/planted.js";

const MACHINES = [4, 2, 1].flatMap((cpus) => MODEL_NAMES.toReversed().map((model) => ({ model, cpus })));
const [total = 10_000_000, firstSeed = 1, index] = process.argv.slice(2).map(Number);

async function runCampaign(): Promise<void> {
  const { model, cpus } = MACHINES[index];
  const options = { ...DEFAULT_RUN_OPTIONS, model, cpus, failAllocations: true };
  const hunt = new Hunt(await buildKernel("FIXED"), options, firstSeed + index);
  hunt.run(Math.ceil(total / MACHINES.length));
  const { executions, cutOffs, edges } = hunt.fuzzer.statistics();
  console.log(`| ${[model, cpus, executions, cutOffs, edges, hunt.entries.length].join(" | ")} |`);
  for (const { finding, runs } of hunt.entries) {
    console.error(`${findingText(finding)}\n${runs.at(-1)?.program}`);
    process.exitCode = 1;
  }
}

if (index !== undefined) await runCampaign();
else {
  console.log("| Model | CPUs | Executions | Cut off | Branches | Reports |\n|---|--:|--:|--:|--:|--:|");
  // Nine machines in one process run at half the speed.
  for (const each of MACHINES.keys()) {
    const args = [process.argv[1], ...[total, firstSeed, each].map(String)];
    if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
  }
}
