// A long campaign of one worker on the bundled kernel, 30 minutes unless a duration such as 8h is given.
// It fails unless memory stays flat, the database bounded and the rate steady.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { duration } from "../src/cli/values.js";
import { build, type CampaignStatus, fuzz } from "../src/index.js";
import { withReader } from "../src/store/index.js";
import { threadCpuSeconds } from "./support/cpu-time.js";
import { median, printTable, times } from "./support/table.js";

const SECONDS = duration(process.argv[2] ?? "30m");
const PERIODS = 6;
/** How far the last period may stray from the third, by when the corpus has mostly settled. */
const TOLERANCE = 1.25;
const MIB = 1 << 20;

interface Sample {
  status: CampaignStatus;
  cpu: number;
  mainCpu: number;
  memory: number;
  disk: number;
}

const scratch = mkdtempSync(join(tmpdir(), "snarl-soak-"));
const db = join(scratch, "kernel.db");

function sample(status: CampaignStatus): Sample {
  const { user, system } = process.cpuUsage();
  const disk = [db, `${db}-wal`].reduce((sum, file) => sum + (statSync(file, { throwIfNoEntry: false })?.size ?? 0), 0);
  const mainCpu = threadCpuSeconds(process.pid, process.pid);
  return {
    status: { ...status, crashes: [] },
    cpu: (user + system) / 1e6,
    mainCpu,
    memory: process.memoryUsage.rss(),
    disk,
  };
}

function summarise(samples: Sample[]) {
  const [first, last] = [samples[0], samples[samples.length - 1]];
  const execs = last.status.execs - first.status.execs;
  return {
    minutes: last.status.seconds / 60,
    perSecond: execs / (last.status.seconds - first.status.seconds),
    perCpuSecond: execs / (last.cpu - first.cpu),
    mainShare: (last.mainCpu - first.mainCpu) / (last.cpu - first.cpu),
    memory: median(samples.map(({ memory }) => memory)) / MIB,
    disk: last.disk / MIB,
    corpus: last.status.corpus,
  };
}

async function soak(): Promise<void> {
  // In another process, so that the compiler's memory is not counted.
  const warm = ["fuzz", "kernel", "--runs", "0", "--workers", "1", "--error-exitcode", "0"];
  execFileSync(process.execPath, [join(process.cwd(), "dist/cli.js"), ...warm], { cwd: scratch, stdio: "ignore" });
  const periods: Sample[][] = Array.from({ length: PERIODS }, () => []);
  const result = await fuzz(await build("kernel"), {
    db,
    crashes: join(scratch, "crashes"),
    workers: 1,
    seed: 1,
    seconds: SECONDS,
    onEvent(event) {
      if (event.type === "warning") console.error(event.text);
      if (event.type !== "status" || event.status.phase !== "fuzzing") return;
      periods[Math.floor((PERIODS * event.status.seconds) / SECONDS)]?.push(sample(event.status));
    },
  });
  const rows = periods.map(summarise);
  printTable(
    ["Until minute", "Executions a second", "A CPU second", "Main thread", "Memory, MiB", "Database, MiB", "Corpus"],
    rows.map(({ minutes, perSecond, perCpuSecond, mainShare, memory, disk, corpus }) => [
      minutes.toFixed(1),
      perSecond,
      perCpuSecond,
      `${(100 * mainShare).toFixed(1)}%`,
      memory,
      disk.toFixed(1),
      corpus,
    ]),
  );
  const points = withReader(db, (store) => store.series().length);
  console.log(`${result.execs_done} executions, ${result.crashes.length} bugs, ${points} points in the time series`);
  const [settled, last] = [rows[2], rows[PERIODS - 1]];
  const growth = {
    memory: last.memory / settled.memory,
    database: last.disk / settled.disk,
    "CPU time of an execution": settled.perCpuSecond / last.perCpuSecond,
  };
  for (const [what, ratio] of Object.entries(growth)) {
    console.log(`${what}: ${times(ratio)} that of the third period${ratio > TOLERANCE ? ", which is too much" : ""}`);
    if (ratio > TOLERANCE) process.exitCode = 1;
  }
}

await soak().finally(() => rmSync(scratch, { recursive: true, force: true }));
