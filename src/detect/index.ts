import type { DetectorName } from "../model/options.js";
import type { DetectorClass } from "./detector.js";

export const DETECTORS: Partial<Record<DetectorName, DetectorClass>> = {};

/** These run on profiled executions even when not asked for, to steer the watchpoints. */
export const STEERING_DETECTORS: readonly DetectorName[] = ["hb", "lockset"];
