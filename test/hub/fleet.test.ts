import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { hubAccess } from "../../src/hub/index.js";
import { Link } from "../../src/hub/link.js";
import { HubNames } from "../../src/hub/names.js";
import { type FuzzResult, loadCrash, replay } from "../../src/index.js";
import type { StoreReader } from "../../src/store/index.js";
import { ENOUGH, idsOf, inStore, SHOP, SHOP_BUGS, warmCache, write } from "../campaign/shop.js";
import { eventually, type RunningCli, snarl, snarlFuzz, snarlJson, startSnarl, testFolder } from "../support/cli.js";
import { Cable, NatsServer, natsIsMissing, startCluster } from "./nats-server.js";

const on = ({ url }: { url: string }): string[] => ["--hub", url, "--campaign", "shop"];
const names = new HubNames("shop");

function startNode(cwd: string, name: string, args: string[]): RunningCli {
  return startSnarl(["fuzz", ...args, "--workers", "1", "--seed", "1", "--node-name", name, "--json"], { cwd });
}

async function stop(node: RunningCli): Promise<FuzzResult> {
  node.process.kill("SIGINT");
  return JSON.parse((await node.done).stdout);
}

function until(cwd: string, what: string, check: (store: StoreReader) => unknown): Promise<unknown> {
  return eventually(what, () => existsSync(join(cwd, "corpus/shop.db")) && inStore(cwd, check));
}

/** What all nodes must agree on. */
function knowledge(cwd: string): object {
  return inStore(cwd, (store) => ({
    crashes: store
      .crashes()
      .map(({ id, evidence }) => `${id} ${evidence}`)
      .sort(),
    edges: [...store.coverage()].map(Boolean),
    locks: store
      .lockFacts()
      .map(({ fact }) => fact.key)
      .sort(),
  }));
}

async function linkTo(server: NatsServer): Promise<Link> {
  const link = await Link.open(hubAccess({ url: server.url }, {}), names);
  onTestFinished(() => link.close());
  return link;
}

describe.skipIf(natsIsMissing())("a fleet", () => {
  beforeAll(warmCache);

  test("converges through a killed node, a killed hub and a cut connection", async () => {
    const server = await NatsServer.start();
    const cable = await Cable.to(server);
    const folders = [testFolder(), testFolder(), testFolder()];
    const [a, b, c] = folders;
    const connected = (cwd: string, wanted = true) =>
      until(cwd, `${cwd} is connected: ${wanted}`, (store) => store.campaign()?.hub?.connected === wanted);

    // Only the node behind the cable can see races, and it starts to look once it is cut off.
    await snarlFuzz([SHOP, ...on(server), "--runs", "0", "--detect", "lockdep"], { cwd: a });
    await snarlFuzz([...on(cable), "--runs", "0"], { cwd: c });
    cable.cut();
    const nodes = [startNode(a, "a", on(server)), startNode(b, "b", on(server))];
    nodes.push(startNode(c, "c", [...on(cable), "--detect", "kcsan,lockdep"]));
    await until(c, "c finds every bug alone", (store) => store.crashes().length === SHOP_BUGS);
    await Promise.all([connected(a), connected(b)]);
    expect(inStore(a, (store) => store.crashes().map(({ kind }) => kind))).not.toContain("data-race");

    nodes[1].process.kill("SIGKILL");
    await nodes[1].done;
    await server.kill();
    await connected(a, false);
    const execs = inStore(a, (store) => store.campaign()?.execs ?? 0);
    await until(a, "a fuzzes without its hub", (store) => (store.campaign()?.execs ?? 0) > execs);

    await server.restart();
    cable.mend();
    nodes[1] = startNode(b, "b", on(server));
    await connected(c);
    cable.cut();
    await connected(c, false);
    cable.mend();
    for (const cwd of folders) await until(cwd, "all have every bug", (store) => store.crashes().length === SHOP_BUGS);
    await until(
      a,
      "a sees the fleet",
      (store) => store.nodes().filter(({ state }) => state === "running").length === 3,
    );

    expect(inStore(a, (store) => store.nodes().find(({ id }) => id === store.campaign()?.hub?.node)?.name)).toBe("a");

    const results = await Promise.all(nodes.map(stop));
    for (const cwd of folders)
      expect((await snarlFuzz([...on(server), "--runs", "0"], { cwd })).json.hub?.unsent).toBe(0);
    const late = testFolder();
    await snarlFuzz([...on(server), "--runs", "0"], { cwd: late });
    for (const cwd of [b, c, late]) expect(knowledge(cwd)).toEqual(knowledge(a));
    expect(results.map(({ crashes }) => crashes.length)).toEqual([SHOP_BUGS, SHOP_BUGS, SHOP_BUGS]);
    expect(results.map(({ hub }) => hub?.rejected)).toEqual([0, 0, 0]);

    const connection = await connect({ servers: server.url });
    const { state } = await (await jetstreamManager(connection)).streams.info(names.stream("corpus"));
    await connection.close();
    const entries = new Set(folders.flatMap((cwd) => inStore(cwd, (store) => idsOf(store.corpus()))));
    expect(state.last_seq).toBe(state.num_subjects);
    expect(state.messages).toBeGreaterThanOrEqual(entries.size);
  });

  test("a late joiner gets everything with no source, and its imports are not counted", async () => {
    const server = await NatsServer.start();
    const [first, late] = [testFolder(), testFolder()];
    await snarlFuzz([SHOP, ...ENOUGH, "--model", "tso"], { cwd: first });
    const publish = [SHOP, ...on(server), "--runs", "0", "--model", "tso", "--node-name", "first"];
    expect((await snarlFuzz(publish, { cwd: first })).json.hub).toMatchObject({ received: 0, unsent: 0 });
    const { code, json } = await snarlFuzz([...on(server), "--runs", "1", "--node-name", "late"], { cwd: late });
    expect({ code, execs: json.execs_done }).toEqual({ code: 77, execs: 1 });
    expect(knowledge(late)).toEqual(knowledge(first));
    for (const { file, title } of json.crashes)
      expect(await replay(join(late, file))).toMatchObject({ reproduced: true, title });

    const fleet = await snarlJson<{ nodes: { name: string; state: string }[] }>(["status", ...on(server)], {
      cwd: late,
    });
    expect(fleet.json.nodes.map(({ name, state }) => `${name} ${state}`).sort()).toEqual([
      "first stopped",
      "late stopped",
    ]);
  });

  test("reports a cycle whose edges were found on different machines", async () => {
    const server = await NatsServer.start();
    const [a, b] = [testFolder(), testFolder()];
    write(a, "corpus/shop/pay.prog", "task 0:\n  pay(1)\n");
    write(b, "corpus/shop/audit.prog", "task 0:\n  audit()\n");
    const alone = await snarlFuzz([SHOP, ...on(server), "--runs", "0"], { cwd: a });
    expect(alone).toMatchObject({ code: 0, json: { lock_edges: 1 } });
    const { json } = await snarlFuzz([...on(server), "--runs", "0"], { cwd: b });
    expect(json.crashes).toMatchObject([{ kind: "lock-order", evidence: "predicted" }]);
    expect((await replay(join(b, json.crashes[0].file))).reproduced).toBe(true);
  });

  test("nodes that are given one seed search apart", async () => {
    const server = await NatsServer.start();
    const corpora = [];
    for (const campaign of ["one", "two"]) {
      const cwd = testFolder();
      await snarlFuzz([SHOP, "--hub", server.url, "--campaign", campaign, "--runs", "100"], { cwd });
      corpora.push(inStore(cwd, (store) => idsOf(store.corpus())));
    }
    expect(corpora[0]).not.toEqual(corpora[1]);
  });

  test("a node follows a new build, and refills a hub that has lost everything", async () => {
    const server = await NatsServer.start();
    const [owner, follower] = [testFolder(), testFolder()];
    await snarlFuzz([SHOP, ...on(server), ...ENOUGH], { cwd: owner });
    const node = startNode(follower, "follower", on(server));
    await until(follower, "it has the bugs", (store) => store.crashes().length === SHOP_BUGS);
    const { json } = await snarlFuzz([SHOP, "-D", "NO_REFUND", ...on(server), "--runs", "0"], { cwd: owner });
    await until(
      follower,
      "it follows",
      (store) => store.campaign()?.build === json.build && store.crashes().length === 2,
    );

    await server.restartEmpty();
    await eventually("it is back", () => node.output().includes("the hub is back"));
    expect((await stop(node)).build).toBe(json.build);
    const late = testFolder();
    await snarlFuzz([...on(server), "--runs", "0"], { cwd: late });
    expect(knowledge(late)).toEqual(knowledge(follower));
  });

  test("bad messages are counted and skipped, and a crash is believed only as it replays", async () => {
    const server = await NatsServer.start();
    const [owner, cwd] = [testFolder(), testFolder()];
    const { json } = await snarlFuzz([SHOP, ...ENOUGH], { cwd: owner });
    await snarlFuzz([SHOP, ...on(server), "--runs", "0", "--db", "empty.db", "--crashes", "none"], { cwd: owner });
    const race = json.crashes.find(({ kind }) => kind === "data-race");
    const { reproducer } = await loadCrash(join(owner, race?.file ?? ""));

    const link = await linkTo(server);
    const crash = (name: string, changes: object) =>
      link.putOnce(names.subject("findings", "crash", json.build.slice(0, 24), "weak", name), {
        node: "x",
        reproducer: { ...reproducer, ...changes },
      });
    await link.put(names.subject("corpus", "newer"), { version: 99, input: "" });
    await link.put(names.subject("corpus", "shapeless"), { input: 5 });
    await link.put(names.subject("corpus", "malformed"), { input: "{]" });
    await link.put(names.subject("corpus", "dangling"), { object: "0".repeat(24) });
    await link.put(names.subject("nodes", "shapeless"), { execs: "many" });
    await crash("greedy", { options: { ...reproducer.options, heapBytes: 2 ** 40 } });
    await crash("invented", { finding: { ...reproducer.finding, signature: "invented" } });
    await crash("harmless", { runs: [{ program: "task 0:\n  visit()\n", decisions: [] }] });
    // Too large for a stream as well, so it travels as an object.
    await crash("retitled", { finding: { ...reproducer.finding, title: "forged", padding: "x".repeat(2 << 20) } });

    const joined = await snarlFuzz([...on(server), "--runs", "0"], { cwd });
    expect(joined.json).toMatchObject({
      hub: { rejected: 7, received: 1 },
      crashes: [{ id: race?.id, title: race?.title }],
    });
    expect(readFileSync(join(cwd, joined.json.crashes[0].file), "utf8")).not.toContain("forged");
    expect((await snarlFuzz([...on(server), "--runs", "0"], { cwd })).json.hub?.rejected).toBe(0);
  });

  test("a cluster of three loses nothing with one of its servers", async () => {
    const servers = await startCluster();
    const hub = on({ url: servers.map(({ url }) => url).join(",") });
    const [owner, late] = [testFolder(), testFolder()];
    await snarlFuzz([SHOP, ...hub, ...ENOUGH], { cwd: owner });
    const connection = await connect({ servers: servers[0].url });
    const { config, cluster } = await (await jetstreamManager(connection)).streams.info(names.stream("findings"));
    await connection.close();
    expect(config.num_replicas).toBe(3);

    await servers[Number(cluster?.leader)].kill();
    await eventually("the others have chosen a leader", async () => {
      const { code, stdout } = await snarl(["fuzz", ...hub, "--runs", "0", "--workers", "1"], { cwd: late });
      return code === 77 && stdout.includes(`${SHOP_BUGS} bugs`) && inStore(late, (store) => store.nodes().length > 1);
    });
    expect(knowledge(late)).toEqual(knowledge(owner));
  });

  test("without a hub, a node that has the target fuzzes on, and one that has none says why it cannot", async () => {
    const server = await NatsServer.start();
    const cwd = testFolder();
    const unknown = await snarl(["fuzz", ...on(server)], { cwd });
    expect(unknown).toMatchObject({ code: 2, stderr: expect.stringContaining('has no campaign "shop"') });
    const cable = await Cable.to(server);
    cable.cut();
    const down = await snarl(["fuzz", ...on(cable)], { cwd });
    expect(down).toMatchObject({ code: 2, stderr: expect.stringContaining(`${cable.url} cannot be reached`) });
    const alone = await snarlFuzz([SHOP, ...on(cable), ...ENOUGH], { cwd });
    expect(alone.json.crashes).toHaveLength(SHOP_BUGS);
    expect(alone.stderr).toContain("cannot be reached");
  });
});
