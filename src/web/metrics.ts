import { FINDING_KINDS } from "../model/finding.js";
import type { CampaignState, StoreReader } from "../store/index.js";
import { printable } from "../util/printable.js";

export const METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";

type Sample = [labels: Record<string, string | number>, value: number];

function labelText(labels: Sample[0]): string {
  const escaped = (value: string): string => printable(value).replace(/[\\"]/g, "\\$&");
  const pairs = Object.entries(labels).map(([name, value]) => `${name}="${escaped(String(value))}"`);
  return pairs.length > 0 ? `{${pairs.join(",")}}` : "";
}

/** By Prometheus's convention, a name that ends in `_total` is a counter. */
function family(name: string, help: string, samples: number | Sample[]): string {
  const all: Sample[] = typeof samples === "number" ? [[{}, samples]] : samples;
  if (all.length === 0) return "";
  const type = name.endsWith("_total") ? "counter" : "gauge";
  const lines = all.map(([labels, value]) => `snarl_${name}${labelText(labels)} ${Number(value)}\n`);
  return `# HELP snarl_${name} ${help}\n# TYPE snarl_${name} ${type}\n${lines.join("")}`;
}

function campaignFamilies(campaign: CampaignState): string[] {
  const { name: target, build, options, strategy, running } = campaign;
  return [
    family("campaign_info", "What is being fuzzed, and how.", [[{ target, build, model: options.model, strategy }, 1]]),
    family("running", "1 while the campaign is fuzzing.", Number(running)),
    family("execs_total", "Executions in this database.", campaign.execs),
    family("execs_per_second", "Executions a second; 0 when stopped.", running ? campaign.execsPerSec : 0),
    family("run_seconds_total", "Time spent fuzzing.", campaign.runSeconds),
    family("step_limit_hits_total", "Executions cut short by the step limit.", campaign.stepLimitHits),
    family("corpus_entries", "Inputs in the corpus.", campaign.corpusCount),
    family("corpus_favoured_entries", "Favoured inputs in the corpus.", campaign.favouredCount),
    family("edges_found", "Branches covered.", campaign.edgesFound),
    family("edges", "Branches in the build.", campaign.edgesTotal),
    family("lock_edges", "Edges of the lock graph.", campaign.lockEdges),
    family("last_update_timestamp_seconds", "When the campaign last wrote.", campaign.updatedAt / 1000),
    family("last_find_timestamp_seconds", "When the corpus last grew; 0 for never.", (campaign.lastFindAt ?? 0) / 1000),
  ];
}

function resultFamilies(store: StoreReader): string[] {
  const crashes = store.crashes();
  const byKind = FINDING_KINDS.map((kind): Sample => [{ kind }, crashes.filter((crash) => crash.kind === kind).length]);
  const yields = (key: "execs" | "finds"): Sample[] =>
    store.yields().map((row) => [{ kind: row.kind, name: row.name }, row[key]]);
  return [
    family("crashes", "Unsuppressed bugs of the current build and model.", byKind),
    family("yield_execs_total", "Executions by syscall, mutator and strategy.", yields("execs")),
    family("yield_finds_total", "Executions that reached something new.", yields("finds")),
  ];
}

function fleetFamilies(store: StoreReader, { hub, running }: CampaignState): string[] {
  const workers = (key: "execs" | "restarts"): Sample[] =>
    store.workers().map((row) => [{ worker: row.index }, row[key]]);
  const local = [
    family("worker_execs_total", "Executions by worker in the last invocation.", workers("execs")),
    family("worker_restarts_total", "Times that a worker was replaced.", workers("restarts")),
  ];
  if (!hub) return local;
  const nodes = store.nodes();
  const states = ["running", "quiet", "stopped"].map(
    (state): Sample => [{ state }, nodes.filter((node) => node.state === state).length],
  );
  const messages = (["sent", "received", "rejected"] as const).map((fate): Sample => [{ fate }, hub[fate]]);
  return [
    ...local,
    family("hub_connected", "1 while this node is connected to its hub.", Number(running && hub.connected)),
    family("hub_messages_total", "Messages exchanged with the hub in the last invocation.", messages),
    family("nodes", "Nodes of the fleet, as this node last heard.", states),
    family(
      "fleet_execs_total",
      "Executions of all nodes.",
      nodes.reduce((sum, node) => sum + node.execs, 0),
    ),
  ];
}

/** The campaign in Prometheus's text format. */
export function metricsText(store: StoreReader): string {
  const campaign = store.campaign();
  if (!campaign) return family("running", "1 while the campaign is fuzzing.", 0);
  return [...campaignFamilies(campaign), ...resultFamilies(store), ...fleetFamilies(store, campaign)].join("");
}
