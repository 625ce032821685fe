import { isIP } from "node:net";
import { credsAuthenticator, type NodeConnectionOptions } from "@nats-io/transport-node";
import { UserError } from "../model/errors.js";
import { readText } from "../util/text.js";
import { parseHubAddress } from "./address.js";
import type { HubOptions } from "./types.js";

/** How to reach a hub. The secrets stay inside. */
export interface HubAccess {
  display: string;
  /** One for each server. */
  connections: NodeConnectionOptions[];
  /** For text that came from the network or from the client library. */
  scrub(text: string): string;
}

/** Whom the certificate must name. Left to itself, the client checks that of any IP address against "localhost". */
function identityOf(server: string): { host: string; servername?: string } {
  const host = server.replace(/^\[|\]?:\d+$/g, "");
  return isIP(host) ? { host } : { host, servername: host };
}

export function hubAccess(options: HubOptions, env: NodeJS.ProcessEnv = process.env): HubAccess {
  const address = parseHubAddress(options.url);
  const read = (path: string | undefined, variable: string): string | undefined => {
    const chosen = path ?? env[variable];
    return chosen ? readText(chosen) : undefined;
  };
  const user = address.password ? address.user : env.SNARL_HUB_USER;
  const pass = address.password || env.SNARL_HUB_PASSWORD;
  const urlToken = address.password ? "" : address.user;
  const token = urlToken || read(options.tokenFile, "SNARL_HUB_TOKEN_FILE")?.trim() || env.SNARL_HUB_TOKEN;
  const creds = read(options.credsFile, "SNARL_HUB_CREDS");
  const ca = read(options.caFile, "SNARL_HUB_CA");
  const cert = read(options.certFile, "SNARL_HUB_CERT");
  const key = read(options.keyFile, "SNARL_HUB_KEY");
  if ((cert === undefined) !== (key === undefined)) throw new UserError("--hub-cert and --hub-key go together");
  if (creds !== undefined && !/NATS USER JWT[\s\S]*USER NKEY SEED/.test(creds)) {
    throw new UserError(`${options.credsFile ?? env.SNARL_HUB_CREDS}: not a NATS credentials file`);
  }

  // The client's own resolver asks DNS alone, and so misses /etc/hosts.
  const connection: NodeConnectionOptions = { resolve: false };
  if (creds) connection.authenticator = credsAuthenticator(Buffer.from(creds));
  else if (user) Object.assign(connection, { user, pass });
  else if (token) connection.token = token;
  const connections = address.servers.map((server): NodeConnectionOptions => {
    const tls = { ...(ca && { ca }), ...(cert && { cert, key }), ...identityOf(server) };
    return { ...connection, servers: server, ...((address.tls || ca || cert) && { tls }) };
  });

  const secrets = [token, pass].filter((secret): secret is string => Boolean(secret));
  const scrub = (text: string): string => secrets.reduce((clean, secret) => clean.replaceAll(secret, "***"), text);
  return { display: address.display, connections, scrub };
}
