import { type Command, Option } from "commander";
import { addBuildFlags, errorExitcodeOption } from "./flags.js";
import { duration, integer, path } from "./values.js";

const commands = (): Promise<typeof import("./triage-commands.js")> => import("./triage-commands.js");

function crashCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument("<crash>", "a crash file, or a crash's id")
    .option("--db <file>", "where to find an id (default: the databases in corpus/)", path)
    .option("--timeout <duration>", "give up on a run that takes this long (default: 60s)", duration)
    .option("--json", "print JSON");
}

function runsOption(): Option {
  const option = new Option("--runs <n>", "how many executions to spend on each bug of another build (default: 20000)");
  return option.argParser(integer({ min: 1, max: Number.MAX_SAFE_INTEGER }));
}

export function registerTriage(program: Command): void {
  const replay = crashCommand(program, "replay", "run a saved crash again, exactly")
    .option("--trace", "tell the story of the run, with a column for each CPU")
    .option("--perfetto <file>", "write the story as Chrome trace events", path)
    .option("--target <sources...>", "look for the bug in today's source instead")
    .addOption(runsOption())
    .addOption(errorExitcodeOption());
  addBuildFlags(replay).action(async (crash, flags) => (await commands()).replayCommand(crash, flags));

  crashCommand(program, "minimize", "shrink a crash to the fewest tasks, calls, switches and stale reads")
    .option("-o, --output <file>", "write the result here, and leave the crash as it is", path)
    .action(async (crash, flags) => (await commands()).minimizeCommand(crash, flags));

  const regress = program
    .command("regress")
    .description("check which saved crashes still fail on today's source")
    .argument("[crashes...]", "crash files or folders of them (default: crashes/<target>)")
    .requiredOption("--target <sources...>", "C files, a folder, or the name of a bundled target")
    .addOption(runsOption())
    .option("--json", "print JSON")
    .option("--sarif <file>", "write those that still fail as SARIF", path)
    .option("--junit <file>", "write a JUnit case for each crash", path)
    .addOption(errorExitcodeOption());
  addBuildFlags(regress).action(async (paths, flags) => (await import("./regress.js")).regressCommand(paths, flags));
}
