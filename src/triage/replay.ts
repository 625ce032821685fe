import type { Observer } from "../machine/observer.js";
import type { MachineView } from "../machine/view.js";
import type { Finding } from "../model/finding.js";
import { MODEL_NAMES, type ModelName, type RunOptions } from "../model/options.js";
import type { Reproducer, SavedRun } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import { describeSyscalls, parseProgram } from "../program/index.js";
import { Executor } from "../run/executor.js";
import { findingId } from "../run/finding-id.js";
import { countDecisions } from "../schedule/decisions.js";
import { ReplayScheduler } from "../schedule/replay.js";
import { Choice } from "../schedule/scheduler.js";
import { PlanScheduler, planOf } from "./plan.js";

const OUTPUT_LIMIT = 1 << 20;

export interface ReplayResult {
  reproduced: boolean;
  /** As this replay found it, with every stack. */
  finding: Finding | undefined;
  traceHash: string;
  /** Why it did not reproduce. */
  divergence: string | undefined;
  /** What the target printed. */
  output: string;
}

export interface Replayed {
  executor: Executor;
  /** Those of the last run. */
  findings: Finding[];
  traceHash: string;
  divergence: string | undefined;
}

export function isSameBug(a: Finding, b: Finding): boolean {
  return a.signature === b.signature && a.evidence === b.evidence;
}

/** Runs saved runs in order on a fresh machine, explained, and stops at the first that does not fit. */
export function replayRuns(
  module: TargetModule,
  options: RunOptions,
  runs: readonly SavedRun[],
  observers: (machine: MachineView) => Observer[] = () => [],
): Replayed {
  const syscalls = describeSyscalls(module.info);
  const executor = new Executor(module, options, { observers });
  const result: Replayed = { executor, findings: [], traceHash: "", divergence: undefined };
  for (const [index, run] of runs.entries()) {
    const scheduler = new ReplayScheduler(run.decisions);
    const outcome = executor.run(
      parseProgram(run.program, syscalls, { file: "the saved program" }),
      scheduler,
      "explain",
    );
    result.findings = [...outcome.findings];
    result.traceHash = outcome.traceHash();
    const divergence = outcome.end === "diverged" ? outcome.divergence : scheduler.leftOver;
    if (!divergence) continue;
    result.divergence = runs.length > 1 ? `run ${index + 1}, ${divergence}` : divergence;
    break;
  }
  executor.close();
  return result;
}

/** The strongest model under which the same decisions, as far as they fit, show the same bug. */
function strongestModelOf(module: TargetModule, options: RunOptions, runs: SavedRun[], finding: Finding): ModelName {
  if (runs.every((run) => countDecisions(run.decisions, Choice.Read, Choice.Write) === 0)) return "sc";
  const syscalls = describeSyscalls(module.info);
  const showsUnder = (model: ModelName): boolean => {
    const executor = new Executor(module, { ...options, model });
    const shows = runs.map(({ program, decisions }) =>
      executor
        .run(parseProgram(program, syscalls, {}), new PlanScheduler(planOf(decisions)))
        .findings.some((other) => isSameBug(other, finding)),
    );
    executor.close();
    return shows.includes(true);
  };
  return modelsStrongerThan(options.model).find(showsUnder) ?? options.model;
}

export function modelsStrongerThan(model: ModelName): ModelName[] {
  return MODEL_NAMES.slice(0, MODEL_NAMES.indexOf(model));
}

/** Replays what the fuzzer saw, and returns it with a full report only if it shows the same bug again. */
export function confirm(
  module: TargetModule,
  options: RunOptions,
  runs: SavedRun[],
  seen: Finding,
): Reproducer | undefined {
  const { findings, traceHash, divergence } = replayRuns(module, options, runs);
  const finding = findings.find((candidate) => isSameBug(candidate, seen));
  if (!finding || divergence) return undefined;
  return {
    options,
    runs,
    finding: { ...finding, strongestModel: strongestModelOf(module, options, runs, finding) },
    traceHash,
    minimized: false,
    related: findings.filter((other) => other !== finding).map(findingId),
  };
}

export function replay(module: TargetModule, reproducer: Reproducer): ReplayResult {
  let output = "";
  const printer: Observer = {
    printed(_thread, text) {
      if (output.length < OUTPUT_LIMIT) output += text;
    },
  };
  const replayed = replayRuns(module, reproducer.options, reproducer.runs, () => [printer]);
  const { traceHash } = replayed;
  const found = replayed.findings.find((candidate) => isSameBug(candidate, reproducer.finding));
  let { divergence } = replayed;
  if (traceHash !== reproducer.traceHash)
    divergence ??= `the trace hash is ${traceHash}, not the saved ${reproducer.traceHash}`;
  if (!found) divergence ??= "the saved run was followed to its end, but does not show this bug";
  const finding = found && !divergence ? { ...found, strongestModel: reproducer.finding.strongestModel } : undefined;
  return { reproduced: finding !== undefined, finding, traceHash, divergence, output };
}
