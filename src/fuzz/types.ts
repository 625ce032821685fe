import type { Finding } from "../model/finding.js";
import type { RunOptions, StrategyName } from "../model/options.js";
import type { LockFact, SavedRun } from "../model/records.js";

export interface FuzzerOptions {
  run: RunOptions;
  strategy: StrategyName;
  /** 32 bits. Each worker needs its own. */
  seed: number;
  /** Findings to pass over, such as suppressed ones: they are not sighted or counted, and end no slice. */
  ignores?: (finding: Finding) => boolean;
  /** Explores only the schedules of the programs that it is given. */
  keepsPrograms?: boolean;
  /** Kinds of guidance to do without, for ablations. */
  without?: readonly Guidance[];
}

export const GUIDANCE = [
  "interleavings",
  "chains",
  "milestones",
  "comparisons",
  "suspects",
  "cycles",
  "trimming",
  "rarity",
  "bandit",
] as const;
export type Guidance = (typeof GUIDANCE)[number];

/** A slice ends at the first limit reached, always between executions. */
export interface Slice {
  executions: number;
  /** Machine steps, of which each execution is charged at least a few. */
  steps?: number;
}

/** An input that reached something new. */
export interface CorpusEntry {
  /** The whole input as versioned JSON text, for `importInput`. Equal inputs have equal texts. */
  input: string;
  /** Its program's text, and the decisions that it took on this build. */
  run: SavedRun;
  /** The execution that found it; see `Sighting.execution`. */
  execution: number;
  steps: number;
  /** What made it, such as `insert-call`, `seed` or `import`. */
  origin: string;
  /** Came through an import, so whoever sent it has it already. */
  imported: boolean;
}

export interface LockFactRecord {
  fact: LockFact;
  run: SavedRun;
  imported: boolean;
}

/** A bug seen for the first time by this fuzzer, or now witnessed after being predicted. */
export interface Sighting {
  id: string;
  finding: Finding;
  /** The runs behind `finding.needs`, then the run that showed it. */
  runs: SavedRun[];
  /** This fuzzer's count of executions, that one included. During an import, the count so far. */
  execution: number;
  imported: boolean;
}

/** Everything new since the last harvest, as data that survives JSON. */
export interface Harvest {
  entries: CorpusEntry[];
  /** The `input` of earlier entries that were dropped to keep the corpus bounded. */
  retired: string[];
  /** None is `local`. */
  lockFacts: LockFactRecord[];
  sightings: Sighting[];
  /** Counted executions that showed each finding, by id. */
  hits: Record<string, number>;
}

export interface Yield {
  name: string;
  executions: number;
  /** Executions that reached something new. */
  finds: number;
}

/** Totals over the fuzzer's life. */
export interface FuzzStatistics {
  executions: number;
  steps: number;
  /** Executions cut short by the step limit. */
  cutOffs: number;
  corpus: number;
  favoured: number;
  edges: number;
  /** Pairs of sites seen to communicate across threads. */
  interleavings: number;
  /** For each of `info.counters.locations`, a bit for each hit-count bucket seen. Merge with OR. */
  coverage: Uint8Array;
  mutators: Yield[];
  strategies: Yield[];
  syscalls: Yield[];
}
