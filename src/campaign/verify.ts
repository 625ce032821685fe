import type { Reproducer } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import { replay } from "../triage/index.js";

/** A reproducer from outside, with the finding that it really shows in place of the one that it claims. */
export function verifyReproducer(module: TargetModule, claimed: Reproducer): Reproducer | undefined {
  const { reproduced, finding, traceHash } = replay(module, claimed);
  return reproduced && finding ? { ...claimed, finding, traceHash } : undefined;
}
