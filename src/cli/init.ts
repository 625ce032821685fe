import type { Command } from "commander";
import { scaffold } from "../build/project/scaffold.js";

function initCommand(folder: string): void {
  const files = scaffold(folder);
  const typed = /^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`;
  process.stdout.write(`Wrote ${files.join(" and ")}.\nRun it with: snarl fuzz ${typed} --time 10s\n`);
}

export function registerInit(program: Command): void {
  program
    .command("init")
    .description("write a harness and a snarl.json to start from")
    .argument("[folder]", "where to write them", ".")
    .action(initCommand);
}
