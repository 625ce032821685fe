import { Argument, type Command } from "commander";
import { EXPORT_FORMATS, type ExportFormat } from "../export/formats.js";
import { databaseOption } from "./flags.js";
import { path } from "./values.js";

interface ExportFlags {
  db?: string;
  output?: string;
  sourceRoot?: string;
}

async function exportCommand(format: ExportFormat, { db, output, sourceRoot }: ExportFlags): Promise<void> {
  const [{ exportCampaign, writeExport }, { StoreReader }, { soleDatabase }] = await Promise.all([
    import("../export/index.js"),
    import("../store/index.js"),
    import("../campaign/saved-crashes.js"),
  ]);
  const store = StoreReader.open(db ?? soleDatabase());
  try {
    const text = exportCampaign(store, format, sourceRoot);
    if (output === undefined || output === "-") process.stdout.write(text);
    else writeExport(output, text);
  } finally {
    store.close();
  }
}

export function registerExport(program: Command): void {
  program
    .command("export")
    .description("write a campaign's bugs, coverage, lock graph or statistics for another tool")
    .addArgument(new Argument("<format>", "what to write").choices(Object.keys(EXPORT_FORMATS)))
    .addOption(databaseOption())
    .option("-o, --output <file>", "where to write it (default: standard output)", path)
    .option("--source-root <dir>", "the target's folder, for the paths in sarif and lcov (default: as it was fuzzed)")
    .action(exportCommand);
}
