import { createHash, randomInt } from "node:crypto";
import { hostname } from "node:os";
import { resolve } from "node:path";
import { UserError } from "../model/errors.js";
import type { CampaignState, NodeStatus, Store } from "../store/index.js";
import type { HubAccess } from "./credentials.js";
import { Exchange, type Traffic } from "./exchange.js";
import { HubError } from "./failures.js";
import { readFleet } from "./fleet-view.js";
import { Link } from "./link.js";
import { HubNames } from "./names.js";
import { announcedTarget, downloadTarget, type HubTarget, publishTarget } from "./target.js";
import type { FleetNode, Sharing, SharingState } from "./types.js";

const ROUND_MS = { least: 1000, most: 5000, perNode: 10 };
const HEARTBEAT_MS = 3000;
/** Reading the fleet costs a message for each node, so a larger one is read less often. */
const FLEET_MS = { least: 2000, perNode: 100 };
/** If every node read every other, the hub's work would grow with the square of the fleet. Past this, only leaders do. */
const LARGE_FLEET = 100;
const MAX_RETRY_MS = 5000;

export interface SharingSetup {
  access: HubAccess;
  campaign: string;
  nodeName: string;
  workers: number;
  store: Store;
  target: HubTarget;
  /** This node built the target, so the fleet should follow it. */
  leads: boolean;
  traffic: Traffic;
  tell(type: "notice" | "warning", text: string): void;
  /** The hub has another build; the session is stopped next. */
  follow(target: HubTarget): void;
}

/** A database's identity in a fleet. A copy of it elsewhere is another node. */
export function fleetId(store: Store): string {
  const identity = [store.campaign()?.nodeId, hostname(), resolve(store.path)].join("\n");
  return createHash("sha256").update(identity).digest("hex").slice(0, 12);
}

/** Keeps a session in touch with its hub, in rounds, and connects again after any failure. */
export class HubSharing implements Sharing {
  private readonly id: string;
  private live: { link: Link; exchange: Exchange } | undefined;
  private queue: Promise<void> = Promise.resolve();
  private roundTimer: NodeJS.Timeout | undefined;
  private heartbeatTimer: NodeJS.Timeout | undefined;
  private leads: boolean;
  private failures = 0;
  private everTried = false;
  private fleet = { size: 1, nextLookAt: 0 };
  private leaving = false;
  private closed = false;

  constructor(
    private readonly setup: SharingSetup,
    private readonly node: FleetNode,
  ) {
    this.id = fleetId(setup.store);
    this.leads = setup.leads;
  }

  async catchUp(): Promise<void> {
    // On its own timer, so that a node in the middle of a long import does not seem quiet.
    this.heartbeatTimer = setInterval(() => this.beat().catch(() => {}), HEARTBEAT_MS);
    await this.exchange();
    this.scheduleRound();
  }

  exchange(): Promise<void> {
    return this.attempt(async ({ exchange }) => {
      await exchange.receive();
      await exchange.send();
      if (Date.now() >= this.fleet.nextLookAt) await this.lookAtFleet();
    });
  }

  handOver(): Promise<void> {
    this.leaving = true;
    clearTimeout(this.roundTimer);
    return this.attempt(async ({ exchange }) => {
      await exchange.send();
      await this.lookAtFleet();
      await exchange.close();
    });
  }

  state(): SharingState {
    const { access, campaign, traffic } = this.setup;
    const connected = this.live !== undefined;
    return { url: access.display, campaign, connected, node: this.id, nodes: this.fleet.size, ...traffic };
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.roundTimer);
    clearInterval(this.heartbeatTimer);
    this.disconnect();
  }

  private scheduleRound(): void {
    if (this.closed || this.leaving) return;
    const pause = this.live
      ? Math.min(ROUND_MS.most, Math.max(ROUND_MS.least, this.fleet.size * ROUND_MS.perNode))
      : Math.min(MAX_RETRY_MS, 250 * 2 ** this.failures);
    // Spread out, so that a fleet does not return to a restarted hub all at once.
    const jittered = randomInt(Math.floor(pause * 0.75), pause);
    this.roundTimer = setTimeout(() => this.exchange().then(() => this.scheduleRound()), jittered);
  }

  /** One thing at a time. Trouble with the hub is reported and left for the next round. */
  private attempt(work: (live: { link: Link; exchange: Exchange }) => Promise<void>): Promise<void> {
    this.queue = this.queue.then(async () => {
      try {
        this.checkOpen();
        await work(this.live ?? (await this.connect()));
        if (this.failures > 0) this.setup.tell("notice", "the hub is back, and this node has caught up");
        this.failures = 0;
      } catch (error) {
        this.disconnect();
        if (!this.closed) this.noteFailure(error);
      }
      this.everTried = true;
    });
    return this.queue;
  }

  private noteFailure(error: unknown): void {
    const failure = error instanceof UserError ? error : new HubError(this.setup.access, error);
    // The store's errors end the campaign, and so does a hub that turns it away at the start.
    if (!(failure instanceof HubError) || (!failure.passing && !this.everTried)) this.node.fail(failure);
    else if (this.failures++ === 0) this.setup.tell("warning", `${failure.message}. Finds are kept until it is back`);
  }

  private async connect(): Promise<{ link: Link; exchange: Exchange }> {
    const { access, campaign, store, nodeName, target, traffic } = this.setup;
    const link = await Link.open(access, new HubNames(campaign));
    const exchange = new Exchange(link, {
      store,
      node: this.node,
      nodeName,
      build: target.module.hash,
      options: target.options,
      traffic,
      checkOpen: () => this.checkOpen(),
      onTarget: () => this.agreeOnTarget(link),
    });
    this.live = { link, exchange };
    this.checkOpen();
    await link.createStreams();
    await this.agreeOnTarget(link);
    await exchange.open();
    this.fleet.nextLookAt = 0;
    return { link, exchange };
  }

  private disconnect(): void {
    this.live?.link.close().catch(() => {});
    this.live = undefined;
  }

  /** The last build to be published wins. A hub that has none, or a broken one, gets this node's. */
  private async agreeOnTarget(link: Link): Promise<void> {
    const { target, traffic } = this.setup;
    const announced = this.leads ? undefined : await announcedTarget(link);
    if (announced?.build === target.module.hash) return;
    const next = announced && (await downloadTarget(link, announced));
    this.checkOpen();
    if (next) {
      this.setup.follow(next);
      this.node.stop();
    } else if (announced) traffic.rejected++;
    else await publishTarget(link, target);
    this.leads = false;
  }

  private async beat(): Promise<void> {
    await this.live?.link.put(this.live.link.names.subject("nodes", this.id), this.status());
  }

  private async lookAtFleet(): Promise<void> {
    await this.beat();
    if (!this.live) return;
    const [{ link }, spokeAt] = [this.live, Date.now()];
    const heardOf = (await link.describe("nodes"))?.size ?? 0;
    const watches = this.setup.leads || heardOf <= LARGE_FLEET;
    const nodes = watches ? await readFleet(link, { id: this.id, spokeAt }) : [];
    this.checkOpen();
    const interval = Math.max(FLEET_MS.least, heardOf * FLEET_MS.perNode);
    const size = watches ? nodes.filter(({ state }) => state === "running").length : heardOf;
    this.fleet = { size, nextLookAt: Date.now() + interval };
    this.setup.store.transaction(() => this.setup.store.hubTables.saveNodes(nodes, interval));
  }

  private status(): NodeStatus {
    this.checkOpen();
    const { store, nodeName, workers } = this.setup;
    const { build, execs, execsPerSec, corpusCount: corpus, edgesFound: edges } = store.campaign() as CampaignState;
    const figures = { execs, execsPerSec, workers, corpus, edges, crashes: store.crashes().length };
    return { id: this.id, name: nodeName, build, ...figures, stopped: this.leaving };
  }

  private checkOpen(): void {
    if (this.closed) throw new Error("the session is over");
  }
}
