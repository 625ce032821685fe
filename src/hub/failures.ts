import { UserError } from "../model/errors.js";
import type { HubAccess } from "./credentials.js";

const UNREACHABLE =
  /refused|timeout|timed out|closed|disconnected|lost|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|ECONN|EPIPE|temporar/i;

function causesOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const cause = error.cause instanceof Error ? causesOf(error.cause) : "";
  const own = error.message || String((error as NodeJS.ErrnoException).code ?? error.name);
  return own.includes(cause) ? own : `${own}: ${cause}`;
}

/** Something went wrong with the hub. If it is `passing`, waiting may mend it. */
export class HubError extends UserError {
  readonly passing: boolean;

  constructor(access: HubAccess, error: unknown) {
    // The client's words for a peer that hangs up before it has said anything.
    const cause = access
      .scrub(causesOf(error))
      .replace(/^error connecting - .*undefined error/, "it closed the connection");
    const hub = `the hub at ${access.display}`;
    const denied = /authori[sz]ation|authentication/i.test(cause) && !/timeout/i.test(cause);
    const passing = !denied && UNREACHABLE.test(cause);
    let message = `${hub} cannot be ${passing ? "reached" : "used"}: ${cause}`;
    if (denied) message = `${hub} refused the credentials (${cause}); check SNARL_HUB_TOKEN, or --hub-creds`;
    else if (/jetstream is not enabled/i.test(cause)) message = `${hub} has no JetStream; start it as nats-server -js`;
    else if (/certificate|tls/i.test(cause)) message += "; check --hub-ca, --hub-cert and --hub-key";
    super(message);
    this.passing = passing;
  }
}
