import { type Command, Option } from "commander";
import type { LitmusOptions } from "../litmus/index.js";
import { DEFAULT_RUN_OPTIONS, MODEL_NAMES } from "../model/options.js";
import { EXIT_ERROR } from "./flags.js";
import { print, printableLines, printJson, withBuildProgress } from "./terminal.js";
import { integer } from "./values.js";

async function litmusCommand(files: string[], { json, ...options }: LitmusOptions & { json?: boolean }): Promise<void> {
  const { litmusJson, litmusText, runLitmusFiles } = await import("../litmus/index.js");
  const results = runLitmusFiles(files, options, withBuildProgress);
  for await (const each of results) {
    if ("error" in each) process.exitCode = EXIT_ERROR;
    if (json) printJson(litmusJson(each, options));
    else if ("error" in each) process.stderr.write(`error: ${printableLines(each.error)}\n`);
    else print(litmusText(each.test, each.result, options));
  }
}

export function registerLitmus(program: Command): void {
  const any = { max: Number.MAX_SAFE_INTEGER };
  program
    .command("litmus")
    .description("run herd7's C litmus tests on the simulated machine, and list their final states")
    .argument("<file...>", "litmus files, or folders of them")
    .addOption(
      new Option("--model <model>", "the memory model").choices(MODEL_NAMES).default(DEFAULT_RUN_OPTIONS.model),
    )
    .option("--runs <n>", "executions of each test (default: until nothing new appears)", integer({ min: 1, ...any }))
    .option("--seed <n>", "the same seed gives the same histogram", integer({ min: 0, ...any }), 1)
    .option("--json", "print a line of JSON for each file")
    .action(litmusCommand);
}
