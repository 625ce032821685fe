import type { SavedRun } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import type { FuzzerOptions, FuzzStatistics, Harvest, Slice } from "./types.js";

/** One worker's whole loop: synchronous and deterministic, with no I/O, clock or threads. */
export declare class Fuzzer {
  /** Runs `SNARL_INIT`. Throws a UserError for a bad description or a target with nothing to run. */
  constructor(module: TargetModule, options: FuzzerOptions);
  /** Counted executions so far. */
  readonly executions: number;
  /** Returns how many executions it ran. Also returns right after a new sighting. Slicing changes nothing. */
  run(slice: Slice): number;
  harvest(): Harvest;
  statistics(): FuzzStatistics;
  /** Runs a `CorpusEntry.input` of any build, uncounted. False if it is malformed. */
  importInput(input: string): boolean;
  /** Replays the run behind a lock fact of this build, uncounted. False if it is malformed. */
  importRun(run: SavedRun): boolean;
  /** Runs a seed program, uncounted, and keeps it. Throws a UserError with `file` and the line. */
  importProgram(text: string, options: { file: string; dropUnknown?: boolean }): void;
  /** The input under way, or the last one, in the form of `CorpusEntry.input`. */
  currentInput(): string;
}
