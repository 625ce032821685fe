import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { type NodeStatus, nodeRow, Store } from "../../src/store/index.js";
import { type Dashboard, startDashboard } from "../../src/web/index.js";
import { eventually, makeFolder, snarl, startSnarl, testFolder } from "../support/cli.js";
import { type Campaign, DB, runCampaign } from "./campaign.js";

let folder: string;
let campaign: Campaign;
let dashboard: Dashboard;

beforeAll(async () => {
  folder = makeFolder();
  campaign = await runCampaign(folder);
  dashboard = await startDashboard({ db: join(folder, DB), port: 0, allowHosts: ["proxy.test"] });
});

afterAll(async () => {
  await dashboard?.close();
  rmSync(folder, { recursive: true, force: true });
});

function get(path: string, from: Dashboard = dashboard): Promise<Response> {
  return fetch(new URL(path, from.url));
}

async function textOf(path: string, from?: Dashboard): Promise<string> {
  return (await get(path, from)).text();
}

/** `fetch` will not send another Host. */
function statusWithHost(host: string): Promise<number | undefined> {
  return new Promise((resolve, reject) => {
    request(`${dashboard.url}metrics`, { headers: { host } }, (response) => resolve(response.resume().statusCode))
      .on("error", reject)
      .end();
  });
}

/** A dashboard on a copy of the campaign, which the test goes on writing. */
async function liveCopy(): Promise<{ store: Store; copy: Dashboard }> {
  const db = join(testFolder(), DB);
  copyFileSync(join(folder, DB), db);
  const store = Store.open(db);
  const copy = await startDashboard({ db, port: 0 });
  onTestFinished(async () => {
    await copy.close();
    store.close();
  });
  return { store, copy };
}

function resume(store: Store, changes: { model?: "sc" } = {}) {
  const { build, options } = store.campaign() ?? expect.unreachable();
  const invocation = {
    module: store.module(build),
    sourceRoot: "",
    strategy: "guided",
    seed: 1,
    command: "snarl",
  } as const;
  return store.begin({ ...invocation, options: { ...options, ...changes } });
}

describe("snarl serve", () => {
  it("prints its URL, serves finished HTML, changes nothing and ends cleanly", async () => {
    const before = readFileSync(join(folder, DB));
    const serve = startSnarl(["serve", "--db", DB, "--port", "0"], { cwd: folder });
    const url = await eventually("the URL", () => /http:\/\/127\.0\.0\.1:\d+\//.exec(serve.output())?.[0]);
    const overview = await (await fetch(url)).text();
    for (const { id } of campaign.result.crashes) expect(overview).toContain(`href="/crashes/${id}"`);
    const crash = await (await fetch(`${url}crashes/${campaign.race.id}`)).text();
    expect(crash).toContain(`BUG: ${campaign.race.title}`);
    expect(crash).toContain('class="event bug');
    serve.process.kill("SIGINT");
    expect(await serve.done).toMatchObject({ code: 0, stderr: "" });
    expect(readFileSync(join(folder, DB)).equals(before)).toBe(true);
  });

  it.each([
    ["a missing database", () => ["--db", "none.db"], "none.db: no such file"],
    ["a foreign file", () => ["--db", "notes.txt"], "notes.txt: not a Snarl database"],
    ["a port in use", () => ["--db", DB, "--port", new URL(dashboard.url).port], "the port is in use"],
    ["a port out of range", () => ["--db", DB, "--port", "65536"], "--port"],
  ])("exits 2 on %s", async (_, flags, cause) => {
    writeFileSync(join(folder, "notes.txt"), "notes");
    const { code, stderr } = await snarl(["serve", ...flags()], { cwd: folder });
    expect(code).toBe(2);
    expect(stderr).toContain(cause);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

describe("the server", () => {
  it("answers only to names that it knows", async () => {
    const hosts = ["localhost:1", "proxy.test", "other.test", "127.0.0.1.other.test"];
    expect(await Promise.all(hosts.map(statusWithHost))).toEqual([200, 200, 403, 403]);
  });

  it.each(["POST", "PUT", "DELETE"])("refuses %s", async (method) => {
    expect((await fetch(dashboard.url, { method })).status).toBe(405);
  });

  it.each([
    "/nothing",
    "/crashes/%3Cb%3E",
    "/crashes/0/download",
    `/source?file=${DB}`,
    "/assets/..%2Fcli.js",
    "/export/constructor",
    "/locks?lock=x",
  ])("has no %s", async (path) => {
    const response = await get(path);
    expect(response.status).toBe(404);
    expect(response.headers.get("content-security-policy")).toContain("default-src 'none'");
    expect(await response.text()).not.toContain("<b>");
  });

  it("takes any page number", async () => {
    for (const number of ["-1", "x", "999999", "1e999"]) {
      expect(await textOf(`/corpus?page=${number}`)).toContain("<pre>");
      expect(await textOf(`/crashes/${campaign.race.id}/timeline?from=${number}`)).toContain('class="event');
    }
  });

  it("gives Prometheus the campaign's own figures", async () => {
    const { execs_done, corpus_count, edges_found, lock_edges } = campaign.result;
    const lines = (await textOf("/metrics")).trimEnd().split("\n");
    const figures = {
      execs_total: execs_done,
      corpus_entries: corpus_count,
      edges_found,
      lock_edges,
      'crashes{kind="data-race"}': 1,
      running: 0,
    };
    for (const [name, value] of Object.entries(figures)) expect(lines).toContain(`snarl_${name} ${value}`);
    expect(lines).toContain("# TYPE snarl_execs_total counter");
    for (const line of lines)
      expect(line).toMatch(/^(# (HELP|TYPE) \w+ .+|\w+(\{(\w+="([^"\\]|\\["\\n])*",?)+\})? [\d.e+-]+)$/);
  });

  it("escapes labels", async () => {
    const { store, copy } = await liveCopy();
    store.statisticsTables.addYield({ kind: "syscall", name: 'a"}\\\nb', execs: 7, finds: 0 });
    expect(await textOf("/metrics", copy)).toContain(
      'snarl_yield_execs_total{kind="syscall",name="a\\"}\\\\\\\\x0ab"} 7\n',
    );
  });

  it("shows the fleet, with the node that has gone quiet first", async () => {
    const { store, copy } = await liveCopy();
    const state = resume(store);
    const hub = {
      url: "nats://hub.test:4222",
      campaign: "c",
      connected: true,
      sent: 1,
      received: 2,
      rejected: 3,
      syncSeconds: 0,
    };
    const node = (name: string, silence: number, stopped = false) => {
      const counts = { execs: 100, execsPerSec: 10, workers: 2, corpus: 1, edges: 1, crashes: 0 };
      const status: NodeStatus = { id: name, name, build: state.build, stopped, ...counts };
      return nodeRow(status, Date.now() - silence);
    };
    store.hubTables.saveNodes([node("busy", 0), node("done", 3e6, true), node("mute<i>", 3e6)], 3e6);
    store.statisticsTables.saveTotals({ ...state, coverage: store.coverage(), hub });
    expect(await textOf("/", copy)).toContain("1 node has gone quiet");
    expect(await textOf("/fleet", copy)).toMatch(/>quiet<.*mute&lt;i&gt;.*>running<.*busy.*>stopped<.*done/s);
    expect(await textOf("/metrics", copy)).toContain('snarl_nodes{state="quiet"} 1\n');
  });

  it("keeps showing a crash of another model, apart from the current ones", async () => {
    const { store, copy } = await liveCopy();
    resume(store, { model: "sc" });
    expect(await textOf("/", copy)).not.toContain(campaign.race.id);
    expect(await textOf("/crashes", copy)).toMatch(
      new RegExp(`From other builds and models.*${campaign.race.id}`, "s"),
    );
    expect(await textOf(`/crashes/${campaign.race.id}`, copy)).toMatch(/not of the current build.*class="event bug/s);
  });

  it("shows the report of a crash whose run cannot be replayed", async () => {
    const { store, copy } = await liveCopy();
    const crash = store.crash(campaign.race.id) ?? expect.unreachable();
    store.crashTable.replaceReproducer(crash, {
      ...store.reproducer(crash),
      runs: [{ program: "(((", decisions: [] }],
    });
    expect(await textOf(`/crashes/${crash.id}`, copy)).toMatch(/No timeline: .*BUG: KCSAN/s);
  });

  it("waits for a campaign in an empty database", async () => {
    const db = join(testFolder(), DB);
    Store.open(db).close();
    const empty = await startDashboard({ db, port: 0 });
    onTestFinished(() => empty.close());
    expect(await textOf("/", empty)).toContain("No campaign yet");
    expect(await textOf("/metrics", empty)).toContain("snarl_running 0");
  });
});
