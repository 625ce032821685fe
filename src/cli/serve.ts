import { once } from "node:events";
import type { Command } from "commander";
import { databaseOption } from "./flags.js";
import { integer } from "./values.js";

export const DEFAULT_PORT = 7627;

interface ServeFlags {
  db?: string;
  port: number;
  host: string;
  allowHost?: string[];
}

async function serveCommand({ db, port, host, allowHost }: ServeFlags): Promise<void> {
  const { startDashboard } = await import("../web/index.js");
  const { soleDatabase } = await import("../campaign/saved-crashes.js");
  const dashboard = await startDashboard({ db: db ?? soleDatabase(), port, host, allowHosts: allowHost });
  const interrupted = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  process.stdout.write(`Dashboard at ${dashboard.url}\n`);
  await interrupted;
  await dashboard.close();
}

export function registerServe(program: Command): void {
  program
    .command("serve")
    .description("show a live or finished campaign in a browser")
    .addOption(databaseOption())
    .option("--port <n>", "the port; 0 takes any that is free", integer({ min: 0, max: 65_535 }), DEFAULT_PORT)
    .option("--host <address>", "where to listen; whoever reaches it can read the target's source", "127.0.0.1")
    .option("--allow-host <name...>", "more host names to answer to, such as a proxy's")
    .action(serveCommand);
}
