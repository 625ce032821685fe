import { UserError } from "../model/errors.js";
import { DETECTOR_NAMES, MODEL_NAMES, type RunOptions, STRATEGY_NAMES } from "../model/options.js";
import { RUN_LIMITS } from "../store/limits.js";
import type { FuzzOptions } from "./settings.js";

export const CAMPAIGN_LIMITS = {
  workers: { min: 1, max: 1024 },
  seed: { min: 0, max: Number.MAX_SAFE_INTEGER },
  runs: { min: 0, max: Number.MAX_SAFE_INTEGER },
} as const;

/** The chosen options over `base`, in one spelling, since they are compared and hashed as text. */
export function runOptionsOf(chosen: Partial<RunOptions>, base: RunOptions): RunOptions {
  const entries = Object.entries(base).map(([key, value]) => [key, chosen[key as keyof RunOptions] ?? value]);
  const options = Object.fromEntries(entries) as RunOptions;
  return { ...options, detect: DETECTOR_NAMES.filter((name) => options.detect.includes(name)) };
}

/** For callers of the library; the command line has said all this in its own terms already. */
export function checkOptions(options: FuzzOptions): void {
  for (const [key, { min, max }] of Object.entries({ ...RUN_LIMITS, ...CAMPAIGN_LIMITS })) {
    const value = options[key as keyof FuzzOptions] as number | undefined;
    if (value === undefined || (Number.isInteger(value) && value >= min && value <= max)) continue;
    throw new UserError(`${key} must be a whole number from ${min} to ${max}, not ${value}`);
  }
  for (const key of ["seconds", "timeoutSeconds"] as const) {
    if (!((options[key] ?? 1) > 0)) throw new UserError(`${key} must be above 0, not ${options[key]}`);
  }
  const choices = { model: MODEL_NAMES, strategy: STRATEGY_NAMES, detect: DETECTOR_NAMES };
  for (const [key, names] of Object.entries<readonly string[]>(choices)) {
    const wrong = [options[key as keyof typeof choices] ?? []].flat().find((name) => !names.includes(name));
    if (wrong !== undefined) throw new UserError(`${key} must be of ${names.join(", ")}, not ${wrong}`);
  }
}
