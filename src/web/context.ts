import type { CampaignState, StoreReader } from "../store/index.js";
import type { Analyst } from "./analyst.js";

/** What a page is made from. */
export interface PageContext {
  store: StoreReader;
  campaign: CampaignState;
  analyst: Analyst;
  now: number;
  /** Named parts of the path. */
  path: Record<string, string>;
  query: Record<string, string | undefined>;
}

/** Answered with status 404 and this message. */
export class NotFound extends Error {}

/** A query's whole number, or 0 for anything else. */
export function wholeNumber(text: string | undefined): number {
  return /^\d{1,12}$/.test(text ?? "") ? Number(text) : 0;
}
