import type { Suppression } from "../detect/suppressions.js";
import type { CorpusEntry, FuzzStatistics, LockFactRecord } from "../fuzz/index.js";
import type { Evidence } from "../model/finding.js";
import type { RunOptions, StrategyName } from "../model/options.js";
import type { Reproducer, SavedRun } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import type { RetestResult } from "../triage/index.js";
import type { Seed } from "./seeds.js";

export interface WorkerSetup {
  index: number;
  module: TargetModule;
  options: RunOptions;
  strategy: StrategyName;
  seed: number;
  suppressions: Suppression[];
  stopOnFirst: boolean;
  timeoutSeconds: number;
  /** See `Budget`. */
  budget: SharedArrayBuffer;
}

/** Where what a worker reports came from, which decides who else needs it. */
export type Source = "search" | "seeds" | "store" | "sibling" | "hub";

export interface Imports {
  source: Source;
  inputs?: string[];
  /** The runs behind lock facts. */
  runs?: SavedRun[];
  seeds?: Seed[];
}

/** What the main thread may ask of a worker. Whatever a request finds is reported before its answer. */
export interface WorkerApi {
  /** Returns how many were malformed. */
  load(imports: Imports): number;
  /** Findings that need no confirming unless their evidence has risen. */
  know(findings: [id: string, evidence: Evidence][]): void;
  fuzz(): void;
  /** Answered once the slice under way has ended and everything is reported. */
  flush(): void;
  /** Runs in slices between those of the search. */
  minimize(reproducer: Reproducer): Promise<Reproducer>;
  /** Replays a stranger's crash. The answer holds what this machine saw. */
  verify(reproducer: Reproducer): Reproducer | undefined;
  /** Looks for an earlier build's bug in this one. */
  retest(reproducer: Reproducer): RetestResult;
}

export type Method = keyof WorkerApi;

export interface Request {
  ticket: number;
  method: Method;
  argument: unknown;
}

export interface ConfirmedSighting {
  id: string;
  title: string;
  /** Executions by all of this session's workers, up to this one. */
  execution: number;
  /** Undefined if it was known already, or if `problem` says why it did not replay. */
  reproducer?: Reproducer;
  problem?: string;
}

export interface Report {
  type: "report";
  source: Source;
  entries: CorpusEntry[];
  retired: string[];
  lockFacts: LockFactRecord[];
  sightings: ConfirmedSighting[];
  hits: Record<string, number>;
  statistics: FuzzStatistics;
  /** Spent on what came from the hub, since the last report. */
  hubMilliseconds: number;
}

export interface Failure {
  type: "failure";
  reason: string;
  /** The input under way, if it is known. */
  input: string;
  program?: string;
  /** The user's mistake, which a new worker would only meet again. */
  fatal: boolean;
}

export type Answer = { type: "answer"; ticket: number; value?: unknown; error?: string };

export type WorkerMessage = Report | Failure | Answer;
