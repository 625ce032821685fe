// Loaded only when a hub is asked for.
import { UserError } from "../model/errors.js";
import type { NodeRow } from "../store/index.js";
import type { HubAccess } from "./credentials.js";
import { HubError } from "./failures.js";
import { readFleet } from "./fleet-view.js";
import { Link } from "./link.js";
import { HubNames } from "./names.js";
import { announcedTarget, downloadTarget, type HubTarget } from "./target.js";

export { type HubAccess, hubAccess } from "./credentials.js";
export { HubError } from "./failures.js";
export { fleetId, HubSharing } from "./sharing.js";
export type { HubTarget } from "./target.js";

/** Looks at a campaign that must exist already, and changes nothing. */
async function visit<T>(access: HubAccess, campaign: string, look: (link: Link) => Promise<T>): Promise<T> {
  let link: Link | undefined;
  try {
    link = await Link.open(access, new HubNames(campaign));
    if (await link.describe("findings")) return await look(link);
    throw noCampaign(access, campaign);
  } catch (error) {
    throw error instanceof UserError ? error : new HubError(access, error);
  } finally {
    await link?.close();
  }
}

export class NoCampaignError extends UserError {}

function noCampaign(access: HubAccess, campaign: string): NoCampaignError {
  return new NoCampaignError(
    `the hub at ${access.display} has no campaign "${campaign}"; start it on a machine that has the target`,
  );
}

export function fetchTarget(access: HubAccess, campaign: string): Promise<HubTarget> {
  return visit(access, campaign, async (link) => {
    const announced = await announcedTarget(link);
    if (!announced) throw noCampaign(access, campaign);
    const target = await downloadTarget(link, announced);
    if (target) return target;
    throw new UserError(`the target of "${campaign}" on the hub is damaged, or from a newer release of Snarl`);
  });
}

export function fetchFleet(access: HubAccess, campaign: string): Promise<NodeRow[]> {
  return visit(access, campaign, (link) => readFleet(link));
}
