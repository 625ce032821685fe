import { z } from "zod";
import { FINDING_KINDS, type Finding } from "../model/finding.js";
import { DETECTOR_NAMES, MODEL_NAMES } from "../model/options.js";
import { CRASH_VERSION } from "./crash-file.js";
import { RUN_LIMITS } from "./limits.js";

// The shapes of data from outside: crash files and a hub's messages.

const within = ({ min, max }: { min: number; max: number }): z.ZodNumber => z.number().int().min(min).max(max);
const shortText = z.string().max(16_384);

/** It names a file, so it can hold no separator. */
export const crashIdShape = z.string().regex(/^[0-9a-f]{8,64}$/);

export const runOptionsShape = z.object({
  model: z.enum(MODEL_NAMES),
  cpus: within(RUN_LIMITS.cpus),
  detect: z.array(z.enum(DETECTOR_NAMES)).max(DETECTOR_NAMES.length),
  maxSteps: within(RUN_LIMITS.maxSteps),
  maxThreads: within(RUN_LIMITS.maxThreads),
  heapBytes: within(RUN_LIMITS.heapBytes),
  stackBytes: within(RUN_LIMITS.stackBytes),
  failAllocations: z.boolean(),
  spuriousWakeups: z.boolean(),
  kcsanSkip: within(RUN_LIMITS.kcsanSkip),
  kcsanValueChangeOnly: z.boolean(),
  kcsanPlainWritesAtomic: z.boolean(),
});

export const savedRunShape = z.object({
  program: z.string().max(16 << 20),
  decisions: z.custom<number[]>(
    (value) => Array.isArray(value) && value.length % 4 === 0 && value.every(Number.isSafeInteger),
    "expected integers in groups of four",
  ),
});

/** Only what identifies the bug is checked. The rest is never shown, since a replay makes it afresh. */
const claimedFindingShape = z
  .looseObject({
    kind: z.enum(FINDING_KINDS),
    title: shortText,
    evidence: z.enum(["witnessed", "predicted"]),
    signature: shortText,
    causes: z.array(shortText).max(4096),
    needs: z.array(shortText).max(4096).optional(),
    strongestModel: z.enum(MODEL_NAMES).optional(),
    detail: z.looseObject({ type: shortText }),
  })
  .transform((finding) => finding as unknown as Finding);

const reproducerFields = {
  options: runOptionsShape,
  runs: z.array(savedRunShape).min(1).max(256),
  finding: claimedFindingShape,
  minimized: z.boolean(),
  related: z.array(crashIdShape).max(4096),
};
const traceHashShape = z.string().regex(/^[0-9a-f]{1,128}$/);

export const reproducerShape = z.object({ ...reproducerFields, traceHash: traceHashShape });

export const crashFileShape = z.object({
  ...reproducerFields,
  version: z.literal(CRASH_VERSION),
  id: crashIdShape,
  trace_hash: traceHashShape,
  build: z.string(),
  module: z.string(),
});

export function firstProblem(error: z.ZodError): string {
  const [{ path, message }] = error.issues;
  return `${path.join(".")}: ${message}`;
}
