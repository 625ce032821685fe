export const MODEL_NAMES = ["sc", "tso", "weak"] as const;
/** From the strongest to the weakest. */
export type ModelName = (typeof MODEL_NAMES)[number];

export const DETECTOR_NAMES = ["kcsan", "lockdep", "kasan", "hb", "lockset", "collider"] as const;
export type DetectorName = (typeof DETECTOR_NAMES)[number];

export const STRATEGY_NAMES = ["guided", "random", "pct", "pos"] as const;
export type StrategyName = (typeof STRATEGY_NAMES)[number];

/** With the module and the input, all that an execution depends on. Saved with every crash. */
export interface RunOptions {
  model: ModelName;
  cpus: number;
  detect: readonly DetectorName[];
  /** An execution is cut short after this many steps. */
  maxSteps: number;
  maxThreads: number;
  heapBytes: number;
  stackBytes: number;
  failAllocations: boolean;
  spuriousWakeups: boolean;
  /** KCSAN's classic mode: watch only every n-th plain access. 0 watches wherever a thread stops. */
  kcsanSkip: number;
  /** Linux's filter: report a race only if the value changed. */
  kcsanValueChangeOnly: boolean;
  /** Linux's filter: aligned plain writes of up to a word count as marked. */
  kcsanPlainWritesAtomic: boolean;
}

export const DEFAULT_RUN_OPTIONS: RunOptions = {
  model: "weak",
  cpus: 4,
  detect: ["kcsan", "lockdep", "kasan"],
  maxSteps: 5_000_000,
  maxThreads: 1024,
  heapBytes: 128 << 20,
  stackBytes: 1 << 20,
  failAllocations: false,
  spuriousWakeups: true,
  kcsanSkip: 0,
  kcsanValueChangeOnly: false,
  kcsanPlainWritesAtomic: false,
};
