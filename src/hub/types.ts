import type { Reproducer, SavedRun } from "../model/records.js";
import type { HubState } from "../store/index.js";

export interface HubOptions {
  /** `nats://host:port` or `tls://host:port`; those of a cluster separated by commas. */
  url: string;
  /** Default: the target's name. */
  campaign?: string;
  /** How this node shows in the fleet. Default: the host's name. */
  nodeName?: string;
  /** Paths. Each has an environment variable too. */
  tokenFile?: string;
  credsFile?: string;
  caFile?: string;
  certFile?: string;
  keyFile?: string;
}

export type SharingState = Omit<HubState, "syncSeconds">;

/** What sharing needs of a running campaign. */
export interface FleetNode {
  /** Runs them and saves what proves new. Gives how many were malformed, or nothing if a worker failed on one. */
  importWork(inputs: string[], lockRuns: SavedRun[]): Promise<number | undefined>;
  /** Replays it and saves what it shows. It is rejected if it does not show what it claims. */
  importCrash(claimed: Reproducer, from: string): Promise<"known" | "received" | "rejected">;
  /** The hub has a newer build. */
  stop(): void;
  fail(error: unknown): void;
}

/** One build's exchange with the hub. While the hub is down, its promises resolve with the work left for later. */
export interface Sharing {
  /** Imports all that the hub has, then keeps exchanging in the background. */
  catchUp(): Promise<void>;
  /** Sends and imports everything once more. */
  exchange(): Promise<void>;
  /** Sends what is left, and says goodbye. */
  handOver(): Promise<void>;
  state(): SharingState;
  close(): void;
}
