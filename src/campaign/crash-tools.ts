import { UserError } from "../model/errors.js";
import type { Finding } from "../model/finding.js";
import type { TimelineEvent } from "../model/records.js";
import type { Crash } from "../store/read-crash-file.js";
import { runJob } from "./crash-jobs.js";
import { loadCrash } from "./saved-crashes.js";
import { DEFAULT_TIMEOUT_SECONDS } from "./settings.js";
import type { Target } from "./target.js";

export interface ReplayOptions {
  /** Where to look for an id. Default: every database in `corpus/`. */
  db?: string;
  /** Also tell the story of the run. */
  trace?: boolean;
  /** Default 60. */
  timeoutSeconds?: number;
}

export interface ReplayResult {
  id: string;
  /** The run went as it was recorded, and showed the same bug. */
  reproduced: boolean;
  /** The replay's own if it reproduced; otherwise only `kind` and `title`, as they were saved. */
  kind: Finding["kind"];
  title: string;
  finding: Finding | undefined;
  traceHash: string;
  /** Where and how it left the recorded run. */
  divergence: string | undefined;
  /** What the target printed. */
  output: string;
  /** The program of each run. */
  programs: string[];
  timeline: TimelineEvent[] | undefined;
}

export interface RetestResult {
  status: "still-fails" | "not-reproduced";
  executions: number;
  /** The bug as it is on the new build. */
  crash: Crash | undefined;
}

export const DEFAULT_RETEST_RUNS = 20_000;

/** Runs a saved crash again, exactly, on the module that is saved with it. */
export async function replay(crash: string | Crash, options: ReplayOptions = {}): Promise<ReplayResult> {
  const { id, module, reproducer } = typeof crash === "string" ? await loadCrash(crash, options.db) : crash;
  const { timeoutSeconds: seconds = DEFAULT_TIMEOUT_SECONDS, trace = false } = options;
  const result = await runJob(id, "replay", { module, reproducer, seconds, trace });
  const { kind, title } = result.finding ?? reproducer.finding;
  return { ...result, id, kind, title, programs: reproducer.runs.map((run) => run.program) };
}

/** Looks for a crash's bug in another build: first by its saved decisions, then by searching around its program. */
export async function retest(crash: Crash, target: Target, runs: number = DEFAULT_RETEST_RUNS): Promise<RetestResult> {
  const { module } = target;
  const job = { module, reproducer: crash.reproducer, runs };
  const { status, executions, reproducer } = await runJob(crash.id, "retest", job);
  return { status, executions, crash: reproducer && { id: crash.id, module, reproducer } };
}

/** The same bug with the fewest tasks, calls, switches and stale reads. */
export async function minimize(crash: Crash, timeoutSeconds: number = DEFAULT_TIMEOUT_SECONDS): Promise<Crash> {
  const { finding, divergence } = await replay(crash, { timeoutSeconds });
  if (!finding) throw new UserError(`${crash.id} does not replay, so it cannot be minimised: ${divergence}`);
  const job = { module: crash.module, reproducer: { ...crash.reproducer, finding }, seconds: timeoutSeconds };
  return { ...crash, reproducer: await runJob(crash.id, "minimize", job) };
}
