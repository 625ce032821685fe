import type { ModelName, RunOptions, StrategyName } from "../model/options.js";
import type { CrashSummary, LockFact, SavedRun } from "../model/records.js";

// Every time here is in milliseconds since the epoch.

/** The campaign as its last or running invocation left it. */
export interface CampaignState {
  /** The target's name, and the hash of its current build. */
  name: string;
  build: string;
  /** Random, and with the database's place the source of its id in a fleet. */
  nodeId: string;
  options: RunOptions;
  strategy: StrategyName;
  seed: number;
  invocations: number;
  command: string;
  host: string;
  pid: number;
  /** Has not ended, and has written within the last few seconds. */
  running: boolean;
  createdAt: number;
  startedAt: number;
  updatedAt: number;
  lastFindAt: number | null;
  lastCrashAt: number | null;
  execs: number;
  execsPerSec: number;
  runSeconds: number;
  stepLimitHits: number;
  corpusCount: number;
  favouredCount: number;
  edgesFound: number;
  edgesTotal: number;
  lockEdges: number;
  hub: HubState | null;
}

export interface HubState {
  /** Without credentials. */
  url: string;
  campaign: string;
  connected: boolean;
  /** This node's id in the fleet. */
  node: string;
  /** Running in the fleet, as this node last heard. */
  nodes: number;
  /** Messages of this invocation. */
  sent: number;
  received: number;
  rejected: number;
  /** Time that sharing took from this invocation's threads. */
  syncSeconds: number;
}

export interface BuildRow {
  hash: string;
  name: string;
  /** The folder that its file names start from, relative to where the campaign ran. */
  sourceRoot: string;
  firstUsed: number;
}

/** `current` is of the current build and model; the others tell how an older one fared on the current build. */
export type CrashStatus = "current" | "still-fails" | "not-reproduced" | "untested";

/** What picks one crash out of a database. */
export interface CrashKey {
  build: string;
  model: ModelName;
  id: string;
}

export interface CrashRow extends CrashSummary, CrashKey {
  status: CrashStatus;
  causes: string[];
  minimized: boolean;
  suppressed: boolean;
  foundAt: number;
  /** The fleet's node that it came from; null if it was found here. */
  node: string | null;
}

export interface ListedCrash extends CrashSummary {
  /** The ids of crashes that one run shows with it, such as a race and the assertion that it breaks. */
  related: string[];
}

export interface CorpusRow {
  id: string;
  /** The build that it last ran on. */
  build: string;
  program: string;
  /** The program with its schedule, in the search's own encoding. */
  input: string;
  /** The mutator that made it, or where else it came from. */
  origin: string;
  exec: number;
  steps: number;
  foundAt: number;
}

export interface StoredLockFact {
  fact: LockFact;
  run: SavedRun;
}

export interface SeriesPoint {
  time: number;
  runSeconds: number;
  execs: number;
  execsPerSec: number;
  edges: number;
  corpus: number;
  crashes: number;
}

export interface WorkerRow {
  index: number;
  execs: number;
  execsPerSec: number;
  restarts: number;
  lastSeen: number;
}

/** What a node of the fleet says of itself. */
export interface NodeStatus {
  id: string;
  name: string;
  build: string;
  execs: number;
  execsPerSec: number;
  workers: number;
  corpus: number;
  edges: number;
  crashes: number;
  /** Said goodbye. */
  stopped: boolean;
}

export interface NodeRow extends NodeStatus {
  lastSeen: number;
  /** `quiet` has stopped reporting without saying goodbye. */
  state: "running" | "stopped" | "quiet";
}

export interface YieldRow {
  kind: "syscall" | "mutator" | "strategy";
  name: string;
  execs: number;
  finds: number;
}

/** A worker died or stuck, and this is the input that it was running. */
export interface Incident {
  time: number;
  build: string;
  reason: string;
  /** In the form of `CorpusRow.input`; empty if it could not be saved. */
  input: string;
}

/** A node reports every few seconds; one that has not for this long has gone quiet. */
export const QUIET_AFTER_MS = 15_000;

export function nodeRow(status: NodeStatus, lastSeen: number, quietAt = lastSeen + QUIET_AFTER_MS): NodeRow {
  const state = status.stopped ? "stopped" : Date.now() > quietAt ? "quiet" : "running";
  return { ...status, lastSeen, state };
}

export function crashSummary({ id, kind, title, evidence, first_exec, file, hits }: CrashSummary): CrashSummary {
  return { id, kind, title, evidence, first_exec, file, hits };
}
