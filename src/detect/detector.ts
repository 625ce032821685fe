import type { Observer } from "../machine/observer.js";
import type { MachineView } from "../machine/view.js";
import type { LockFact } from "../model/records.js";

/** What detectors tell the fuzzer besides findings. The executor empties it before each execution. */
export interface Hints {
  /** Lock-graph facts that this machine had not seen before. */
  lockFacts: LockFact[];
  /** Pairs of `blame` sites, flat, whose accesses may race: the earlier one first. */
  suspects: number[];
}

export interface DetectorContext {
  machine: MachineView;
  hints: Hints;
  /** False when it runs only to fill `hints.suspects`. */
  reports: boolean;
}

export type DetectorClass = new (context: DetectorContext) => Observer;
