import { Fuzzer, type FuzzStatistics, type Guidance } from "../../src/fuzz/index.js";
import type { Finding } from "../../src/model/finding.js";
import { DEFAULT_RUN_OPTIONS, type RunOptions, type StrategyName } from "../../src/model/options.js";
import type { SavedRun } from "../../src/model/records.js";
import type { TargetModule } from "../../src/module/module.js";

export interface ExploreOptions extends Partial<RunOptions> {
  runs: number;
  seed?: number;
  strategy?: StrategyName;
  /** Stops at the first finding, or at the first that the function accepts. */
  stopOnFirst?: boolean | ((finding: Finding) => boolean);
  /** Seed programs, as text. */
  programs?: readonly string[];
  without?: readonly Guidance[];
}

/** A bug with its strongest evidence, and the execution that first showed it with any. */
export type Explored = Finding & { id: string; firstExec: number; runs: SavedRun[] };

/** A campaign in this process, with no store and no triage. */
export function explore(
  module: TargetModule,
  { runs, seed = 1, strategy = "guided", stopOnFirst = false, programs = [], without, ...run }: ExploreOptions,
): { findings: Explored[]; statistics: FuzzStatistics } {
  const fuzzer = new Fuzzer(module, { run: { ...DEFAULT_RUN_OPTIONS, ...run }, strategy, seed, without });
  for (const program of programs) fuzzer.importProgram(program, {});
  const found = new Map<string, Explored>();
  for (;;) {
    for (const { id, finding, execution, runs } of fuzzer.harvest().sightings) {
      found.set(id, { ...finding, id, firstExec: found.get(id)?.firstExec ?? execution, runs });
    }
    const findings = [...found.values()];
    const stops = stopOnFirst && findings.some((finding) => stopOnFirst === true || stopOnFirst(finding));
    if (stops || fuzzer.executions >= runs) return { findings, statistics: fuzzer.statistics() };
    fuzzer.run({ executions: runs - fuzzer.executions });
  }
}
