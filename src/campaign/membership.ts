import { existsSync } from "node:fs";
import { hostname } from "node:os";
import type * as HubModule from "../hub/index.js";
import type { FleetNode, HubOptions, Sharing } from "../hub/types.js";
import { type Store, StoreReader } from "../store/index.js";
import type { CampaignEvent } from "./settings.js";

type HubTarget = HubModule.HubTarget;

/** A campaign's place in a fleet, across the builds that it follows. */
export class Membership {
  readonly traffic = { sent: 0, received: 0, rejected: 0 };
  private next: HubTarget | undefined;

  private constructor(
    private readonly hub: typeof HubModule,
    private readonly access: HubModule.HubAccess,
    private readonly campaign: string,
    private readonly nodeName: string,
    private readonly emit: (event: CampaignEvent) => void,
  ) {}

  static async create(
    options: HubOptions,
    campaign: string,
    emit: (event: CampaignEvent) => void,
  ): Promise<Membership> {
    const hub = await import("../hub/index.js");
    return new Membership(hub, hub.hubAccess(options), campaign, (options.nodeName ?? hostname()).slice(0, 200), emit);
  }

  /** The hub's target. If the hub is down or has lost it, a node that has been here before goes on with its own copy. */
  async join(db: string): Promise<HubTarget> {
    try {
      return await this.hub.fetchTarget(this.access, this.campaign);
    } catch (error) {
      const passing = error instanceof this.hub.HubError ? error.passing : error instanceof this.hub.NoCampaignError;
      if (!passing || !existsSync(db)) throw error;
      const store = StoreReader.open(db);
      try {
        const state = store.campaign();
        if (state?.hub?.campaign !== this.campaign) throw error;
        return { module: store.module(state.build), options: state.options };
      } finally {
        store.close();
      }
    }
  }

  /** Mixed into seeds, so that nodes given the same one still search apart. */
  nodeId(store: Store): string {
    return this.hub.fleetId(store);
  }

  share(session: { store: Store; target: HubTarget; leads: boolean; workers: number }, node: FleetNode): Sharing {
    const { access, campaign, nodeName, traffic } = this;
    const tell = (type: "notice" | "warning", text: string): void => this.emit({ type, text });
    const follow = (target: HubTarget): void => {
      this.next = target;
    };
    return new this.hub.HubSharing({ ...session, access, campaign, nodeName, traffic, tell, follow }, node);
  }

  /** The build that ended the last session, if one did. */
  takeNextTarget(): HubTarget | undefined {
    const { next } = this;
    this.next = undefined;
    return next;
  }
}
