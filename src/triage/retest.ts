import { searchAround } from "../fuzz/index.js";
import type { Finding } from "../model/finding.js";
import type { Reproducer, SavedRun } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import { describeSyscalls, formatProgram, parseProgram } from "../program/index.js";
import { Executor } from "../run/executor.js";
import { PlanScheduler, planOf } from "./plan.js";
import { confirm } from "./replay.js";

export interface RetestResult {
  status: "still-fails" | "not-reproduced";
  executions: number;
  /** The bug as the new build shows it. */
  reproducer?: Reproducer;
}

/**
 * Looks for a saved bug in another build: first with the saved decisions, as far as they fit, then
 * by fuzzing around the saved programs, since a schedule that no longer fits proves nothing.
 */
export function retest(module: TargetModule, saved: Reproducer, executions: number): RetestResult {
  const { options } = saved;
  const matches = (finding: Finding): boolean =>
    finding.signature === saved.finding.signature ||
    finding.causes.some((cause) => saved.finding.causes.includes(cause));
  const syscalls = describeSyscalls(module.info);
  const executor = new Executor(module, options);
  const runs: SavedRun[] = [];
  let found: Finding | undefined;
  for (const run of saved.runs) {
    const program = parseProgram(run.program, syscalls, { dropUnknown: true });
    const outcome = executor.run(program, new PlanScheduler(planOf(run.decisions)));
    runs.push({ program: formatProgram(program, syscalls), decisions: outcome.decisions() });
    found = outcome.findings.find(matches);
  }
  executor.close();
  const direct = found && confirm(module, options, runs, found);
  if (direct) return { status: "still-fails", executions: runs.length, reproducer: direct };

  const programs = runs.map((run) => run.program);
  const search = searchAround(module, options, {
    programs,
    executions: Math.max(executions - runs.length, 0),
    seed: 1,
    matches,
  });
  const total = runs.length + search.executions;
  if (!search.sighting) return { status: "not-reproduced", executions: total };
  const reproducer = confirm(module, options, search.sighting.runs, search.sighting.finding);
  return { status: "still-fails", executions: total, ...(reproducer && { reproducer }) };
}
