import type { CampaignState, CrashRow } from "../store/index.js";
import { VERSION } from "./version.js";

/** `afl-whatsup` runs the file as a shell script with each value in double quotes. */
function inert(text: string): string {
  return text.replace(/["`$\\\p{Cc}]/gu, "_");
}

function epochSeconds(time: number | null): number {
  return Math.floor((time ?? 0) / 1000);
}

function latest(crashes: readonly CrashRow[]): number {
  return epochSeconds(crashes.reduce((time, { foundAt }) => Math.max(time, foundAt), 0));
}

/** AFL++'s `fuzzer_stats`: those of its keys that mean something here, under its names and in its units. */
export function fuzzerStatsText(campaign: CampaignState, bugs: readonly CrashRow[]): string {
  const hangs = bugs.filter(({ kind }) => kind === "hang");
  const crashes = bugs.filter(({ kind }) => kind !== "hang");
  const lastBugExec = crashes.reduce((exec, crash) => Math.max(exec, crash.first_exec), 0);
  const values = {
    start_time: epochSeconds(campaign.createdAt),
    last_update: epochSeconds(campaign.updatedAt),
    run_time: Math.round(campaign.runSeconds),
    fuzzer_pid: campaign.pid,
    execs_done: campaign.execs,
    execs_per_sec: campaign.execsPerSec.toFixed(2),
    corpus_count: campaign.corpusCount,
    corpus_favored: campaign.favouredCount,
    bitmap_cvg: `${((100 * campaign.edgesFound) / Math.max(campaign.edgesTotal, 1)).toFixed(2)}%`,
    saved_crashes: crashes.length,
    saved_hangs: hangs.length,
    last_find: epochSeconds(campaign.lastFindAt),
    last_crash: latest(crashes),
    last_hang: latest(hangs),
    execs_since_crash: Math.max(campaign.execs - lastBugExec, 0),
    edges_found: campaign.edgesFound,
    total_edges: campaign.edgesTotal,
    afl_banner: inert(campaign.name),
    afl_version: `snarl-${VERSION}`,
    command_line: inert(campaign.command),
  };
  return Object.entries(values)
    .map(([key, value]) => `${key.padEnd(18)}: ${value}\n`)
    .join("");
}
