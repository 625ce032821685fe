// The memory models against herd7's answers. Usage: node bench/run.mjs litmus [models] [runs of each test]
import { MODEL_NAMES } from "../src/model/options.js";
import { compareWithHerd, HAS_ANSWERS } from "../test/litmus/herd.js";
import { printTable } from "./support/table.js";

const [chosen, runs] = process.argv.slice(2);
const models = MODEL_NAMES.filter((model) => chosen?.split(",").includes(model) ?? true);

if (HAS_ANSWERS) {
  const rows = [];
  for (const model of models) {
    const before = process.cpuUsage();
    const found = await compareWithHerd({ model, seed: 1, runs: runs ? Number(runs) : undefined });
    const { user, system } = process.cpuUsage(before);
    const { wrong, missed, missedRaces, wanted, races } = found;
    rows.push([
      model,
      found.files,
      wrong.length,
      wanted - missed.length,
      wanted,
      races,
      found.runs,
      (user + system) / 1e6,
    ]);
    for (const line of wrong) console.log(`FORBIDDEN under ${model}: ${line}`);
    if (wrong.length > 0) process.exitCode = 1;
    if (runs) continue;
    for (const line of missed) console.log(`not reached under ${model}: ${line}`);
    if (model === "weak") for (const name of missedRaces) console.log(`no race found: ${name}`);
  }
  printTable(["Model", "Tests", "Forbidden", "Reached", "Allowed", "Races", "Executions", "Processor seconds"], rows);
} else console.log("Skipped: SNARL_LITMUS_DIR names no folder of litmus tests with an expected.json.");
