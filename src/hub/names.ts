import { contentId } from "../store/index.js";

export const STREAMS = ["corpus", "findings", "nodes"] as const;
export type StreamKind = (typeof STREAMS)[number];

/** A campaign's name in the characters that subjects, streams and files all allow. Different names stay different. */
export function safeName(campaign: string): string {
  const safe = campaign.replace(/[^A-Za-z0-9_-]/g, "_").slice(0, 64);
  return safe === campaign ? safe : `${safe}-${contentId(campaign).slice(0, 8)}`;
}

/** What one campaign's things are called on the hub. */
export class HubNames {
  private readonly name: string;

  constructor(campaign: string) {
    this.name = safeName(campaign);
  }

  get bucket(): string {
    return `snarl-${this.name}`;
  }

  get target(): string {
    return this.subject("findings", "target");
  }

  stream(kind: StreamKind): string {
    return `snarl-${kind}-${this.name}`;
  }

  subject(kind: StreamKind, ...tokens: string[]): string {
    return ["snarl", this.name, kind, ...tokens].join(".");
  }
}
