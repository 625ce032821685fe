/** Snarl as a library. The command line is built on the same functions. */

export { fuzz } from "./campaign/campaign.js";
export {
  minimize,
  type ReplayOptions,
  type ReplayResult,
  type RetestResult,
  replay,
  retest,
} from "./campaign/crash-tools.js";
export { loadCrash, writeCrash } from "./campaign/saved-crashes.js";
export type { CampaignEvent, CampaignStart, CampaignStatus, FuzzOptions, FuzzResult } from "./campaign/settings.js";
export { type BuildOptions, buildTarget as build, type Target } from "./campaign/target.js";
export type { HubOptions } from "./hub/types.js";
export { UserError } from "./model/errors.js";
export type { Evidence, Finding, FindingKind, Frame } from "./model/finding.js";
export type { DetectorName, ModelName, RunOptions, StrategyName } from "./model/options.js";
export type { CrashSummary, TimelineEvent } from "./model/records.js";
export { findingText } from "./report/finding-text.js";
export type { Crash } from "./store/read-crash-file.js";
export type { ListedCrash } from "./store/rows.js";
