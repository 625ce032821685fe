import { soleDatabase } from "../campaign/saved-crashes.js";
import type { HubOptions } from "../hub/types.js";
import { UserError } from "../model/errors.js";
import { campaignOf, crashSummary, type NodeRow, type StoreReader, withReader } from "../store/index.js";
import { printable } from "../util/printable.js";
import { type HubFlagValues, hubOptionsOf } from "./flags.js";
import { ago, count, crashTable, plural, share, table, timeSpan } from "./format.js";
import { print, printJson } from "./terminal.js";

interface Flags {
  db?: string;
  json?: boolean;
}

function showAllCrashes(store: StoreReader, json: boolean | undefined): void {
  const crashes = store.allCrashes().map((row) => {
    const { build, model, status, suppressed } = row;
    return { ...crashSummary(row), related: store.related(row), build, model, status, suppressed };
  });
  const rows = crashes.map(({ id, build, model, status, suppressed, title }) => [
    id,
    build.slice(0, 12),
    model,
    suppressed ? "suppressed" : status,
    title,
  ]);
  if (json) printJson(crashes);
  else print(table(["ID", "BUILD", "MODEL", "STATUS", "TITLE"], rows));
}

export function crashesCommand(flags: Flags & { all?: boolean; errorExitcode: number }): void {
  withReader(flags.db ?? soleDatabase(), (store) => {
    const current = store.crashList();
    if (current.length > 0) process.exitCode = flags.errorExitcode;
    if (flags.all) return showAllCrashes(store, flags.json);
    if (flags.json) return printJson(current);
    print(current.length > 0 ? crashTable(current) : "No bug in the current build.");
    const others = store.allCrashes().length - current.length;
    if (others > 0) print(`--all shows ${count(others)} more: suppressed, or of another build or model.`);
  });
}

function nodesJson(nodes: NodeRow[]): object[] {
  return nodes.map(({ id, name, state, build, workers, execs, execsPerSec, corpus, edges, crashes, lastSeen }) => ({
    id,
    name,
    state,
    build,
    workers,
    execs_done: execs,
    execs_per_sec: execsPerSec,
    corpus_count: corpus,
    edges_found: edges,
    saved_crashes: crashes,
    last_seen: new Date(lastSeen).toISOString(),
  }));
}

function fleetText(nodes: NodeRow[]): string {
  const running = nodes.filter(({ state }) => state === "running");
  const quiet = nodes.filter(({ state }) => state === "quiet").length;
  const rate = running.reduce((sum, node) => sum + node.execsPerSec, 0);
  const execs = nodes.reduce((sum, node) => sum + node.execs, 0);
  const rows = nodes.map((node) => [
    `${node.name} (${node.id.slice(0, 6)})`,
    node.state,
    node.build.slice(0, 12),
    node.workers,
    node.execs,
    node.state === "running" ? node.execsPerSec : 0,
    node.edges,
    node.crashes,
    ago(node.lastSeen),
  ]);
  return [
    `Fleet: ${running.length} of ${plural(nodes.length, "node")} running, ${quiet} quiet; ${plural(execs, "execution")}, ${count(rate)}/s`,
    table(["NODE", "STATE", "BUILD", "WORKERS", "EXECS", "EXECS/S", "EDGES", "BUGS", "HEARD"], rows),
  ].join("\n");
}

function statusJson(store: StoreReader): object {
  const state = campaignOf(store);
  return {
    target: state.name,
    build: state.build,
    model: state.options.model,
    running: state.running,
    seed: state.seed,
    run_time: state.runSeconds,
    execs_done: state.execs,
    execs_per_sec: state.execsPerSec,
    corpus_count: state.corpusCount,
    edges_found: state.edgesFound,
    total_edges: state.edgesTotal,
    lock_edges: state.lockEdges,
    crashes: store.crashList(),
    workers: store
      .workers()
      .map(({ execs, execsPerSec, restarts }) => ({ execs_done: execs, execs_per_sec: execsPerSec, restarts })),
    incidents: store
      .incidents()
      .map(({ time, reason, input }) => ({ time: new Date(time).toISOString(), reason, input })),
    nodes: nodesJson(store.nodes()),
  };
}

function statusText(store: StoreReader): string {
  const state = campaignOf(store);
  const { hub, options } = state;
  const workers = store
    .workers()
    .map(({ index, execs, execsPerSec, restarts }) => [index, execs, execsPerSec, restarts]);
  const facts = {
    target: `${state.name}, build ${state.build.slice(0, 12)}, model ${options.model}, ${plural(options.cpus, "CPU")}`,
    state: state.running ? `running as pid ${state.pid} on ${state.host}` : `stopped ${ago(state.updatedAt)}`,
    executions: `${count(state.execs)} in ${timeSpan(state.runSeconds)}, lately ${count(state.execsPerSec)}/s`,
    edges: share(state.edgesFound, state.edgesTotal),
    "lock edges": count(state.lockEdges),
    corpus: `${count(state.corpusCount)}, last find ${ago(state.lastFindAt)}`,
    bugs: `${count(store.crashes().length)}, last ${ago(state.lastCrashAt)}`,
    ...(hub && {
      hub: `${hub.campaign} at ${hub.url}${state.running && !hub.connected ? ", which is down" : ""}; ${hub.sent} sent, ${hub.received} received, ${hub.rejected} rejected`,
    }),
  };
  const nodes = store.nodes();
  return [
    Object.entries(facts)
      .map(([label, value]) => printable(`${label.padEnd(12)}${value}`))
      .join("\n"),
    table(["WORKER", "EXECS", "EXECS/S", "RESTARTS"], workers),
    ...(nodes.length > 0 ? [fleetText(nodes)] : []),
  ].join("\n\n");
}

async function showFleet(options: HubOptions, { db, json }: Flags): Promise<void> {
  const state = db === undefined ? undefined : withReader(db, campaignOf);
  const campaign = options.campaign ?? state?.hub?.campaign ?? state?.name;
  if (!campaign) throw new UserError("name the campaign on the hub with --campaign NAME");
  const { fetchFleet, hubAccess } = await import("../hub/index.js");
  const nodes = await fetchFleet(hubAccess(options), campaign);
  if (json) printJson({ campaign, nodes: nodesJson(nodes) });
  else print(fleetText(nodes));
}

export async function statusCommand(flags: Flags & HubFlagValues): Promise<void> {
  const hub = hubOptionsOf(flags);
  if (hub) return showFleet(hub, flags);
  if (flags.campaign !== undefined) throw new UserError("--campaign names a campaign on a hub, so it needs --hub");
  withReader(flags.db ?? soleDatabase(), (store) =>
    flags.json ? printJson(statusJson(store)) : print(statusText(store)),
  );
}
