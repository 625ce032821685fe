// How small the bundled kernel's crashes become, and what shrinking one costs.
import { DEFAULT_RUN_OPTIONS } from "../src/model/options.js";
import { replay, sizeOfReproducer } from "../src/triage/index.js";
import { buildKernel, Hunt, minimized } from "../test/kernel/planted.js";
import { median, printTable } from "./support/table.js";

const EXECUTIONS = 150_000;

const module = await buildKernel();
const options = { ...DEFAULT_RUN_OPTIONS, failAllocations: true };
const hunt = new Hunt(module, options, 1);
hunt.run(EXECUTIONS);

const crashes = hunt.entries.map((entry) => {
  const start = performance.now();
  const crash = minimized(module, options, entry);
  const milliseconds = performance.now() - start;
  if (replay(module, crash).finding?.title !== entry.finding.title) throw new Error(`lost "${entry.finding.title}"`);
  return { ...sizeOfReproducer(module, crash), milliseconds };
});
const columns = ["tasks", "calls", "switches", "reorderings", "milliseconds"] as const;
const row = (name: string, pick: (values: number[]) => number): (string | number)[] => [
  name,
  ...columns.map((column) => pick(crashes.map((crash) => crash[column]))),
];
printTable(
  [`${crashes.length} crashes`, "Tasks", "Calls", "Switches", "Reorderings", "ms to shrink"],
  [row("median", median), row("most", (values) => Math.max(...values))],
);
