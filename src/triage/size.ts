import type { Reproducer } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import { describeSyscalls, parseProgram } from "../program/index.js";
import { countDecisions, Switch } from "../schedule/decisions.js";
import { Choice } from "../schedule/scheduler.js";

/** Summed over its runs. */
export interface ReproducerSize {
  tasks: number;
  calls: number;
  /** Those where the thread could have gone on. */
  switches: number;
  /** Stale loads and early stores. */
  reorderings: number;
}

export function sizeOfReproducer(module: TargetModule, { runs }: Reproducer): ReproducerSize {
  const syscalls = describeSyscalls(module.info);
  const programs = runs.map((run) => parseProgram(run.program, syscalls, {}));
  const decisions = runs.flatMap((run) => run.decisions);
  return {
    tasks: programs.flatMap(({ tasks }) => tasks).length,
    calls: programs.flatMap(({ setup, tasks }) => [...setup, ...tasks.flat()]).length,
    switches: countDecisions(decisions, Switch.Preemption),
    reorderings: countDecisions(decisions, Choice.Read, Choice.Write),
  };
}
