import { type Command, Option } from "commander";
import { CAMPAIGN_LIMITS } from "../campaign/run-options.js";
import { DEFAULT_RUN_OPTIONS, MODEL_NAMES, STRATEGY_NAMES } from "../model/options.js";
import { RUN_LIMITS } from "../store/limits.js";
import { addBuildFlags, addHubFlags, errorExitcodeOption } from "./flags.js";
import { DEFAULT_PORT } from "./serve.js";
import { detectors, duration, integer, path, repeated, size } from "./values.js";

/** Defaults are told but not set, so that `snarl.json` and a hub can supply what the user left out. */
export function registerFuzz(program: Command): void {
  const { model, cpus, detect, maxSteps, maxThreads, heapBytes, stackBytes } = DEFAULT_RUN_OPTIONS;
  const command = program
    .command("fuzz")
    .description("search a target for concurrency bugs")
    .argument("[target...]", "C files, a folder, or the name of a bundled target")
    .optionsGroup("Campaign:")
    .option("--runs <n>", "stop after this many executions", integer(CAMPAIGN_LIMITS.runs))
    .option("--time <duration>", "stop after 90s, 10m or 8h; with no budget, at Ctrl-C", duration)
    .option("--stop-on-first", "stop at the first bug")
    .option("--workers <n>", "worker threads (default: the machine's cores)", integer(CAMPAIGN_LIMITS.workers))
    .option("--seed <n>", "with --workers 1 and --runs, gives the same campaign", integer(CAMPAIGN_LIMITS.seed))
    .addOption(new Option("--strategy <name>", "how to search (default: guided)").choices(STRATEGY_NAMES))
    .option("--db <file>", "resumed if it exists (default: corpus/<target>.db)", path)
    .option("--crashes <dir>", "where crash files go (default: crashes/<target>)", path)
    .option("--seeds <path>", "seed programs, besides corpus/<target>/*.prog", repeated)
    .option("--timeout <duration>", "replace a worker that sticks for this long (default: 60s)", duration)
    .optionsGroup("Machine:")
    .addOption(new Option("--model <name>", `the memory model (default: ${model})`).choices(MODEL_NAMES))
    .option("--cpus <n>", `simulated CPUs (default: ${cpus})`, integer(RUN_LIMITS.cpus))
    .option("--max-steps <n>", `cut an execution short here (default: ${maxSteps})`, integer(RUN_LIMITS.maxSteps))
    .option("--max-threads <n>", `threads alive at once (default: ${maxThreads})`, integer(RUN_LIMITS.maxThreads))
    .option("--heap <size>", `the target's heap (default: ${heapBytes >> 20}M)`, size(RUN_LIMITS.heapBytes))
    .option("--stack <size>", `each thread's stack (default: ${stackBytes >> 10}K)`, size(RUN_LIMITS.stackBytes))
    .option("--fail-allocations", "let allocations fail")
    .option("--no-spurious-wakeups", "never end a condition wait without a signal")
    .optionsGroup("Detectors:")
    .option("--detect <list>", `of ${detect.join(",")} (the default), hb, lockset, collider; or none`, detectors)
    .option("--suppressions <file>", "findings to pass over, as type:pattern lines", repeated)
    .option("--kcsan-skip <n>", "watch only every n-th plain access", integer(RUN_LIMITS.kcsanSkip))
    .option("--kcsan-value-change-only", "report a race only if the value changed")
    .option("--kcsan-plain-writes-atomic", "take aligned plain writes of up to a word as marked")
    .optionsGroup("Output:")
    .option("--json", "print one JSON object at the end; progress goes to standard error")
    .addOption(errorExitcodeOption())
    .option("--sarif <file>", "write the bugs as SARIF", path)
    .option("--junit <file>", "write the bugs as JUnit XML", path)
    .option("--serve", "run the dashboard alongside")
    .option("--port <n>", `the dashboard's port (default: ${DEFAULT_PORT})`, integer({ min: 0, max: 65_535 }));
  addBuildFlags(command);
  addHubFlags(command, "share the campaign; with no target, join it")
    .option("--node-name <name>", "how this node shows in the fleet (default: the host's name)")
    .action(async (targets: string[]) => (await import("./fuzz-command.js")).fuzzCommand(targets, command));
}
