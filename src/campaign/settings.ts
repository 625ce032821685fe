import type { HubOptions } from "../hub/types.js";
import type { Finding } from "../model/finding.js";
import type { RunOptions, StrategyName } from "../model/options.js";
import type { CrashSummary } from "../model/records.js";
import type { HubState, ListedCrash } from "../store/rows.js";

/** How to run a campaign. Everything has a default. */
export interface FuzzOptions extends Partial<RunOptions> {
  strategy?: StrategyName;
  /** Default: the machine's cores. */
  workers?: number;
  /** Default: a random one. */
  seed?: number;
  /** This call's budget: the first to end. With neither, the campaign runs until `signal` aborts. */
  runs?: number;
  seconds?: number;
  stopOnFirst?: boolean;
  /** Default `corpus/<target>.db`. An existing campaign is resumed. */
  db?: string;
  /** Default `crashes/<target>`. */
  crashes?: string;
  /** Seed programs or folders of them, besides the target's own. */
  seeds?: readonly string[];
  /** Suppression files, besides the target's own. */
  suppressions?: readonly string[];
  /** A worker whose execution takes longer than this is replaced. Default 60. */
  timeoutSeconds?: number;
  hub?: HubOptions;
  /** Recorded in the database for display, so it must hold no secret. */
  command?: string;
  /** Ends the campaign in good order. */
  signal?: AbortSignal;
  /** The campaign waits for the promise of a `started` event, and for no other. */
  onEvent?: (event: CampaignEvent) => void | Promise<void>;
}

export type CampaignEvent =
  | { type: "started"; start: CampaignStart }
  /** About once a second. */
  | { type: "status"; status: CampaignStatus }
  /** Already in the database and in its file. `upgraded`: it was predicted, and is now witnessed. */
  | { type: "crash"; crash: CrashSummary; finding: Finding; upgraded: boolean }
  | { type: "notice" | "warning"; text: string };

/** Sent again when the campaign follows its hub to a new build. */
export interface CampaignStart {
  name: string;
  build: string;
  db: string;
  seed: number;
  workers: number;
  strategy: StrategyName;
  options: RunOptions;
  /** Executions of earlier invocations. */
  resumedAt: number;
}

export interface CampaignStatus {
  phase: "loading" | "fuzzing" | "finishing";
  /** Spent fuzzing by this invocation. */
  seconds: number;
  /** Of the whole campaign, and of this invocation. */
  execs: number;
  ownExecs: number;
  /** Over the last moments. */
  execsPerSec: number;
  corpus: number;
  favoured: number;
  edges: number;
  edgesTotal: number;
  interleavings: number;
  lockEdges: number;
  stepLimitHits: number;
  restarts: number;
  lastFindAt: number | null;
  lastCrashAt: number | null;
  crashes: CrashSummary[];
  hub: HubState | null;
}

/** What `snarl fuzz --json` prints. */
export interface FuzzResult {
  seed: number;
  execs_done: number;
  execs_per_sec: number;
  corpus_count: number;
  edges_found: number;
  lock_edges: number;
  /** Unsuppressed, of the current build and model. */
  crashes: ListedCrash[];
  total_edges: number;
  /** Seconds that this invocation spent fuzzing. */
  run_time: number;
  /** This invocation's executions that the step limit cut short. */
  step_limit_hits: number;
  target: string;
  build: string;
  db: string;
  hub?: { sent: number; received: number; rejected: number; unsent: number; sync_seconds: number };
}

export const DEFAULT_TIMEOUT_SECONDS = 60;
