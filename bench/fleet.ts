// Against a real nats-server on loopback. `pair [SECONDS]`: two real nodes against one, which needs two idle cores.
// `crowd [NODES]`: a few hundred simulated nodes. With no argument, both.
import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import pLimit from "p-limit";
import { build } from "../src/index.js";
import { DEFAULT_RUN_OPTIONS } from "../src/model/options.js";
import { withReader } from "../src/store/index.js";
import { hasNats, NATS_ADVICE, NatsProcess } from "../test/hub/nats-process.js";
import { processCpuSeconds } from "./support/cpu-time.js";
import { SimulatedNode } from "./support/simulated-node.js";
import { printTable, times } from "./support/table.js";

const [part, amount] = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), "snarl-fleet-"));
const server = new NatsProcess(scratch, "jetstream {}\nhttp: 127.0.0.1:-1");

async function runNode(campaign: string, db: string, flags: string[]): Promise<void> {
  const place = ["--hub", server.url, "--campaign", campaign, "--db", db];
  const args = [resolve("dist/cli.js"), "fuzz", ...flags, ...place, "--workers", "1", "--seed", "1"];
  await promisify(execFile)(process.execPath, [...args, "--error-exitcode", "0"], { cwd: scratch });
}

interface Progress {
  execs: number;
  seconds: number;
  sync: number;
}

function progressOf(db: string): Progress {
  const state = existsSync(db) ? withReader(db, (store) => store.campaign()) : undefined;
  return { execs: state?.execs ?? 0, seconds: state?.runSeconds ?? 0, sync: state?.hub?.syncSeconds ?? 0 };
}

/** What a node did in each half of its time. It starts from nothing, so in the first it has most to share. */
async function halvesOf(campaign: string, name: string, seconds: number): Promise<Progress[]> {
  const db = join(scratch, `${campaign}-${name}.db`);
  const node = runNode(campaign, db, ["--time", `${seconds}s`]);
  let middle = progressOf(db);
  for (; middle.seconds < seconds / 2; middle = progressOf(db)) await Promise.race([node, sleep(500)]);
  await node;
  const end = progressOf(db);
  return [
    middle,
    { execs: end.execs - middle.execs, seconds: end.seconds - middle.seconds, sync: end.sync - middle.sync },
  ];
}

async function pair(seconds: number): Promise<void> {
  const fleets: Progress[][][] = [];
  for (const names of [["a"], ["a", "b"]]) {
    const campaign = `fleet-of-${names.length}`;
    await runNode(campaign, `${campaign}.db`, ["kernel", "-D", "FIXED", "--runs", "0"]);
    fleets.push(await Promise.all(names.map((name) => halvesOf(campaign, name, seconds))));
  }
  const rows = [0, 1].map((half) => {
    const [one, two] = fleets.map((nodes) =>
      nodes.reduce((sum, node) => sum + node[half].execs / node[half].seconds, 0),
    );
    const sync = Math.max(...fleets[1].map((node) => node[half].sync / node[half].seconds));
    const span = `${(half * seconds) / 2} to ${((half + 1) * seconds) / 2}`;
    return [span, one, two, times(two / one), `${(100 * sync).toFixed(1)}%`];
  });
  printTable(["Seconds", "One node, executions a second", "Two nodes", "Ratio", "Sync's share of a node's time"], rows);
}

async function serverCounters(): Promise<{ time: number; messages: number; cpu: number; own: number }> {
  const [, address] = /http monitor on (\S+)/.exec(server.log) ?? [];
  const { in_msgs, out_msgs } = (await (await fetch(`http://${address}/varz`)).json()) as Record<string, number>;
  return {
    time: performance.now() / 1000,
    messages: in_msgs + out_msgs,
    own: processCpuSeconds(process.pid),
    cpu: processCpuSeconds(server.child?.pid ?? 0),
  };
}

async function crowd(size: number): Promise<void> {
  const target = { module: (await build("lost-increment")).module, options: DEFAULT_RUN_OPTIONS };
  const nodes: SimulatedNode[] = [];
  const add = (): SimulatedNode => {
    nodes.push(new SimulatedNode(server.url, scratch, `node${nodes.length}`, target, nodes.length === 0));
    return nodes[nodes.length - 1];
  };
  const allHold = async (entries: number): Promise<void> => {
    for (const deadline = Date.now() + 600_000; nodes.some((node) => node.entries !== entries); await sleep(50)) {
      if (Date.now() > deadline) throw new Error(`the nodes never agreed on ${entries} entries`);
    }
  };
  const rows: (string | number)[][] = [];
  const measure = async (phase: string, work: () => Promise<unknown>): Promise<void> => {
    const before = await serverCounters();
    await work();
    const after = await serverCounters();
    const [seconds, messages] = [after.time - before.time, after.messages - before.messages];
    const cpuSeconds = [after.cpu - before.cpu, after.own - before.own].map((spent) => spent.toFixed(2));
    rows.push([phase, seconds.toFixed(1), messages, messages / seconds, ...cpuSeconds]);
  };
  try {
    await add().sharing.catchUp();
    const joiners = Array.from({ length: size - 1 }, add);
    await measure(`${size} nodes join`, () => pLimit(20).map(joiners, (node) => node.sharing.catchUp()));
    // The first to join still take the fleet for a small one.
    await sleep(12_000);
    await measure("nobody finds anything", () => sleep(15_000));
    for (const node of nodes) node.find(1);
    await measure("each finds an input, until all have all", () => allHold(size));
    await server.kill();
    for (const node of nodes.slice(0, 10)) node.find(1);
    await server.restart();
    await measure("the hub is back from kill -9, until all have 10 more", () => allHold(size + 10));

    for (const node of nodes.splice(1)) node.close();
    nodes[0].find(10_000 - nodes[0].entries);
    await nodes[0].sharing.exchange();
    const late = new SimulatedNode(server.url, scratch, "late", target, false);
    nodes.push(late);
    await measure("a late joiner takes 10,000 inputs", () => late.sharing.catchUp().then(() => allHold(10_000)));
  } finally {
    for (const node of nodes) node.close();
  }
  printTable(
    ["Phase", "Seconds", "Messages in and out", "A second", "Server's CPU seconds", "Nodes' CPU seconds"],
    rows,
  );
}

try {
  if (part !== undefined && part !== "pair" && part !== "crowd") throw new Error("expected pair or crowd");
  if (!hasNats()) throw new Error(NATS_ADVICE);
  await server.restart();
  if (part !== "crowd") await pair(Number(amount ?? 120));
  if (part !== "pair") await crowd(Number(amount ?? 300));
} finally {
  await server.kill();
  rmSync(scratch, { recursive: true, force: true });
}
