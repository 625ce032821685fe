import type { Command } from "commander";
import { addHubFlags, databaseOption, errorExitcodeOption } from "./flags.js";

const commands = (): Promise<typeof import("./inspect-commands.js")> => import("./inspect-commands.js");
const corpusCommands = (): Promise<typeof import("./corpus-commands.js")> => import("./corpus-commands.js");

export function registerInspect(program: Command): void {
  program
    .command("crashes")
    .description("list a campaign's bugs")
    .addOption(databaseOption())
    .option("--all", "also suppressed ones, and those of other builds and models")
    .option("--json", "print JSON")
    .addOption(errorExitcodeOption())
    .action(async (flags) => (await commands()).crashesCommand(flags));

  const status = program
    .command("status")
    .description("show how a campaign, its workers and its fleet are doing")
    .addOption(databaseOption())
    .option("--json", "print JSON");
  addHubFlags(status, "ask the hub about the fleet").action(async (flags) => (await commands()).statusCommand(flags));

  const corpus = program.command("corpus").description("move a campaign's programs in and out as text, or shrink them");
  corpus
    .command("import")
    .description("add programs to the corpus")
    .argument("<paths...>", "programs, or folders of *.prog")
    .addOption(databaseOption())
    .action(async (paths, flags) => (await corpusCommands()).importCommand(paths, flags));
  corpus
    .command("export")
    .description("write each program of the corpus to a file")
    .argument("<dir>", "where to write them")
    .addOption(databaseOption())
    .action(async (folder, flags) => (await corpusCommands()).exportCommand(folder, flags));
  corpus
    .command("minimize")
    .description("keep the fewest entries that reach all that the corpus reaches")
    .addOption(databaseOption())
    .action(async (flags) => (await corpusCommands()).shrinkCommand(flags));
}
