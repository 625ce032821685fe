import { UserError } from "../model/errors.js";
import type { Finding } from "../model/finding.js";
import type { Reproducer, TimelineEvent } from "../model/records.js";
import type { Crash } from "../store/read-crash-file.js";
import * as triage from "../triage/index.js";
import { loadCrash } from "./saved-crashes.js";
import { DEFAULT_TIMEOUT_SECONDS } from "./settings.js";
import type { Target } from "./target.js";
import { withTimeLimit } from "./time-limit.js";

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

/** A saved module may be anyone's, and one that no build made can break the machine in any way. */
function runForeign<T>(id: string, seconds: number, run: () => T): T {
  try {
    return withTimeLimit(seconds, run);
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(`${id}: its compiled target cannot be run, and may be damaged: ${error}`);
  }
}

/** Runs a saved crash again, exactly, on the module that is saved with it. */
export async function replay(crash: string | Crash, options: ReplayOptions = {}): Promise<ReplayResult> {
  const { id, module, reproducer } = typeof crash === "string" ? await loadCrash(crash, options.db) : crash;
  return runForeign(id, options.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS, () => {
    const { reproduced, finding, traceHash, divergence, output } = triage.replay(module, reproducer);
    const { kind, title } = (reproduced && finding) || reproducer.finding;
    return {
      id,
      reproduced,
      kind,
      title,
      finding: reproduced ? finding : undefined,
      traceHash,
      divergence: reproduced ? undefined : (divergence ?? "the run ended without showing the bug"),
      output,
      programs: reproducer.runs.map((run) => run.program),
      timeline: options.trace && reproduced ? triage.timeline(module, reproducer) : undefined,
    };
  });
}

/** Looks for a crash's bug in another build: first by its saved decisions, then by searching around its program. */
export function retest(crash: Crash, target: Target, runs: number = DEFAULT_RETEST_RUNS): RetestResult {
  const { status, executions, reproducer } = triage.retest(target.module, crash.reproducer, runs);
  return { status, executions, crash: reproducer && { id: crash.id, module: target.module, reproducer } };
}

/** The same bug with the fewest tasks, calls, switches and stale reads. */
export async function minimize(crash: Crash, timeoutSeconds: number = DEFAULT_TIMEOUT_SECONDS): Promise<Crash> {
  const { finding, divergence } = await replay(crash, { timeoutSeconds });
  if (!finding) throw new UserError(`${crash.id} does not replay, so it cannot be minimised: ${divergence}`);
  const steps = triage.minimize(crash.module, { ...crash.reproducer, finding });
  for (;;) {
    const step: IteratorResult<void, Reproducer> = withTimeLimit(timeoutSeconds, () => steps.next());
    if (step.done) return { ...crash, reproducer: step.value };
  }
}
