import type { Finding } from "../model/finding.js";
import type { RunOptions } from "../model/options.js";
import type { TargetModule } from "../module/module.js";
import type { Sighting } from "./types.js";

/** The program text inside a `CorpusEntry.input`, or nothing if it is malformed. */
export declare function programOfInput(input: string): string | undefined;
/** The fewest and smallest of the inputs that reach all that they reach together. */
export declare function minimizeCorpus(module: TargetModule, run: RunOptions, inputs: readonly string[]): string[];
/** Fuzzes the schedules and near variants of some programs until a finding matches. */
export declare function searchAround(
  module: TargetModule,
  run: RunOptions,
  search: { programs: readonly string[]; executions: number; seed: number; matches: (finding: Finding) => boolean },
): { executions: number; sighting: Sighting | undefined };
