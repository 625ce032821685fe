import { MAX_CPUS } from "../module/abi.js";

/** The range of each numeric option, whether it comes from a flag, a crash file or a hub. */
export const RUN_LIMITS = {
  cpus: { min: 1, max: MAX_CPUS },
  maxSteps: { min: 100, max: 2_000_000_000 },
  maxThreads: { min: 1, max: 16_000 },
  heapBytes: { min: 64 << 10, max: 1 << 30 },
  stackBytes: { min: 16 << 10, max: 64 << 20 },
  kcsanSkip: { min: 0, max: 1_000_000_000 },
} as const;
