import type { DetectorName } from "../model/options.js";
import { Collider } from "./collider.js";
import type { DetectorClass } from "./detector.js";
import { Kasan } from "./kasan.js";
import { Kcsan } from "./kcsan.js";
import { Lockdep } from "./lockdep/index.js";

export const DETECTORS: Partial<Record<DetectorName, DetectorClass>> = {
  kcsan: Kcsan,
  lockdep: Lockdep,
  kasan: Kasan,
  collider: Collider,
};

/** These run on profiled executions even when not asked for, to steer the watchpoints. */
export const STEERING_DETECTORS: readonly DetectorName[] = ["hb", "lockset"];
