import { UserError } from "../model/errors.js";
import type { CampaignState, StoreReader } from "../store/index.js";
import type { ExportedCrash } from "./crash.js";
import { dotText } from "./dot.js";
import type { ExportFormat } from "./formats.js";
import { fuzzerStatsText } from "./fuzzer-stats.js";
import { crashCase, junitText } from "./junit.js";
import { lcovText } from "./lcov.js";
import { lineCoverage } from "./line-coverage.js";
import { lockGraph } from "./lock-graph.js";
import { sarifText } from "./sarif.js";

interface Source {
  store: StoreReader;
  campaign: CampaignState;
  sourceRoot: string;
}

/** Suppressed bugs are among them, as both formats can say so. */
function currentCrashes(store: StoreReader): ExportedCrash[] {
  return store
    .allCrashes()
    .filter(({ status }) => status === "current")
    .map((row) => ({ ...row, finding: store.reproducer(row).finding }));
}

const WRITERS: Record<ExportFormat, (source: Source) => string> = {
  sarif: ({ store, sourceRoot }) => sarifText(currentCrashes(store), sourceRoot),
  junit: ({ store, campaign }) => junitText(campaign.name, currentCrashes(store).map(crashCase)),
  lcov: ({ store, campaign, sourceRoot }) =>
    lcovText(lineCoverage(store.module(campaign.build).info, store.coverage()), sourceRoot),
  dot: ({ store, campaign }) => dotText(campaign.name, lockGraph(store.lockFacts().map(({ fact }) => fact))),
  fuzzer_stats: ({ store, campaign }) => fuzzerStatsText(campaign, store.crashes()),
};

/** The current build's results in another tool's format. */
export function exportCampaign(store: StoreReader, format: ExportFormat, sourceRoot?: string): string {
  const campaign = store.campaign();
  if (!campaign) throw new UserError(`${store.path}: holds no campaign yet`);
  const build = store.builds().find(({ hash }) => hash === campaign.build);
  return WRITERS[format]({ store, campaign, sourceRoot: sourceRoot ?? build?.sourceRoot ?? "" });
}
