// Not through ../index.js, which would load the machine into the main thread: only workers need it.
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import type { Command } from "commander";
import { bundledTargets, type Project, resolveProject } from "../build/index.js";
import { defaultDatabase, fuzz, readSuppressions } from "../campaign/campaign.js";
import type { CampaignEvent, FuzzOptions } from "../campaign/settings.js";
import { buildProject } from "../campaign/target.js";
import { shellWord } from "../export/crash.js";
import { parseHubAddress, redactUrl } from "../hub/address.js";
import { UserError } from "../model/errors.js";
import { checkFolder, checkWritable, withReader } from "../store/index.js";
import { type BuildFlagValues, buildFlagsOf, type HubFlagValues, hubOptionsOf } from "./flags.js";
import { FuzzView } from "./fuzz-view.js";
import { interruptibly } from "./interrupt.js";
import { applyProjectOptions } from "./project-options.js";
import { DEFAULT_PORT } from "./serve.js";
import { printJson, withBuildProgress } from "./terminal.js";

/** Most flags are spelled as their options are. */
interface FuzzFlags extends Omit<FuzzOptions, "hub">, BuildFlagValues, HubFlagValues {
  time?: number;
  timeout?: number;
  heap?: number;
  stack?: number;
  json?: boolean;
  errorExitcode: number;
  sarif?: string;
  junit?: string;
  serve?: boolean;
  port?: number;
}

function optionsOf(flags: FuzzFlags): FuzzOptions {
  return {
    ...flags,
    seconds: flags.time,
    timeoutSeconds: flags.timeout,
    heapBytes: flags.heap,
    stackBytes: flags.stack,
    spuriousWakeups: flags.spuriousWakeups === false ? false : undefined,
    hub: hubOptionsOf(flags),
    command: ["snarl", ...process.argv.slice(2)].map((word) => shellWord(redactUrl(word))).join(" "),
  };
}

/** What can be refused before a slow build is. */
function checkFlags(flags: FuzzFlags, project: Project | undefined): void {
  if (flags.hub !== undefined) parseHubAddress(flags.hub);
  else if (flags.campaign !== undefined) throw new UserError("--campaign names a campaign on a hub, so it needs --hub");
  if (flags.campaign === "") throw new UserError("--campaign needs a name");
  if (!project && flags.campaign === undefined) {
    const bundled = bundledTargets().join(", ");
    throw new UserError(
      `give a target: C files, a folder, or one of ${bundled}; or join one with --hub and --campaign`,
    );
  }
  readSuppressions([...(project?.suppressions ?? []), ...(flags.suppressions ?? [])]);
  for (const report of [flags.sarif, flags.junit]) if (report && !existsSync(report)) checkFolder(dirname(report));
  if (project) checkWritable(flags.db ?? defaultDatabase(project.name));
}

async function writeReports(db: string, flags: FuzzFlags): Promise<void> {
  for (const format of ["sarif", "junit"] as const) {
    const file = flags[format];
    if (file === undefined) continue;
    const { exportCampaign, writeExport } = await import("../export/index.js");
    writeExport(
      file,
      withReader(db, (store) => exportCampaign(store, format)),
    );
  }
}

export async function fuzzCommand(targets: string[], command: Command): Promise<void> {
  const project = targets.length > 0 ? resolveProject(targets, buildFlagsOf(command.opts())) : undefined;
  if (project) applyProjectOptions(command, project);
  const flags = command.opts<FuzzFlags>();
  checkFlags(flags, project);
  const target = project && (await withBuildProgress((onProgress) => buildProject(project, onProgress)));

  const view = await FuzzView.on(flags.json ? process.stderr : process.stdout);
  let dashboard: { url: string; close(): Promise<void> } | undefined;
  const serve = async (db: string): Promise<void> => {
    const { startDashboard } = await import("../web/index.js");
    dashboard = await startDashboard({ db, port: flags.port ?? DEFAULT_PORT });
    view.show({ type: "notice", text: `Dashboard at ${dashboard.url}` });
  };
  const onEvent = (event: CampaignEvent): Promise<void> | undefined => {
    view.show(event);
    return event.type === "started" && flags.serve && !dashboard ? serve(event.start.db) : undefined;
  };
  const result = await interruptibly(async (signal) => {
    const result = await fuzz(target, { ...optionsOf(flags), signal, onEvent }).finally(() => {
      view.close();
      return dashboard?.close();
    });
    view.showSummary(result);
    if (flags.json) printJson(result);
    return result;
  });
  await writeReports(result.db, flags);
  if (result.crashes.length > 0) process.exitCode = flags.errorExitcode;
}
