import type { DetectorName } from "../model/options.js";
import { Collider } from "./collider.js";
import type { DetectorClass } from "./detector.js";
import { HappensBefore } from "./hb/index.js";
import { Kasan } from "./kasan.js";
import { Kcsan } from "./kcsan.js";
import { Lockdep } from "./lockdep/index.js";
import { Lockset } from "./lockset.js";

export const DETECTORS: Record<DetectorName, DetectorClass> = {
  kcsan: Kcsan,
  lockdep: Lockdep,
  kasan: Kasan,
  hb: HappensBefore,
  lockset: Lockset,
  collider: Collider,
};

/** These run on profiled executions even when not asked for, to steer the watchpoints. */
export const STEERING_DETECTORS: readonly DetectorName[] = ["hb", "lockset"];
